import { posix } from "node:path";
import { formatOf } from "../content/formats.js";
import { DRAFT_FOLDER } from "../content/layout.js";
import { usualLocation } from "../content/post-location.js";
import type { PostLocation, Writing } from "../content/writing-style.js";
import type { FileChange } from "../git/edit.js";
import { SaveError } from "./model.js";
import type { EditParts } from "./parts.js";

const INDEX = /\/index(?:\.[\w-]+)?\.\w+$/;
const DATE_PREFIX = /^\d{4}-\d\d?-\d\d?-/;

/** Whether the entry is the `index` file of a folder of its own. */
export const isBundle = (path: string, { root }: Writing): boolean => INDEX.test(path.slice(root.length));

/** The part of a path that names the entry, and the rest: its extension, or a bundle's `/index.md`. */
function splitName(path: string, writing: Writing): [name: string, ending: string] {
  const ending = isBundle(path, writing) ? (INDEX.exec(path)?.[0] ?? "") : posix.extname(path);
  return [path.slice(0, path.length - ending.length), ending];
}

export function postLocation({ live, writing }: EditParts, day: string): PostLocation {
  return usualLocation(live.catalog.list({ kind: "post", limit: 200 }), day) ?? writing;
}

/** Where a file in a drafts folder goes when it is published. */
export function outOfDrafts(path: string, day: string, parts: EditParts): string {
  const { writing } = parts;
  const [name, ending] = splitName(path, writing);
  const folders = name.slice(writing.root.length).split("/");
  const own = folders.pop() ?? "";
  const others = folders.filter((folder) => !DRAFT_FOLDER.test(folder));
  if (others.length > 0 && !folders.includes("_drafts")) return writing.root + [...others, own].join("/") + ending;
  const { folder, isDated } = postLocation(parts, day);
  return posix.join(folder, isDated && !DATE_PREFIX.test(own) ? `${day}-${own}` : own) + ending;
}

/** Gives a file another name, and keeps its date. */
export function renamed(path: string, stem: string, writing: Writing): string {
  const [name, ending] = splitName(path, writing);
  return posix.join(posix.dirname(name), (DATE_PREFIX.exec(posix.basename(name))?.[0] ?? "") + stem) + ending;
}

/** Moves the files in an entry's own folder with it. */
export async function moveOwnFiles(
  from: string,
  to: string,
  { versions, tip, writing }: EditParts,
): Promise<FileChange[]> {
  const [oldName] = splitName(from, writing);
  const [newName] = splitName(to, writing);
  const [taken] = await versions.filesAt(tip, [to, `${newName}/`]);
  if (taken) throw new SaveError("invalid", `This would become ${to}, but ${taken.path} exists. Rename one of them.`);
  const own = (await versions.filesAt(tip, [`${oldName}/`])).filter(({ path }) => !formatOf(path));
  return own.flatMap(({ path, mode, hash }) => [
    { path },
    { path: newName + path.normalize().slice(oldName.length), mode, hash },
  ]);
}
