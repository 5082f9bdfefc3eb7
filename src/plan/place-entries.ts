import { error, type Finding, inFile, warning } from "../content/problems.js";
import { looseKey } from "../content/routes.js";
import type { Described, Planned, PlannedEntry } from "./describe-entries.js";
import type { Lookups } from "./lookup.js";
import type { Layout } from "./read-layout.js";

const CLASH = "is also the URL of";

export const isUrlClash = ({ message }: Finding): boolean => message.includes(CLASH);

/** Gives each URL to the entry that had it, or else to the first. The others fall back to their last good versions. */
export function placeEntries(
  { entries, problems, lastGoodOf }: Described,
  lookups: Lookups,
  { sources }: Layout,
): Planned {
  const lookupFor = lookups.over(entries);
  const bare = (url: string) => url.replace(/\/$/, "");
  const claimsTo = ({ entry: { path, url, draft } }: PlannedEntry) =>
    (draft ? [] : lookupFor(path).entries("url", looseKey(url))).filter(
      (other) => !other.draft && bare(other.url) === bare(url),
    );

  const clashes: typeof problems = [];
  const fallbackUrls = new Set<string>();
  const placed = entries.flatMap((planned) => {
    const { path, url } = planned.entry;
    const { heldAt } = lookupFor(path);
    const [holder] = claimsTo(planned).sort((a, b) => heldAt(b) - heldAt(a));
    if (!holder || holder.path === path) return planned;
    // The file of a last good version has an error already, and may no longer ask for this URL.
    if (planned.isLastGood) return [];
    const message = `${url} ${CLASH} ${holder.path}; give one of them another \`slug\` or \`permalink\``;
    const mayShareUrl = sources.get(path)?.place.mayShareUrl;
    clashes.push(
      inFile(
        path,
        mayShareUrl
          ? warning(planned.urlLine, `this is left out, because ${message}`)
          : error(planned.urlLine, message),
      ),
    );
    const earlier = mayShareUrl ? undefined : lastGoodOf(path);
    if (!earlier || claimsTo(earlier).length > 0 || fallbackUrls.has(bare(earlier.entry.url))) return [];
    fallbackUrls.add(bare(earlier.entry.url));
    return earlier;
  });
  return { entries: placed, problems: [...problems, ...clashes] };
}
