import { type Description, describe } from "../content/describe.js";
import type { Entry } from "../content/entry.js";
import { type Finding, inFile, isError, type Problem, warning } from "../content/problems.js";
import type { PastFiles } from "../db/past-files.js";
import type { Identity, RecordReader } from "../db/record-tables.js";
import type { Scratch, Spool } from "../support/scratch.js";
import { withFeedIds } from "./feed-ids.js";
import { createOriginalFinder, hiddenByOriginal } from "./find-original.js";
import type { Identities } from "./identify-files.js";
import type { LastGood } from "./last-good.js";
import type { Lookups } from "./lookup.js";
import type { Layout } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";
import type { Source } from "./sources.js";

/** One version of a file, as an entry. */
export interface PlannedEntry extends Pick<Description, "references" | "urlLine" | "bundle"> {
  entry: Entry;
  /** The ids that another engine gives it, as they are recorded. */
  feedIds: string | null;
  hasNewIds: boolean;
  hiddenBy: Identity["hiddenBy"];
  identity: string;
  documentKey: string;
  /** It is an earlier version of a file that has an error now. */
  isLastGood: boolean;
}

/** What each stage hands to the next. */
export interface Planned<Item = PlannedEntry> {
  entries: Spool<Item>;
  problems: Problem[];
}

export interface Described extends Planned {
  lastGoodOf(path: string): PlannedEntry | undefined;
}

/** Files in which a later stage has found an error, with what it found. */
export type BrokenFiles = Map<string, Problem[]>;

interface DescribedFile {
  planned?: PlannedEntry;
  problems: Problem[];
  lastGood(): PlannedEntry | undefined;
}

interface Site {
  layout: Layout;
  affectedPaths: ReadonlySet<string>;
  renderedFiles: RenderedFiles;
  identities: Identities;
  lookups: Lookups;
  lastGood: LastGood;
  brokenFiles: BrokenFiles;
  records: RecordReader;
  pastFiles: PastFiles;
  scratch: Scratch;
}

/** Reads each affected file as an entry. A file with an error falls back to its last good version, if any. */
export function describeEntries(site: Site): Described {
  const { layout, renderedFiles, records, pastFiles } = site;
  const { sources, rules, settings } = layout;
  const lookupFor = site.lookups.over([]);
  const findOriginal = createOriginalFinder(site);
  /** One warning for each missing program. */
  const waiting = new Map<string, Problem>();

  function wasPublic({ id, firstUrl }: Identity, url?: string): boolean {
    if (firstUrl === null) return false;
    const since = records.heldAt(url ?? firstUrl, id);
    return (since > 0 && since <= Date.now()) || (url === undefined && pastFiles.wasEverPublic(id, Date.now()));
  }

  /** Whether the last publish took exactly these bytes, and did not skip them for an error. */
  function isLiveAsItIs({ file }: Source, { id, firstUrl }: Identity): boolean {
    const wasSkipped = records.lastGood(records.publishes(1)[0]?.id ?? 0, id) !== undefined;
    return firstUrl !== null && !wasSkipped && records.liveFileAt(file.path)?.hash === file.hash;
  }

  function describeFile(source: Source): DescribedFile {
    const { path } = source.file;
    const file = site.identities.of(path);
    const { id: identity, firstSeen } = file;
    const { original, note } = findOriginal({
      source,
      lookup: lookupFor(path),
      wasPublic: () => wasPublic(file),
      entryOf: (other) => describeFile(other).planned?.entry,
    });
    const isPublic = (url?: string) => (url !== undefined || file.hiddenBy !== "itself") && wasPublic(file, url);
    const page = { path, place: source.place, firstSeen, original, wasPublic: isPublic };

    function read(documentKey: string, isLastGood: boolean) {
      const stored = renderedFiles.info(documentKey);
      const isSpared = (finding: Finding) => finding.sparesPublished && (isLastGood || isLiveAsItIs(source, file));
      const info = stored && {
        ...stored,
        findings: stored.findings.map((one) => (isSpared(one) ? warning(one.line, one.message) : one)),
      };
      const found = info && describe({ info, ...page }, rules.read, layout.entrySettings);
      if (!found?.entry) return { findings: found?.findings ?? [] };
      const { findings, references, urlLine, bundle } = found;
      const withIds = withFeedIds(found.entry, found.engineId, file, settings);
      const hiddenBy = hiddenByOriginal(original) ?? (found.entry.draft ? "itself" : null);
      return {
        findings: note ? [...findings, note] : findings,
        planned: { references, urlLine, bundle, identity, documentKey, isLastGood, hiddenBy, ...withIds },
      };
    }
    const lastGood = (): PlannedEntry | undefined => read(site.lastGood.documentKeyOf(identity) ?? "", true).planned;
    const { findings, planned } = read(renderedFiles.keyOf(source), false);
    const problems = [...findings.map((finding) => inFile(path, finding)), ...(site.brokenFiles.get(path) ?? [])];
    if (problems.some(isError)) return { planned: lastGood(), problems, lastGood };
    const { waitsFor } = renderedFiles.info(renderedFiles.keyOf(source)) ?? {};
    if (!waitsFor || planned?.entry.draft) return { planned, problems, lastGood };
    // A missing program publishes nothing new, and withdraws nothing.
    if (!waiting.has(waitsFor)) waiting.set(waitsFor, inFile(path, warning(1, waitsFor)));
    return { planned: wasPublic(file) ? (lastGood() ?? planned) : undefined, problems, lastGood };
  }

  const entries = site.scratch.spool<PlannedEntry>();
  const problems: Problem[] = [];
  for (const source of [...site.affectedPaths].flatMap((path) => sources.get(path) ?? [])) {
    const described = describeFile(source);
    if (described.planned) entries.push(described.planned);
    for (const problem of described.problems) problems.push(problem);
  }
  return {
    entries,
    problems: [...problems, ...waiting.values()],
    lastGoodOf: (path) => describeFile(sources.get(path) as Source).lastGood(),
  };
}
