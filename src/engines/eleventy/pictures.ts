import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import type { Role } from "../../content/layout.js";
import type { BlogFiles } from "../blog-files.js";
import { tableAt, textAt } from "../data.js";
import { isPicture } from "../paths.js";

/** The address of the folder that has the most public pictures. */
export function pictureFolderOf(blogFiles: BlogFiles, roleOf: (path: string) => Role): string | undefined {
  const counts = new Map<string, number>();
  for (const role of blogFiles.paths.filter(isPicture).map(roleOf))
    if (role.is === "public") counts.set(posix.dirname(role.url), (counts.get(posix.dirname(role.url)) ?? 0) + 1);
  const [[folder] = []] = [...counts].sort(([, a], [, b]) => b - a);
  // Pages must be read again when another folder takes its place.
  if (folder) blogFiles.noteNames([folder]);
  return folder;
}

/** Layouts often put the pictures' folder in front of a name that `image: { source }` gives. */
export function coverOf(data: Table, folder: string | undefined): Table {
  const name = ["source", "file", "filename"].map((key) => textAt(data, "image", key)).find(Boolean);
  if (!name || !folder) return {};
  return { cover: { ...tableAt(data, "image"), src: /^(?:https?:)?\//.test(name) ? name : posix.join(folder, name) } };
}
