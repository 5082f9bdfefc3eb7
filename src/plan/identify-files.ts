import { momentAt } from "../content/dates.js";
import { readDate } from "../content/entry-dates.js";
import { createFieldReader } from "../content/fields.js";
import type { Snapshot } from "../content/snapshot.js";
import { isPurgedName, purgedName } from "../db/erase.js";
import type { IdentifiedFile, Identity, RecordedFile, RecordReader, Traits } from "../db/record-tables.js";
import { type FirstAdded, followFiles, type History } from "../git/history.js";
import { fingerprint, uuidV5 } from "../support/hash.js";
import { once } from "../support/lazy.js";
import { extended } from "../support/objects.js";
import type { Layout } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";
import type { Source } from "./sources.js";

/** Part of every derived feed id. Changing it would show every subscriber every post again. */
const NAMESPACE = "5b1c7a0e-6f0b-4f57-9d0c-0d1f6f4b8e21";

export interface Identities {
  of(path: string): IdentifiedFile;
  /** The paths whose id is not the one that is live there. */
  newAt: string[];
  /** The renames in the commits that have not been published yet, from old path to new. */
  renames: Map<string, string>;
}

/** This is a function of its own, so that the result does not keep the history in memory. */
function identitiesOf(
  found: Map<string, IdentifiedFile>,
  live: Map<string, RecordedFile>,
  renames: Identities["renames"],
  records: RecordReader,
): Identities {
  const newAt: string[] = [];
  for (const { path, id } of found.values()) if (live.get(path)?.id !== id) newAt.push(path);
  return { renames, newAt, of: (path) => found.get(path) ?? (records.liveFileAt(path) as IdentifiedFile) };
}

/**
 * A file gets the id of the published file that it matches best, and each id goes to one file.
 * A file with no match gets an id derived from the commit and path that added it, so that replicas agree.
 */
