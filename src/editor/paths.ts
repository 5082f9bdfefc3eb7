import { posix } from "node:path";
import type { Entry } from "../content/entry.js";
import { formatOf } from "../content/formats.js";
import { DRAFT_FOLDER, topFolderOf } from "../content/layout.js";
import { stemFor, usualLocation } from "../content/post-location.js";
import { postSectionsOf, sectionNamed } from "../content/sections.js";
import { slugify } from "../content/slug.js";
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

export const NOTES = /^(?:notes?|micro(?:blog|posts?)?|status(?:es)?|shorts?|asides?)$/;

type Site = Pick<EditParts, "live" | "writing">;

const recentPosts = ({ live }: Site) => live.catalog.list({ kind: "post", limit: 200 });
const folderOf = ({ path }: Entry, { writing }: Site) => topFolderOf(path.slice(writing.root.length)) ?? "";

export function postLocation(site: Site, day: string): PostLocation {
  const posts = recentPosts(site);
  const articles = posts.filter((post) => !NOTES.test(folderOf(post, site)));
  return usualLocation(articles, day) ?? usualLocation(posts, day) ?? site.writing;
}

/** Where else a new post can go: the sections, and the other top folders that have recent posts. */
export function placesOf(
  site: Site,
  day: string,
): (PostLocation & { name: string; title: string; namesByMinute?: true })[] {
  const { live, writing } = site;
  const sections = postSectionsOf(live.settings);
  const posts = recentPosts(site);
  const usual = topFolderOf(`${postLocation(site, day).folder}/`.slice(writing.root.length));
  const others = [...new Set(posts.map((post) => folderOf(post, site)))].filter(
    (name) => /^\D/.test(name) && name !== usual && !sections.includes(name),
  );
  return [
    ...sections.map((name) => {
      const title = sectionNamed(live.settings, name)?.title ?? name;
      return { name, title, folder: writing.root + name, isDated: true, namesByMinute: true as const };
    }),
    ...others.flatMap((name) => {
      const location = usualLocation(
        posts.filter((post) => folderOf(post, site) === name),
        day,
      );
      return location ? { ...location, name, title: name } : [];
    }),
  ];
}

export function checkedSlug(typed: string): string {
  if (slugify(typed)) return stemFor(typed);
  throw new SaveError("invalid", "The slug has no letter or digit. Change it, or leave it empty.");
}

/** A translation such as `tea.de.md` or `tea/index.de.md` goes beside its original, if that is published. */
function besideOriginal(path: string, { entries, live, writing }: EditParts): string | undefined {
  const { translationKey, language } = entries.atPath(path) ?? {};
  const suffix = language && new RegExp(`\\.${language}\\.\\w+$`, "i").exec(path)?.[0];
  const original = translationKey && live.catalog.translations(translationKey).find((one) => !one.language);
  if (!suffix || !original || isBundle(original.path, writing) !== isBundle(path, writing)) return undefined;
  return original.path.replace(/\.\w+$/, suffix);
}

/** Where a file in a drafts folder goes when it is published. */
export function outOfDrafts(path: string, day: string, parts: EditParts): string {
  const { writing } = parts;
  const beside = besideOriginal(path, parts);
  if (beside) return beside;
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
  const own = (await versions.filesAt(tip, [`${oldName}/`])).filter(({ path }) => !formatOf(path));
  const destinationOf = (path: string) => newName + path.normalize().slice(oldName.length);
  const [taken] = await versions.filesAt(tip, [to, ...own.map(({ path }) => destinationOf(path))]);
  if (taken) throw new SaveError("invalid", `This would become ${to}, but ${taken.path} exists. Rename one of them.`);
  return own.flatMap(({ path, mode, hash }) => [{ path }, { path: destinationOf(path), mode, hash }]);
}
