import { idsIn } from "../../content/anchors.js";
import { escapeHtml } from "../../support/text.js";

const HEADING = /<h[1-6]\s[^<>]*>/gi;

/** Adds an empty element for each id that a heading had on the old site, so that old links still land on it. */
export function withFormerIds(html: string, formerIds: Record<string, string>): string {
  const taken = new Set(idsIn(html));
  const targets = new Map<string, string>();
  for (const [former, id] of Object.entries(formerIds))
    if (!taken.has(former)) targets.set(id, `${targets.get(id) ?? ""}<span id="${escapeHtml(former)}"></span>`);
  return html.replace(HEADING, (tag) => tag + (targets.get(idsIn(tag)[0] ?? "") ?? ""));
}
