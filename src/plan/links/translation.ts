import { missingAnchor } from "../../content/anchors.js";
import type { Entry } from "../../content/entry.js";
import type { EntrySummary } from "../../db/live-entries.js";
import type { Lookup } from "../lookup.js";

/**
 * A link from a translation leads to the same language. A link to its own original, or to a heading that only the
 * original has, is meant as it is written.
 */
export function translationFor(
  from: Entry,
  target: EntrySummary,
  written: string,
  lookup: Lookup,
): EntrySummary | undefined {
  const { translationKey } = target;
  if (!from.home || target.home !== "/" || !translationKey || translationKey === from.translationKey) return undefined;
  const isOpen = ({ draft, opensAt }: EntrySummary) =>
    (!draft || from.draft) && opensAt <= Math.max(Date.now(), from.opensAt, target.opensAt);
  const lacksAnchor = (entry: EntrySummary) => written.includes("#") && missingAnchor(written, lookup.anchorsOf(entry));
  const own = lookup.entries("translation", translationKey).find((entry) => entry.home === from.home && isOpen(entry));
  return own && (!lacksAnchor(own) || lacksAnchor(target)) ? own : undefined;
}
