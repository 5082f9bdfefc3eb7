import { inFile, warning } from "../content/problems.js";
import type { Planned } from "./describe-entries.js";
import type { Lookups } from "./lookup.js";
import type { Layout } from "./read-layout.js";

/** The `_index` file of a term is hidden for as long as the term's entries are, so that it reveals no coming series. */
export function joinTerms({ entries, problems }: Planned, lookups: Lookups, { sources }: Layout): Planned {
  const lookupFor = lookups.over(entries);
  const found: typeof problems = [];
  const joined = entries.flatMap((planned) => {
    const { entry } = planned;
    const [, taxonomy, slug] = sources.get(entry.path)?.place.introduces?.split("/") ?? [];
    if (!slug || entry.draft) return planned;
    const members = lookupFor(entry.path)
      .entries("term", `${taxonomy}/${slug}`)
      .filter(({ path, home }) => path !== entry.path && (home === null || home === (entry.home ?? "/")));
    if (members.length === 0) {
      const message = `this is not published, because no entry has "${slug}" in \`${taxonomy}\`; check the folder's name`;
      found.push(inFile(entry.path, warning(1, message)));
    }
    const times = members.filter(({ draft, isUnlisted }) => !draft && !isUnlisted).map(({ opensAt }) => opensAt);
    if (times.length === 0) return { ...planned, entry: { ...entry, draft: true } };
    const opensAt = Math.max(
      entry.opensAt,
      times.reduce((first, time) => Math.min(first, time)),
    );
    return { ...planned, entry: { ...entry, opensAt } };
  });
  return { entries: joined, problems: [...problems, ...found] };
}