export async function identifyFiles(
  { snapshot: { commit }, history: openHistory }: { snapshot: Snapshot; history: () => Promise<History | null> },
  { sources, settings: { timezone } }: Layout,
  changedPaths: ReadonlySet<string>,
  renderedFiles: RenderedFiles,
  records: RecordReader,
): Promise<Identities> {
  let live = records.liveFiles(changedPaths);
  function traitsOf(source: Source): Traits {
    const { path, hash } = source.file;
    const { place } = source;
    const recorded = live.get(path);
    const info = changedPaths.has(path) ? renderedFiles.info(renderedFiles.keyOf(source)) : undefined;
    if (!info?.isEntry) return { path, hash, title: recorded?.title ?? null, day: recorded?.day ?? null };
    const day = readDate(createFieldReader(info.fields), [place.inner], timezone, [])?.iso.slice(0, 10) ?? null;
    return { path, hash, day, title: info.title === null ? "" : fingerprint(info.title) };
  }
  const changed = new Map(
    [...changedPaths]
      .flatMap((path) => sources.get(path) ?? [])
      .map(traitsOf)
      .map((file) => [file.path, file]),
  );
  const found = new Map<string, IdentifiedFile>();
  const claimed = new Set<string>();
  function assign(file: Traits, { id, firstSeen, firstUrl, firstSite, feedIds, hiddenBy, shareToken }: Identity): void {
    found.set(file.path, extended(file, { id, firstSeen, firstUrl, firstSite, feedIds, hiddenBy, shareToken }));
    claimed.add(id);
  }
  const renames = new Map<string, string>();
  const result = () => identitiesOf(found, live, renames, records);

  // Most pushes only edit, and git need not be asked about those.
  const isEdit = ({ path, title, day }: Traits) => live.get(path)?.title === title && live.get(path)?.day === day;
  const isReturn = commit !== null && commit !== records.head().commit && records.lastPublishOf(commit);
  if (!isReturn && [...changed.values()].every(isEdit)) {
    for (const file of changed.values()) assign(file, live.get(file.path) as RecordedFile);
    return result();
  }

  // Only a return to an earlier publish can change the id of an unchanged file.
  const known = isReturn ? records.allFiles() : records.filesFreeFor(changedPaths);
  const published = records.publishedCommits();
  const history = await openHistory();
  live = new Map(known.filter(({ until }) => until === null).map((file) => [file.path, file]));
  let waiting = sources
    .where((_, path) => isReturn || changed.has(path))
    .map((source) => changed.get(source.file.path) ?? traitsOf(source));
  const { base, events } = (await history?.since(commit ? [...published.keys()] : [])) ?? { base: null, events: [] };
  for (const { verb, from, path } of events.toReversed())
    if (verb === "renamed") renames.set(from, renames.get(path) ?? path);
  const baseId = published.get(base ?? "") ?? -1;
  const atBase = known.filter(({ since, until }) => since <= baseId && (until ?? Number.POSITIVE_INFINITY) > baseId);
  const { followed, renamed, origins } = followFiles(atBase, events);
  const before = base ? followed : [...live.values()];

  /** Pairs the waiting files with those of `earlier` that have the same key. */
  function match(
    earlier: RecordedFile[],
    keyOf: (file: Traits) => unknown,
    fits = (_: Traits, __: Traits) => true,
  ): void {
    if (earlier.length === 0 || waiting.length === 0) return;
    const byKey = new Map(waiting.toReversed().map((file) => [keyOf(file), file]));
    for (const old of earlier) {
      const file = keyOf(old) ? byKey.get(keyOf(old)) : undefined;
      if (file && !found.has(file.path) && !claimed.has(old.id) && fits(file, old)) assign(file, old);
    }
    waiting = waiting.filter(({ path }) => !found.has(path));
  }
  const byPath = ({ path }: Traits) => path;
  const byBytes = ({ hash }: Traits) => hash;
  const byTitleAndDay = ({ title, day }: Traits) => title && day && `${title} ${day}`;
  const isRetitled = ({ path, title }: Traits) => changed.has(path) && changed.get(path)?.title !== title;
  const isNotLater = (file: Traits, old: Traits) => !file.day || !old.day || file.day === old.day;

  // The most reliable evidence comes first. A commit that was published before keeps the ids that it had.
  if (base === commit) match(followed, byPath);
  match(known, (file) => `${file.path} ${file.hash}`);
  match(known, (file) => byTitleAndDay(file) && `${file.path} ${byTitleAndDay(file)}`);
  match(renamed, byPath);
  // Git sees no rename when the same commit gives the old name to a new file.
  match(before, byBytes);
  match(before, byTitleAndDay);
  match(
    before,
    ({ title }) => title,
    (file, old) => isRetitled(old) && isNotLater(file, old),
  );
  match(followed, byPath);
  // What git cannot follow: a restored file, a rewrite in another format, rewritten history, or no history.
  const derivedId = (origin: FirstAdded | undefined) => origin && uuidV5(NAMESPACE, `${origin.commit} ${origin.path}`);
  match(known, (file) => ("id" in file ? file.id : derivedId(origins.get(file.path))));
  match(known, byBytes);
  match(known, byTitleAndDay);
  match(
    known,
    ({ path, title }) => `${path.replace(/\.\w+$/, "")} ${title}`,
    (file, old) => isNotLater(file, old) && (file.title !== "" || file.path !== old.path),
  );
  match(
    known,
    byPath,
    (file, old) => old.title === null || (live.get(old.path) === old && old.day !== null && old.day === file.day),
  );
  const idsAtBase = new Set(known.filter(({ since }) => since <= baseId).map(({ id }) => id));
  const rewritten = [...live.values()].filter(({ id }) => !idsAtBase.has(id));
  const liveCommit = records.head().commit;
  const moves =
    waiting.length > 0 && rewritten.length > 0 && liveCommit ? await history?.renames(liveCommit) : undefined;
  match(
    rewritten.flatMap((old) => (moves?.has(old.path) ? { ...old, path: moves.get(old.path) ?? "" } : [])),
    byPath,
  );
  const openingOf = ({ path, hash }: Traits) =>
    renderedFiles.info(sources.get(path)?.key.replace(/^\S+/, hash ?? "") ?? "")?.summary;
  match(rewritten, byPath, (file, old) => !commit || !file.day || !old.day || openingOf(file) === openingOf(old));
  // Only hashes remain of a purged entry, and its clean version differs in its text, its title or its name.
  const purged = known.filter(({ path }) => isPurgedName(path));
  const byPurgedPath = ({ path }: Traits) => (isPurgedName(path) ? path : purgedName(path));
  match(purged, byPurgedPath, (file, old) => file.title === old.title || isNotLater(file, old));
  match(purged, ({ title }) => title, isNotLater);

  const isTaken = (id = "") => claimed.has(id) || records.hasIdentity(id);
  const allOrigins = once(async () =>
    base ? followFiles([], (await history?.since([]))?.events ?? []).origins : origins,
  );
  for (const file of waiting) {
    let origin = origins.get(file.path) ?? (await allOrigins()).get(file.path);
    if (origin && isTaken(derivedId(origin)))
      origin = history ? { ...(await history.tip()), path: file.path } : undefined;
    let id = derivedId(origin) ?? uuidV5(NAMESPACE, file.path);
    while (isTaken(id)) id = uuidV5(NAMESPACE, id);
    const modified = Math.floor((sources.get(file.path)?.file.modified ?? Date.now()) / 1000) * 1000;
    assign(file, {
      id,
      firstSeen: origin?.date ?? momentAt(modified, timezone).iso,
      firstUrl: null,
      firstSite: null,
      feedIds: null,
      hiddenBy: null,
      shareToken: null,
    });
  }
  return result();
}
