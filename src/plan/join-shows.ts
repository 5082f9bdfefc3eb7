import { checkNumbering } from "../content/podcast/episode.js";
import { error, inFile } from "../content/problems.js";
import type { Planned } from "./describe-entries.js";
import type { Lookups } from "./lookup.js";

/** An episode needs a show, and is hidden or unlisted for as long as its show is. */
export function joinShows({ entries, problems }: Planned, lookups: Lookups): Planned {
  const lookupFor = lookups.over(entries);
  const found: typeof problems = [];
  const joined = entries.flatMap((planned) => {
    const { entry } = planned;
    if (entry.kind !== "episode") return planned;
    const [show] = lookupFor(entry.path).entries("show", entry.showName ?? "");
    const file = `podcasts/${entry.showName?.replace(/.*\//, "")}/index${entry.language ? `.${entry.language}` : ""}.md`;
    const orphan = error(1, `this episode has no show; add ${file} with a title`);
    const findings = show ? checkNumbering(entry, show.isSerial) : entry.draft ? [] : [orphan];
    found.push(...findings.map((finding) => inFile(entry.path, finding)));
    if (!show) return entry.draft ? planned : [];
    const opensAt = Math.max(entry.opensAt, show.opensAt);
    const listing = show.isUnlisted && !entry.unlisted && ({ unlisted: true, isListedInShow: true } as const);
    return { ...planned, entry: { ...entry, draft: entry.draft || show.draft, opensAt, ...listing } };
  });
  return { entries: joined, problems: [...problems, ...found] };
}
