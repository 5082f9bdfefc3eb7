import { createHash, randomUUID } from "node:crypto";
import { createReadStream, statfsSync, statSync } from "node:fs";
import { open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { LfsObject } from "../../content/snapshot.js";
import { flush } from "../../support/disk.js";
import { codeOf, HttpError, UserError } from "../../support/errors.js";
import { restoreFolder } from "../../support/site-folders.js";
import { formatSize, MB } from "../../support/sizes.js";

const FOLDER_MODE = 0o2770;
/**
 * git-lfs never gives a file this mode, so it marks the ones that `put` has verified. Linux lets a backup link to another
 * user's file only if the group can write it.
 */
const VERIFIED_MODE = 0o460;
/** The databases and the pastes must still be writable after an upload. */
const SPARE_BYTES = 50 * MB;

export const isLfsObject = ({ oid, size }: Partial<Record<keyof LfsObject, unknown>>): boolean =>
  typeof oid === "string" && /^[0-9a-f]{64}$/.test(oid) && Number.isSafeInteger(size) && Number(size) >= 0;

/** The layout is git-lfs's own, so a client whose remote is a local path reads and writes it without a server. */
export function openLfsStore(repository: string) {
  const root = join(repository, "lfs");
  const incoming = join(root, "incoming");
  const foldersOf = (oid: string) => ["objects", oid.slice(0, 2), oid.slice(2, 4)];
  const pathOf = (oid: string) => join(root, ...foldersOf(oid), oid);
  const sizeOf = (oid: string) => statSync(pathOf(oid), { throwIfNoEntry: false })?.size;

  /** Each folder is writable for the group, whatever the umask of the user who pushes first. */
  function makeFolders(names: string[]): void {
    for (let depth = 0; depth <= names.length; depth += 1)
      restoreFolder(join(root, ...names.slice(0, depth)), FOLDER_MODE);
  }

  async function isIntact(oid: string): Promise<boolean> {
    const digest = createHash("sha256");
    for await (const chunk of createReadStream(pathOf(oid))) digest.update(chunk);
    return digest.digest("hex") === oid;
  }

  function requireRoomFor(bytes: number): void {
    const { blocks, bavail, bsize } = statfsSync(repository);
    if (blocks > 0 && bytes > 0 && bavail * bsize < bytes + SPARE_BYTES)
      throw new HttpError(507, `The server has no room for ${formatSize(bytes)}; free some space there`);
  }

  /** The paths of the files in a folder of the store, at any depth. */
  async function filesIn(folder: string): Promise<string[]> {
    const entries = await readdir(folder, { recursive: true, withFileTypes: true }).catch((error) =>
      codeOf(error) === "ENOENT" ? [] : Promise.reject(error),
    );
    return entries.filter((entry) => entry.isFile()).map(({ parentPath, name }) => join(parentPath, name));
  }

  async function removeOlder(paths: string[], before: number): Promise<void> {
    for (const path of paths) {
      const stats = await stat(path).catch(() => undefined);
      // A client's hard link keeps its old mtime. For other files ctime is no use, because each backup links to them.
      if (stats && (stats.nlink > 1 ? stats.ctimeMs : stats.mtimeMs) < before) await rm(path, { force: true });
    }
  }

  return {
    pathOf,
    sizeOf,
    isIntact,
    requireRoomFor,
    has: ({ oid, size }: LfsObject) => sizeOf(oid) === size,

    /** Stores the bytes only if they have this size and hash. Otherwise it throws, and leaves nothing behind. */
    async put({ oid, size }: LfsObject, chunks: AsyncIterable<Buffer>): Promise<void> {
      requireRoomFor(size);
      makeFolders(["incoming"]);
      const temporary = join(incoming, randomUUID());
      const handle = await open(temporary, "wx");
      try {
        const digest = createHash("sha256");
        let received = 0;
        for await (const chunk of chunks) {
          received += chunk.length;
          if (received > size) break;
          digest.update(chunk);
          await handle.writeFile(chunk);
        }
        if (received !== size || digest.digest("hex") !== oid)
          throw new HttpError(422, `The bytes do not match the object ${oid}; run \`git lfs fsck\` in your clone`);
        await handle.chmod(VERIFIED_MODE);
        await handle.sync();
        makeFolders(foldersOf(oid));
        await rename(temporary, pathOf(oid));
        await flush(dirname(pathOf(oid)));
      } finally {
        await handle.close();
        await rm(temporary, { force: true });
      }
    },

    /** Checks an object that a client wrote by itself. A damaged one is deleted, so that the client sends it again. */
    async verify(oid: string): Promise<boolean> {
      const path = pathOf(oid);
      if (((await stat(path)).mode & 0o777) === VERIFIED_MODE) return true;
      const isGood = await isIntact(oid).catch(async (error) => {
        if (codeOf(error) !== "EACCES") throw error;
        // Every backup would fail on it.
        await rm(path, { force: true });
        throw new UserError(
          "the server may not read your Git LFS files; run `chmod -R a+r .git/lfs/objects` in your clone",
        );
      });
      await (isGood ? flush(path) : rm(path, { force: true }));
      return isGood;
    },

    oids: async () =>
      (await filesIn(join(root, "objects"))).flatMap((path) => /\/([0-9a-f]{64})$/.exec(path)?.[1] ?? []),

    /** Deletes those of these objects that arrived before a time. */
    remove: (oids: string[], before: number) => removeOlder(oids.map(pathOf), before),

    /** Deletes what killed uploads have left, if nothing has been added to it since a time. */
    clearIncoming: async (before: number) => removeOlder(await filesIn(incoming), before),
  };
}

export type LfsStore = ReturnType<typeof openLfsStore>;
