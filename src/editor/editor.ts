import { join } from "node:path";
import { DateError, momentAt, parseDate } from "../content/dates.js";
import { sitePath } from "../content/permalink.js";
import { looseKey } from "../content/routes.js";
import { createEditorEntries } from "../db/editor-entries.js";
import type { Db } from "../db/open.js";
import { createPastFiles } from "../db/past-files.js";
import { createRecordReader } from "../db/record-tables.js";
import { createCommitter } from "../git/edit.js";
import { createVersionReader } from "../git/versions.js";
import type { Edition } from "../pages/edition.js";
import { entryAtPath } from "../pages/entries/at-address.js";
import { EDITS } from "../pages/files/cache-folder.js";
import type { RunJob } from "../publish/jobs.js";
import { fingerprint } from "../support/hash.js";
import type { SitePaths } from "../support/paths.js";
import { CACHE_MODE, restoreFolder } from "../support/site-folders.js";
import { withoutBase } from "../support/urls.js";
import { changeEntry } from "./change-entry.js";
import { createEntryFiles, noSuchEntry } from "./files.js";
import { type OpenedEntry, SaveError, type SaveRequest, type Version } from "./model.js";
import { newEntry } from "./new-entry.js";
import { NOTES, placesOf } from "./paths.js";
import { MEDIA_PATH } from "./pictures.js";
import { createPusher, type MakeEdit, stateOf } from "./push.js";
import { deleteEntry, restoreEntry } from "./undo.js";
import { createUploads } from "./uploads.js";
import { cleanText, cleanValues } from "./values.js";

export interface EditorOptions {
  site: SitePaths;
  index: Db;
  live(): Edition;
  runJob: RunJob;
  /** Set if a folder is served instead of the repository. */
  tree: string | undefined;
  isReplica: boolean;
}

type Confirmed = Pick<SaveRequest, "endsRollback">;

const OF_TREE =
  "This site is served from a folder (--tree), so it has no repository that the editor could commit to. Edit that folder instead.";
const OF_REPLICA =
  "This site is a replica, so the next push from the main site would overwrite an edit. Use the main site's editor.";

const addressMark = (url: string): string => `Inkhook-Address: ${fingerprint(looseKey(url))}`;

