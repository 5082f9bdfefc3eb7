import { createHash, randomBytes } from "node:crypto";
import { rmSync, statSync, writeFileSync } from "node:fs";
import { type FileHandle, open, readdir, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { flush } from "../support/disk.js";
import { codeOf } from "../support/errors.js";
import { PASTES_MODE, restoreFolder } from "../support/site-folders.js";
import { createSniffer, type Sniffer } from "./content-type.js";

const PENDING = ".pending";

/** Bytes that are on disk and synced, but have no row yet. */
export interface Received {
  file: string;
  size: number;
  sha256: string;
  sniffer: Sniffer;
}

/**
 * Manages the files in pastes/. An empty NAME.pending marks a file whose row may not match it. Recovery after a crash
 * clears only marked files, and never a file that is merely missing from the database.
 */
export function createPasteFiles(folder: string) {
  const pathOf = (file: string) => join(folder, file);
  const settle = (file: string) => rmSync(pathOf(file) + PENDING, { force: true });

  function mark(file: string): void {
    try {
      writeFileSync(pathOf(file) + PENDING, "");
    } catch {
      // Deleting has to work on a full disk.
    }
  }

  function discard(file: string): void {
    rmSync(pathOf(file), { force: true });
    settle(file);
  }

  return {
    pathOf,
    mark,
    settle,
    discard,

    /** False if the file was deleted or truncated by something else. */
    isWhole: ({ file, size }: Pick<Received, "file" | "size">) =>
      statSync(pathOf(file), { throwIfNoEntry: false })?.size === size,

    /** `admit` is called before each chunk is written, and throws to refuse it. */
    async receive(
      chunks: AsyncIterable<Buffer>,
      admit: (total: number, added: number) => Promise<void> | void,
    ): Promise<Received> {
      const file = randomBytes(16).toString("hex");
      const digest = createHash("sha256");
      const sniffer = createSniffer();
      let handle: FileHandle | undefined;
      let size = 0;
      try {
        restoreFolder(folder, PASTES_MODE);
        await writeFile(pathOf(file) + PENDING, "");
        handle = await open(pathOf(file), "wx", 0o600);
        for await (const chunk of chunks) {
          size += chunk.length;
          await admit(size, chunk.length);
          digest.update(chunk);
          sniffer.see(chunk);
          await handle.writeFile(chunk);
        }
        await handle.sync();
        return { file, size, sniffer, sha256: digest.digest("hex") };
      } catch (error) {
        discard(file);
        throw error;
      } finally {
        await handle?.close();
      }
    },

    /** A new file's name is durable only once its folder is synced. */
    async syncFolder(): Promise<void> {
      restoreFolder(folder, PASTES_MODE);
      await flush(folder);
    },

    /** Deletes a file if `removeRow` returns true, which means that this caller deleted its row. */
    remove(file: string, removeRow: () => boolean): boolean {
      mark(file);
      const wasOurs = removeRow();
      if (wasOurs) discard(file);
      else settle(file);
      return wasOurs;
    },

    async recover(before: number, known: () => ReadonlySet<string>): Promise<void> {
      const names = await readdir(folder).catch((error) => (codeOf(error) === "ENOENT" ? [] : Promise.reject(error)));
      for (const name of names.filter((entry) => entry.endsWith(PENDING))) {
        if (((await stat(pathOf(name)).catch(() => null))?.mtimeMs ?? before) >= before) continue;
        const file = name.slice(0, -PENDING.length);
        if (known().has(file)) settle(file);
        else discard(file);
      }
    },
  };
}
