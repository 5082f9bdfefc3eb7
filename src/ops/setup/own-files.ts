import { hash } from "node:crypto";
import { existsSync, lstatSync, readFileSync, rmSync } from "node:fs";
import { writeWhole } from "./record.js";

/** In the format of sha256sum, as the package's postrm reads it too. */
const LIST = "/etc/inkhook/written.sha256";

export type FileState = "absent" | "same" | "outdated" | "edited" | "foreign";

/** The files that setup wrote, each of which is its own only for as long as nobody has changed it. */
export function openOwnFiles() {
  const lines = existsSync(LIST) ? readFileSync(LIST, "utf8").split("\n").filter(Boolean) : [];
  const hashes = new Map(lines.map((line) => [line.slice(66), line.slice(0, 64)]));
  const saveList = () => writeWhole(LIST, [...hashes].map(([path, sum]) => `${sum}  ${path}\n`).join(""));

  return {
    stateOf(path: string, wanted: string): FileState {
      const found = lstatSync(path, { throwIfNoEntry: false });
      if (!found) return "absent";
      const sum = found.isFile() ? hash("sha256", readFileSync(path)) : undefined;
      if (sum === hash("sha256", wanted)) return "same";
      return !hashes.has(path) ? "foreign" : sum === hashes.get(path) ? "outdated" : "edited";
    },

    /** Null deletes the file. Returns the way to put back what was there. */
    write(path: string, text: string | null): () => void {
      const before = existsSync(path) ? readFileSync(path, "utf8") : null;
      if (text === null) {
        rmSync(path, { force: true });
        hashes.delete(path);
      } else {
        writeWhole(path, text);
        hashes.set(path, hash("sha256", text));
      }
      saveList();
      return () => void this.write(path, before);
    },
  };
}

export type OwnFiles = ReturnType<typeof openOwnFiles>;
