import { error, inFile } from "../content/problems.js";
import type { Planned } from "./describe-entries.js";
import type { Lookups } from "./lookup.js";

/** An episode needs a show, and is hidden for as long as its show is. */
export function joinShows({ entries, problems }: Planned, lookups: Lookups): Planned {
  const lookupFor = lookups.over(entries);
  const orphans: typeof problems = [];
  const joined = entries.flatMap((planned) => {
    const { entry } = planned;
    if (entry.kind !== "episode") return planned;
    const [show] = lookupFor(entry.path).entries("show", entry.showName ?? "");
    if (show)
      return {
        ...planned,
        entry: { ...entry, draft: entry.draft || show.draft, opensAt: Math.max(entry.opensAt, show.opensAt) },
      };
    if (entry.draft) return planned;
    const message = `this episode has no show; add podcasts/${entry.showName}/index.md with a title`;
    orphans.push(inFile(entry.path, error(1, message)));
    return [];
  });
  return { entries: joined, problems: [...problems, ...orphans] };
}
