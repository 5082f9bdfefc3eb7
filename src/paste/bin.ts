import { type FileHandle, open } from "node:fs/promises";
import type { Paste, PasteStore } from "../db/pastes.js";
import { codeOf, HttpError } from "../support/errors.js";
import { formatSize } from "../support/sizes.js";
import { parseExpiry } from "./expiry.js";
import { createPasteFiles, type Received } from "./files.js";
import { chosenName, randomName } from "./names.js";
import { claimOf, graceOf } from "./one-shot.js";
import { repeatedBy } from "./repeats.js";

export interface PasteLimits {
  maxPaste: number;
  quota: number | null;
}

export interface Upload extends Received {
  originalName: string | null;
  once: boolean;
}

export interface PasteOptions {
  name: string | undefined;
  expires: string | undefined;
  /** A paste that has this name is replaced. */
  replaces?: boolean;
  /** If the key has stored the same upload since this time, those pastes are returned instead of new ones. */
  onceSince?: number;
}

export function createPasteBin(folder: string, store: PasteStore, { maxPaste, quota }: PasteLimits) {
  const files = createPasteFiles(folder);
  const remove = (file: string) => files.remove(file, () => store.remove(file));
  const room = () => (quota === null ? Number.POSITIVE_INFINITY : quota - store.totals(Date.now()).bytes);
  const nameTaken = () =>
    new HttpError(409, "That name is taken; choose another, or add replace=true to replace the paste that has it");
  const replacedBy = ({ name, replaces }: PasteOptions) =>
    name && replaces ? store.find(chosenName(name), Date.now()) : undefined;

  function checkSize(size: number, free = room()): void {
    if (size > maxPaste) throw new HttpError(413, `The paste is over the limit of ${formatSize(maxPaste)}`);
    if (size > free) throw overQuota();
  }

  const overQuota = () =>
    new HttpError(507, `The paste would exceed the quota of ${formatSize(quota ?? 0)}; delete some pastes first`);

  function sweep(): void {
    for (const file of store.expiredFiles(Date.now())) remove(file);
  }

  return {
    checkSize,
    isWhole: files.isWhole,
    sweep,
    discard: ({ file }: Received) => files.discard(file),
    pathOf: ({ file }: Paste) => files.pathOf(file),
    find: (name: string) => store.find(name, Date.now()),
    withFile: (file: string) => store.withFile(file, Date.now()),
    list: (limit: number, offset: number) => store.list(Date.now(), limit, offset),
    totals: () => store.totals(Date.now()),
    /** Also deletes a one-shot that is kept for its reader. False if there is no such paste. */
    remove: (name: string) => store.filesNamed(name, Date.now()).map(remove).includes(true),
    recover: (before: number) => files.recover(before, store.files),

    /** Rejects a bad name or expiry before the upload is read. */
    checkOptions({ name, expires, replaces }: PasteOptions): void {
      parseExpiry(expires);
      if (name && store.find(chosenName(name), Date.now()) && !replaces) throw nameTaken();
    },

    receive(chunks: AsyncIterable<Buffer>, admit?: (added: number) => Promise<void>): Promise<Received> {
      const free = room();
      return files.receive(chunks, async (total, added) => {
        await admit?.(added);
        checkSize(total, free);
      });
    },

    /** Stores all of the uploads or none. When it returns, the files and rows are durable. */
    async keep(uploads: Upload[], options: PasteOptions, keyId: string): Promise<Paste[]> {
      if (uploads.length === 0) throw new HttpError(400, "Nothing was sent; add a file, as in -F upload=@FILE");
      if (uploads.some(({ size }) => size === 0)) throw new HttpError(400, "The file is empty, so nothing was stored");
      if (options.name && uploads.length > 1)
        throw new HttpError(400, "A name can be chosen for only one file; send them one at a time");
      if (options.replaces && !options.name)
        throw new HttpError(400, "Name the paste to replace, as in -F filename=latest.log");
      const life = parseExpiry(options.expires);
      await files.syncFolder();
      if (!uploads.every(files.isWhole))
        throw new HttpError(503, "The upload was deleted from the server's disk as it arrived; send it again");
      sweep();

      const createdAt = Date.now();
      const pastes = uploads.map(({ file, size, sha256, sniffer, originalName, once }): Paste => {
        const name = options.name ? chosenName(options.name) : randomName(originalName);
        const contentType = sniffer.typeFor(name.includes(".") ? name : (originalName ?? ""));
        return {
          name,
          file,
          size,
          sha256,
          originalName,
          contentType,
          keyId,
          createdAt,
          once: Number(once),
          expiresAt: life && createdAt + life,
        };
      });
      // One transaction looks and adds, because another worker may have the other request.
      let replaced: Paste | undefined;
      const earlier = store.atomically(() => {
        const recent = options.onceSince === undefined ? [] : store.madeSince(keyId, options.onceSince, createdAt);
        const repeated = repeatedBy(pastes, recent, Boolean(options.name));
        if (repeated) return repeated;
        replaced = replacedBy(options);
        if (replaced) {
          // If the transaction fails, the next start finds that the file still has its row, and clears the mark.
          files.mark(replaced.file);
          store.remove(replaced.file);
        }
        if (!pastes.every(store.add)) throw nameTaken();
        if (room() < 0) throw overQuota();
        return undefined;
      });
      for (const { file } of pastes) (earlier ? files.discard : files.settle)(file);
      if (replaced) files.discard(replaced.file);
      return earlier ?? pastes;
    },

    claim: (paste: Paste, ticket: string) =>
      store.claim(paste.file, claimOf(paste.name, ticket), Date.now() + graceOf(paste)),

    findClaimed(name: string, ticket: string): Paste | undefined {
      const paste = store.findClaimed(name, claimOf(name, ticket), Date.now());
      return paste && { ...paste, name };
    },

    /** Gives a one-shot paste to exactly one caller, who can still read the open file after it is deleted. */
    async take({ file }: Paste): Promise<FileHandle | null> {
      const handle = await open(files.pathOf(file), "r").catch((error) =>
        codeOf(error) === "ENOENT" ? null : Promise.reject(error),
      );
      let isOurs = false;
      try {
        isOurs = handle !== null && files.remove(file, () => store.removeUnclaimed(file));
        return isOurs ? handle : null;
      } finally {
        if (!isOurs) await handle?.close();
      }
    },
  };
}

export type PasteBin = ReturnType<typeof createPasteBin>;
