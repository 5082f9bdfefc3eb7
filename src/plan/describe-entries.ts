import { type Description, describe } from "../content/describe.js";
import type { Entry } from "../content/entry.js";
import { inFile, isError, type Problem } from "../content/problems.js";
import { withFeedIds } from "./feed-ids.js";
import type { Identities } from "./identify-files.js";
import type { LastGood } from "./last-good.js";
import type { Layout, Source } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";

/** One version of a file, as an entry. */
export interface PlannedEntry extends Pick<Description, "references" | "urlLine" | "bundle"> {
  entry: Entry;
  /** The ids that another engine gives it, as they are recorded. */
  feedIds: string | null;
  hasNewIds: boolean;
  identity: string;
  documentKey: string;
  /** What would stand in for it. Null when it is a last good version itself. */
  lastGood: (() => PlannedEntry | undefined) | null;
}

/** What each stage hands to the next. */
export interface Planned<Item = PlannedEntry> {
  entries: Item[];
  problems: Problem[];
}

/** Files in which a later stage has found an error, with what it found. */
export type BrokenFiles = Map<string, Problem[]>;

/** Reads each affected file as an entry. One with an error gives way to its last good version, if it has one. */
export function describeEntries(
  { sources, rules, settings }: Layout,
  affectedPaths: ReadonlySet<string>,
  renderedFiles: RenderedFiles,
  identities: Identities,
  lastGoodVersions: LastGood,
  brokenFiles: BrokenFiles,
): Planned {
  const problems: Problem[] = [];
  const entries = [...affectedPaths].flatMap((path) => {
    const source = sources.get(path);
    if (!source) return [];
    const file = identities.of(path);
    const { id: identity, firstSeen } = file;
    function read({ place }: Source, documentKey: string, lastGood: PlannedEntry["lastGood"]) {
      const facts = renderedFiles.facts(documentKey);
      const found = facts && describe({ path, place, facts, firstSeen }, rules.read, settings.timezone);
      if (!found?.entry) return { findings: found?.findings ?? [] };
      const { findings, references, urlLine, bundle } = found;
      const withIds = withFeedIds(found.entry, found.engineId, file, settings);
      return { findings, planned: { ...withIds, references, urlLine, bundle, identity, documentKey, lastGood } };
    }
    const lastGood = (): PlannedEntry | undefined =>
      read(source, lastGoodVersions.documentKeyOf(identity) ?? "", null).planned;
    const { findings, planned } = read(source, renderedFiles.keyOf(source), lastGood);
    const own = [...findings.map((finding) => inFile(path, finding)), ...(brokenFiles.get(path) ?? [])];
    for (const problem of own) problems.push(problem);
    return (own.some(isError) ? lastGood() : planned) ?? [];
  });
  return { entries, problems };
}
