import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { detached } from "../text.js";
import type { Folder } from "./folder.js";

const marksIn = (text: string): string[] =>
  /^---\n.*?\n---\n/s.exec(text)?.[0].match(/^(?:guid|permalink): .+/gm) ?? [];

/** Finds the entries from earlier runs, because a newer export may put one of them in a different file. */
export function findEarlierFiles(folder: Folder) {
  const files = ["posts", "pages", "drafts"].filter(folder.has).flatMap((top) =>
    readdirSync(join(folder.root, top), { recursive: true, withFileTypes: true })
      .filter((found) => found.isFile() && found.name.endsWith(".md"))
      .map(({ parentPath, name }) => join(parentPath, name).slice(join(folder.root, top).length - top.length)),
  );
  const byMark = new Map<string, string>();
  for (const file of files)
    for (const mark of marksIn(readFileSync(join(folder.root, file), "utf8"))) byMark.set(detached(mark), file);
  const unclaimed = new Set(files);

  return (file: string, text: string): string | undefined =>
    unclaimed.delete(file)
      ? undefined
      : marksIn(text)
          .map((mark) => byMark.get(mark))
          .find((other) => other && unclaimed.has(other));
}
