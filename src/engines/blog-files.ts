import { LRUCache } from "lru-cache";
import { decodeText } from "../content/decode.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { ContentError } from "../content/problems.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { oncePer } from "../support/lazy.js";

/** An engine's view of a snapshot. It records each file that is read, so that a change to one replans the whole site. */
export interface BlogFiles {
  paths: string[];
  has(path: string): boolean;
  /** Returns the text of the files that exist. */
  read(paths: string[]): Promise<Map<string, string>>;
  /** Records the files now, but reads them only when tags are run. */
  readLater(paths: string[]): () => Promise<Map<string, string>>;
  /** Records that the files exist, so that adding or removing one replans the site. */
  noteNames(paths: string[]): void;
  /** Applies `look` to each file without recording it, so the result may affect only roles and which files are read. */
  peek<T extends object | boolean>(paths: string[], look: (text: string) => T): Promise<Map<string, T>>;
}

export type ReadSmall = (snapshot: Snapshot, files: SnapshotFile[]) => Promise<Buffer[]>;

const peekedWith = oncePer((_look: object) => new LRUCache<string, object | boolean>({ max: 50_000 }));

function textOf(bytes: Buffer): string {
  try {
    return decodeText(bytes).text;
  } catch (error) {
    if (error instanceof ContentError) return "";
    throw error;
  }
}

/** `folder` holds the engine's blog. `noted` receives the hash of each file that is read. */
export function openBlogFiles(
  snapshot: Snapshot,
  folder: string,
  readSmall: ReadSmall,
  noted: Map<string, string>,
): BlogFiles {
  const readable = (paths: string[]) =>
    [...new Set(paths)].flatMap((path) => {
      const file = snapshot.files.get(folder + path);
      return file?.type === "file" && file.size <= MAX_POST_BYTES ? file : [];
    });
  const nameOf = ({ path }: SnapshotFile) => path.slice(folder.length);

  function readLater(paths: string[]) {
    const files = readable(paths);
    for (const { path, hash } of files) noted.set(path, hash);
    return async () => {
      const contents = await readSmall(snapshot, files);
      return new Map(files.map((file, at) => [nameOf(file), textOf(contents[at] as Buffer)]));
    };
  }

  const all = [...snapshot.files.keys()];
  return {
    paths: folder ? all.flatMap((path) => (path.startsWith(folder) ? path.slice(folder.length) : [])) : all,
    has: (path) => snapshot.files.has(folder + path),
    read: (paths) => readLater(paths)(),
    readLater,
    noteNames(paths) {
      for (const path of paths) if (!noted.has(folder + path)) noted.set(folder + path, "");
    },
    async peek<T extends object | boolean>(paths: string[], look: (text: string) => T) {
      const known = peekedWith(look);
      const files = readable(paths);
      const found = new Map(files.map(({ hash }) => [hash, known.get(hash)]));
      for await (const [{ hash }, bytes] of snapshot.read(files.filter(({ hash }) => found.get(hash) === undefined))) {
        found.set(hash, look(textOf(bytes)));
        known.set(hash, found.get(hash));
      }
      return new Map(files.map((file) => [nameOf(file), found.get(file.hash) as T]));
    },
  };
}
