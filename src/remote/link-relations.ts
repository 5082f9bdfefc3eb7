import { Parser } from "htmlparser2";
import type { Fetched } from "./client.js";
import { isHtml, pageText } from "./page-text.js";

/** This parser keeps no stack of open elements, so it takes linear time on any page. */
class FlatParser extends Parser {
  protected override isVoidElement = () => true;
}

/** A target or a parameter of RFC 8288, section 3. The http-link-header package misreads a parameter with no value. */
const LINK_PART = /<([^<>]*)>|;\s*([^\s;,=<]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;,]*)))?/g;

/** Yields a page's links with one relation, as they are written: those in its Link header, then those in `tags`. */
export function* linksOf(
  { headers, body }: Pick<Fetched, "headers" | "body">,
  relation: string,
  tags: string[],
): Generator<string> {
  const isWanted = (rel = "") => rel.toLowerCase().split(/\s+/).includes(relation);
  let target: string | undefined;
  for (const [, link, name, quoted, bare] of String(headers.link ?? "").matchAll(LINK_PART)) {
    target = link ?? target;
    if (target !== undefined && name?.toLowerCase() === "rel" && isWanted(quoted ?? bare)) yield target;
  }

  const type = headers["content-type"] ?? "";
  const html = isHtml(type) ? pageText(body, type) : "";
  const found: string[] = [];
  const onopentag = (tag: string, { rel, href }: Record<string, string>) =>
    tags.includes(tag) && href !== undefined && isWanted(rel) && found.push(href);
  if (html.toLowerCase().includes(relation)) new FlatParser({ onopentag }).end(html);
  yield* found;
}
