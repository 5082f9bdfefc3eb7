import { Parser } from "htmlparser2";
import { hasUrls, writeAttributes } from "../content/render/attributes.js";
import { escapeHtml } from "../support/text.js";
import { withoutBase } from "../support/urls.js";
import type { Edition } from "./edition.js";

interface Changes {
  /** HTML to put at the start of the body, or else at the end. */
  topOfBody?: string;
  mapUrl?(url: string): string;
}

/** Changes finished HTML, so that the change works with any template. Every other byte stays. */
export function rewriteHtml(html: string, { topOfBody = "", mapUrl }: Changes): string {
  let output = "";
  let at = 0;
  let hasBody = false;
  const parser: Parser = new Parser({
    onopentag(tag, attributes, isImplied) {
      const end = parser.endIndex + 1;
      if (tag === "body" && !hasBody) {
        output += html.slice(at, end) + topOfBody;
        [at, hasBody] = [end, true];
      } else if (mapUrl && !isImplied && hasUrls(tag, attributes)) {
        output += `${html.slice(at, parser.startIndex)}<${tag}${writeAttributes(tag, attributes, (url) => escapeHtml(mapUrl(url)))}${html[end - 2] === "/" ? " /" : ""}>`;
        at = end;
      }
    },
  });
  parser.end(html);
  return output + html.slice(at) + (hasBody ? "" : topOfBody);
}

/** Puts a path that a template wrote from the root under the edition's sub-path. */
export function underBase({ base, siteBase }: Edition, url: string): string {
  const isOutside = /^\/(?!\/)/.test(url) && !`${url}/`.startsWith(`${base}/`);
  return isOutside ? base + withoutBase(url, siteBase) : url;
}