/** Turns edits into commits, and pushes them. */
export function createEditor({ site, index, live, runJob, tree, isReplica }: EditorOptions) {
  const versions = createVersionReader(site.repo);
  const committer = createCommitter(site.repo, join(site.cache, EDITS));
  const entries = createEditorEntries(index);
  const records = createRecordReader(index);
  const pastFiles = createPastFiles(index);
  const files = createEntryFiles(versions, entries, () => live().settings);
  const uploads = createUploads(site.cache);
  const whyUnavailable = tree ? OF_TREE : isReplica ? OF_REPLICA : undefined;

  async function look() {
    if (whyUnavailable) throw new SaveError("unavailable", whyUnavailable);
    const head = await versions.head();
    // A push has moved the branch and is not published yet, so the index cannot tell what its entries are.
    if (head && head.tip !== records.head().branchTip) await runJob({ do: "catch-up" }, () => {});
    const { writing, timezone } = live().settings;
    if (!head) throw new SaveError("unavailable", "The live branch cannot be read. `inkhook doctor` says why.");
    if (!writing)
      throw new SaveError("unavailable", "The editor is off. Set `[editor] enabled = true` in inkhook.toml.");
    restoreFolder(site.cache, CACHE_MODE);
    const now = momentAt(Math.floor(Date.now() / 1000) * 1000, timezone).iso;
    const wasEverPublic = (identity: string) => pastFiles.wasEverPublic(identity, Date.now());
    return { ...head, live: live(), writing, now, versions, committer, files, entries, uploads, wasEverPublic };
  }
  const pusher = createPusher({ runJob, records, look });

  /** A date is written with its offset, because the engines disagree on the zone of one that has none. */
  function checkedDate(date: string): string {
    try {
      return parseDate(date, live().settings.timezone).iso;
    } catch (error) {
      if (!(error instanceof DateError)) throw error;
      throw new SaveError("invalid", `The date "${date}" ${error.message}. Write it as 2026-05-31 14:30.`);
    }
  }

  /** The records keep only public addresses, so a commit that may move a hidden entry names the address that it had. */
  const notingAddress =
    (path: string | undefined, make: MakeEdit): MakeEdit =>
    async (parts, clashes) => {
      const edit = await make(parts, clashes);
      const entry = path === undefined ? undefined : entries.atPath(entries.latestPathOf(path) ?? path);
      const mark = entry && stateOf(entry) !== "public" ? addressMark(entry.url) : "";
      if (mark === "") return edit;
      return { ...edit, message: `${edit.message.trim()}\n\n${mark}` };
    };

  const editFor =
    ({ of, text, values: given = {}, ...rest }: SaveRequest): MakeEdit =>
    async (parts, clashes) => {
      const values = cleanValues(given);
      if (values.date) values.date = checkedDate(values.date);
      const request = { ...rest, values, text: text === undefined ? undefined : cleanText(text) };
      return of ? changeEntry(request, of, parts) : newEntry(request, clashes, parts);
    };

  /** The path of the entry at an address, even if it is a draft, has moved or is deleted. */
  async function locate(url: string): Promise<string | undefined> {
    const edition = live();
    const target = URL.parse(url, edition.origin);
    if (!target || target.host !== new URL(edition.origin).host) return undefined;
    const address = sitePath(withoutBase(target.pathname, edition.base));
    const key = looseKey(address);
    const known =
      (entries.atUrl(key) ?? entryAtPath(edition, target.pathname + target.search))?.path ?? entries.pathOfHolder(key);
    if (known !== undefined) return known;
    const changed = await versions.changedWith((await look()).tip, addressMark(address));
    // The commit may also have added pictures, or renamed the entry.
    const paths = changed.flatMap((path) => entries.latestPathOf(path) ?? []);
    return paths.find(entries.atPath) ?? paths[0];
  }

  async function sections(): Promise<{ name: string; title: string }[]> {
    const { writing } = live().settings;
    return writing ? placesOf({ live: live(), writing }, new Date().toISOString().slice(0, 10)) : [];
  }
  const restore = (author: string, path: string, hash?: string, { endsRollback }: Confirmed = {}) =>
    pusher.save(
      author,
      notingAddress(path, (parts) => restoreEntry(path, hash, parts)),
      endsRollback,
    );

  return {
    whyUnavailable,
    entries,
    records,
    uploads,
    locate,
    sections,
    restore,
    noteSection: async () => (await sections()).find(({ name }) => NOTES.test(name))?.name,
    mediaUrl: (name: string) => live().absolute(MEDIA_PATH + name),
    open: async (path: string): Promise<OpenedEntry> => files.open((await look()).tip, path),
    /** An entry that cannot be opened, such as one that is too large, is undefined. */
    async openAll(paths: string[]): Promise<(OpenedEntry | undefined)[]> {
      const { tip } = await look();
      const skip = (error: unknown) => (error instanceof SaveError ? undefined : Promise.reject(error));
      return Promise.all(paths.map((path) => files.open(tip, path).catch(skip)));
    },
    history: async (path: string) => files.history((await look()).tip, path),
    openEarlier: async (version: Version) => files.openEarlier((await look()).tip, version),
    difference: versions.difference,
    preview: (request: SaveRequest) => pusher.preview(editFor(request)),
    save: (author: string, request: SaveRequest) =>
      pusher.save(author, notingAddress(request.of?.path, editFor(request)), request.endsRollback),
    remove: (author: string, { of, endsRollback }: { of: Version } & Confirmed) =>
      pusher.save(
        author,
        notingAddress(of.path, (parts) => deleteEntry(of, parts)),
        endsRollback,
      ),

    async undelete(author: string, url: string) {
      const path = await locate(url);
      if (path === undefined) throw noSuchEntry(url);
      return restore(author, path);
    },
  };
}

export type Editor = ReturnType<typeof createEditor>;
