import { hash } from "node:crypto";
import { existsSync, lstatSync, readFileSync, rmSync } from "node:fs";
import { writeWhole } from "./record.js";

/** In the format of sha256sum, as the package's postrm reads it too. */
const LIST = "/etc/inkhook/written.sha256";

export type FileState = "absent" | "same" | "outdated" | "edited" | "foreign";

/** Tracks the files that setup wrote. Setup manages a file only until someone edits it. */
export function openOwnFiles() {
  let lines = existsSync(LIST) ? readFileSync(LIST, "utf8").split("\n").filter(Boolean) : [];
  const lineOf = (path: string, content: string | Buffer) => `${hash("sha256", content)}  ${path}`;
  function saveList(next: string[]): void {
    lines = next.sort();
    writeWhole(LIST, lines.map((line) => `${line}\n`).join(""));
  }

  return {
    paths: (): string[] => [...new Set(lines.map((line) => line.slice(66)))],

    /** `wanted` is null for a file that should not exist. */
    stateOf(path: string, wanted: string | null): FileState {
      const found = lstatSync(path, { throwIfNoEntry: false });
      if (!found) return "absent";
      const line = found.isFile() ? lineOf(path, readFileSync(path)) : "";
      if (wanted !== null && line === lineOf(path, wanted)) return "same";
      if (lines.includes(line)) return "outdated";
      return lines.some((other) => other.slice(66) === path) ? "edited" : "foreign";
    },

    /** Null deletes the file. Returns a function that restores the previous content. */
    write(path: string, text: string | null): () => void {
      const before = existsSync(path) ? readFileSync(path, "utf8") : null;
      const own = text === null ? [] : [lineOf(path, text)];
      // Both versions are listed meanwhile, so that an interruption leaves neither looking edited.
      saveList([...lines, ...own]);
      if (text === null) rmSync(path, { force: true });
      else writeWhole(path, text);
      saveList([...lines.filter((line) => line.slice(66) !== path), ...own]);
      return () => void this.write(path, before);
    },
  };
}

export type OwnFiles = ReturnType<typeof openOwnFiles>;
