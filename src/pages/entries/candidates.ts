import { SLOT_END, SLOT_START } from "../../content/marker-characters.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { isExternal } from "../../support/urls.js";
import { linkOf } from "./links.js";

const MARKER = `${SLOT_START}[^${SLOT_END}]*${SLOT_END}`;
const outside = (characters: string) => `(?:${MARKER}|[^${characters}${SLOT_START}])*`;
const TAG = new RegExp(`<(img|source)(${outside("<>")}) srcset="(${outside('"')})"(${outside("<>")})>`, "g");
const CANDIDATE = new RegExp(`${SLOT_START}url ([^${SLOT_END}]*)${SLOT_END}[^,]*(?:, |$)`, "g");

/**
 * A browser shows no picture if the `srcset` candidate that it chooses is missing, as the copies that another engine's
 * build made are. This drops such candidates from stored HTML, so that the `src` is shown.
 */
export function withoutMissingCandidates(html: string, entry: CatalogEntry): string {
  if (!html.includes(" srcset=")) return html;
  return html.replace(TAG, (whole, tag: string, before: string, srcset: string, after: string) => {
    const kept = srcset
      .replace(CANDIDATE, (candidate, url: string) => (isExternal(url) || linkOf(entry, url) ? candidate : ""))
      .replace(/, $/, "");
    if (kept) return `<${tag}${before} srcset="${kept}"${after}>`;
    if (tag === "source") return "";
    return `${before}${after}`.includes(' src="') ? `<img${before}${after}>` : whole;
  });
}
