import { linkSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf } from "../../support/errors.js";

export type Written = "new" | "same" | "differs";

/** The blog's folder. Files are written atomically, and existing files are never changed. */
export function openFolder(root: string) {
  const pending = (slot: number) => join(root, `.inkhook-import-${slot}`);
  const has = (path: string) => {
    try {
      return lstatSync(join(root, path), { throwIfNoEntry: false }) !== undefined;
    } catch (error) {
      if (codeOf(error) === "ENOTDIR") return true;
      throw error;
    }
  };

  function place(slot: number, path: string): void {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    try {
      linkSync(pending(slot), join(root, path));
    } catch (error) {
      // FAT has no hard links.
      if (!["EPERM", "ENOTSUP"].includes(codeOf(error)) || has(path)) throw error;
      renameSync(pending(slot), join(root, path));
    }
  }

  /** A temporary file from an interrupted run may be a hard link to a finished file. */
  function clear(slot: number): string {
    rmSync(pending(slot), { force: true });
    return pending(slot);
  }

  mkdirSync(root, { recursive: true });
  return {
    root,
    has,
    write(path: string, content: string | Buffer): Written {
      if (has(path)) {
        const isFile = lstatSync(join(root, dirname(path))).isDirectory() && lstatSync(join(root, path)).isFile();
        return isFile && readFileSync(join(root, path)).equals(Buffer.from(content)) ? "same" : "differs";
      }
      try {
        writeFileSync(clear(0), content);
        place(0, path);
      } finally {
        clear(0);
      }
      return "new";
    },

    /** `fill` writes the file that it is given. Concurrent calls need different slots. */
    async receive(path: string, slot: number, fill: (file: string) => Promise<void>): Promise<void> {
      try {
        await fill(clear(slot));
        place(slot, path);
      } finally {
        clear(slot);
      }
    },
  };
}

export type Folder = ReturnType<typeof openFolder>;
