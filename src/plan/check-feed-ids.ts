import { inFile, warning } from "../content/problems.js";
import type { Planned } from "./describe-entries.js";
import type { Lookups } from "./lookup.js";

/** Warns of each entry whose own feed id an earlier one has too. */
export function checkFeedIds({ entries, problems }: Planned, lookups: Lookups): Planned {
  const lookupFor = lookups.over(entries);
  const shared = entries.flatMap(({ entry: { path, guid, draft, kind } }) => {
    const [first] = guid === null || draft || kind === "page" ? [] : lookupFor(path).entries("guid", guid);
    const message = `${first?.path} has the same feed id, so readers will show only one; change \`guid\` or \`id\``;
    return first && first.path !== path ? inFile(path, warning(1, message)) : [];
  });
  return { entries, problems: [...problems, ...shared] };
}
