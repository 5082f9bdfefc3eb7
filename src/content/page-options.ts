import { isWebUrl } from "../support/urls.js";
import type { Entry } from "./entry.js";
import { asBoolean, asText, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import { sitePath } from "./permalink.js";
import { type Finding, warning } from "./problems.js";
import { looseKey } from "./routes.js";

export type PageOptions = Pick<Entry, "pinned" | "noindex" | "isShared" | "canonical" | "link">;

const quoted = ({ key, value }: Field) => `\`${key}: ${asText(value) ?? "…"}\``;

/** Reads the front matter that says how an entry is shown, and to whom. */
export function readPageOptions(
  fields: FieldReader,
  { kind, url: ownPath, draft, opensAt }: Pick<Entry, "kind" | "url" | "draft" | "opensAt">,
  siteUrl: string,
  findings: Finding[],
): PageOptions {
  function isSet(field: Field | undefined): boolean {
    const value = field ? asBoolean(field.value) : false;
    if (field && value === null)
      findings.push(
        warning(field.line, `${quoted(field)} is neither true nor false, so it is ignored; write one of them`),
      );
    return value === true;
  }
  function urlIn(field: Field | undefined, isValid: (url: string) => boolean): string | undefined {
    const url = asText(field?.value) ?? "";
    if (!field || field.value === false || isValid(url)) return url && isValid(url) ? url : undefined;
    findings.push(
      warning(field.line, `${quoted(field)} is ignored; write a whole URL, such as https://example.org/a/`),
    );
    return undefined;
  }

  // Some themes read `share` as a list of social networks, so it is checked only where it could have an effect.
  const share = fields.first("share");
  const isShared = draft || opensAt > Date.now() ? isSet(share) : asBoolean(share?.value) === true;
  const canonical = urlIn(fields.first("canonicalurl", "canonical"), (url) => isWebUrl(url) || /^\/(?!\/)/.test(url));
  const link = kind === "post" ? urlIn(fields.first("link"), isWebUrl) : undefined;
  // WordPress's exporters write a post's own address under `link`, which may be on a former domain.
  const isOwnAddress = (url: string) =>
    hostOf(url) === (siteUrl && hostOf(siteUrl)) ||
    (/\d/.test(ownPath) && looseKey(sitePath(url)).endsWith(looseKey(ownPath))) ||
    fields.first("wordpressid", "wpid", "postid") !== undefined;
  const isOutbound = link && !isOwnAddress(link);
  return {
    ...(isSet(fields.first("pinned", "pin")) && { pinned: true }),
    ...(isSet(fields.first("noindex", "robotsnoindex")) && { noindex: true }),
    ...(isShared && { isShared }),
    ...(canonical && { canonical }),
    ...(isOutbound && { link: new URL(link).href }),
  };
}

export const hostOf = (url: string): string => new URL(url).host.replace(/^www\./, "");
