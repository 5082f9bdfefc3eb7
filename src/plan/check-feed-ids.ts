import { inFile, type Problem, warning } from "../content/problems.js";
import type { Planned } from "./describe-entries.js";
import { NO_FEED_IDS, withoutFeedIds } from "./feed-ids.js";
import type { Lookups } from "./lookup.js";

/** Warns about duplicate feed ids. A new entry whose duplicate id came from an engine gets Inkhook's id instead. */
export function checkFeedIds({ entries, problems }: Planned, lookups: Lookups): Planned {
  const lookupFor = lookups.over(entries);
  const shared: Problem[] = [];
  const newAt = new Set(entries.flatMap(({ hasNewIds, entry }) => (hasNewIds ? entry.path : [])));
  const checked = entries.flatMap((planned) => {
    const { path, guid, draft, kind } = planned.entry;
    const holders = guid === null || draft || kind === "page" ? [] : lookupFor(path).entries("guid", guid);
    // A renamed entry keeps the id of its old address, which a new one may then take.
    if (planned.hasNewIds && holders.some((holder) => holder.path !== path && !newAt.has(holder.path)))
      return { ...planned, entry: withoutFeedIds(planned.entry), feedIds: NO_FEED_IDS };
    const [first] = holders.filter((holder) => planned.hasNewIds || !newAt.has(holder.path));
    if (!first || first.path === path) return planned;
    shared.push(
      inFile(
        path,
        warning(1, `${first.path} has the same feed id, so readers will show only one; change \`guid\` or \`id\``),
      ),
    );
    return planned;
  });
  return { entries: checked, problems: [...problems, ...shared] };
}
