import { ContentError } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import type { EditorEntries } from "../db/editor-entries.js";
import type { FileVersion, TreeFile, VersionReader } from "../git/versions.js";
import { formatSize } from "../support/sizes.js";
import { MAX_TEXT_BYTES } from "./limits.js";
import { type OpenedEntry, SaveError, type Version } from "./model.js";
import { readSource } from "./source/text.js";
import { fieldsIn, readValues } from "./values.js";

/** How many of an entry's versions are listed, and can be merged with or restored. */
const MAX_VERSIONS = 100;

export interface EntryFile extends OpenedEntry {
  /** Where git has it. */
  file: TreeFile;
  /** Gives an edited text the file's encoding and line ends. */
  encode(text: string): Buffer;
}

export const noSuchEntry = (path: string) =>
  new SaveError("missing", `There is no entry at ${path}. It may have been deleted or renamed.`);

/** Reads entries from the repository. No other file can be read, because only entries' paths are in the records. */
export function createEntryFiles(versions: VersionReader, entries: EditorEntries, settings: () => Settings) {
  async function read({ path, hash }: Version) {
    try {
      const { text, encode } = readSource(await versions.read(hash), settings());
      const fields = Object.fromEntries((fieldsIn(text, path) ?? []).map(({ key, value }) => [key, value]));
      return { path, hash, text, encode, fields, values: readValues(text, path) };
    } catch (error) {
      throw error instanceof ContentError
        ? new SaveError("invalid", `${path} cannot be opened: ${error.message}.`)
        : error;
    }
  }

  /** Follows an entry that was renamed. */
  async function find(tip: string, path: string): Promise<TreeFile | undefined> {
    const latest = entries.latestPathOf(path);
    if (latest === undefined) return undefined;
    // While a rollback holds, the records may be behind the branch.
    const file =
      (await versions.fileAt(tip, latest)) ?? (latest === path ? undefined : await versions.fileAt(tip, path));
    return file?.mode.startsWith("100") ? file : undefined;
  }

  async function history(tip: string, path: string): Promise<FileVersion[]> {
    const latest = entries.latestPathOf(path);
    if (latest === undefined) throw noSuchEntry(path);
    return versions.history(tip, (await find(tip, path))?.path ?? latest, MAX_VERSIONS);
  }

  return {
    find,
    history,
    read,

    async open(tip: string, path: string): Promise<EntryFile> {
      const file = await find(tip, path);
      if (!file) throw noSuchEntry(path);
      if (file.size > MAX_TEXT_BYTES)
        throw new SaveError(
          "invalid",
          `${path} is over the editor's limit of ${formatSize(MAX_TEXT_BYTES)}. Edit it with git.`,
        );
      return { ...(await read({ path: file.path.normalize(), hash: file.hash })), file };
    },

    /** The last version of a deleted entry. */
    async openDeleted(tip: string, path: string): Promise<EntryFile> {
      const [last] = await history(tip, path);
      if (!last) throw noSuchEntry(path);
      return { ...(await read(last)), file: { path: last.path, hash: last.hash, mode: "100644", size: 0 } };
    },

    /** A hash comes from the client, so it is read only if it is in the entry's history. */
    async openEarlier(tip: string, { path, hash }: Version): Promise<OpenedEntry | undefined> {
      const version = (await history(tip, path)).find((one) => one.hash === hash);
      return version && read(version);
    },
  };
}

export type EntryFiles = ReturnType<typeof createEntryFiles>;
