import { posix } from "node:path";
import { type Format, formatOf } from "./formats.js";
import { type Introducible, listIntroducedBy } from "./introductions.js";
import { splitLanguage } from "./languages.js";
import { SWITCH_TO_0_3 } from "./rules-version.js";
import { BUILT_IN_TAXONOMIES } from "./taxonomies.js";

export type Kind = "post" | "page" | "project" | "show" | "episode";

/** What a file's place in the repository says about it. */
export interface Place {
  format: Format;
  /** The path below the content folder. */
  inner: string;
  /** Null when its date decides. */
  kind: Kind | null;
  /** Folders above and below the one that gives the kind. */
  above: readonly string[];
  below: readonly string[];
  inDrafts: boolean;
  /** Set for a translation. `inner` omits the language's folder or suffix. */
  language?: string;
  translationKey?: string;
  /** For an `_index` file, the address of its list. */
  introduces?: string;
  /** An HTML file is an entry even if it has no front matter. */
  bareHtmlIsPage?: boolean;
  /** If another entry has its URL, it is left out with a warning instead of an error. */
  mayShareUrl?: boolean;
  /** The title if the front matter has none. An opening heading then stays in the body, unless it says the same. */
  defaultTitle?: string;
  /** A draft that is its author's own business: its problems are not reported, and a branch's preview omits it. */
  isPrivate?: boolean;
}

export type Role =
  | { is: "entry"; place: Place }
  | { is: "template"; name: string }
  /** Always served. */
  | { is: "public"; url: string }
  /** Served while a published entry links to it or owns the folder `bundle`. `why` explains why it is not an entry. */
  | { is: "private"; url: string; bundle?: string; why?: string }
  /** Left out, though its author may not expect that. */
  | { is: "skipped"; why: string }
  | { is: "ignored" };

export interface LayoutRules extends Introducible {
  /** `content/`, `source/` or nothing. */
  root: string;
  include: string[];
  exclude: string[];
  language: string;
  /** The languages of the blog's translations. */
  languages: string[];
  /** Such as `de/talk`. A file beside any other show is an episode, whatever its name ends in. */
  translatedShows: string[];
}

const KINDS = new Map<string, Kind>([
  ["pages", "page"],
  ["_pages", "page"],
  ["projects", "project"],
  ["_projects", "project"],
  ["podcasts", "episode"],
  ["posts", "post"],
  ["_posts", "post"],
  ["articles", "post"],
  ["blog", "post"],
]);
/** Unsupported formats that look like entries, with Pandoc's name for each. */
const UNREAD_FORMATS = new Map([
  [".org", "org"],
  [".adoc", "docbook"],
  [".asciidoc", "docbook"],
  ["", null],
]);
export const DRAFT_FOLDER = /^_?drafts?$/i;
const REPOSITORY_NOTE =
  /^(?:readme|licen[cs]e|copying|changelog|changes|contributing|code[-_]of[-_]conduct|security|notice|authors|todo|agents|claude)(?:[-._][a-z-]{2,6})?\.\w+$/i;
const GENERATOR_FOLDER = /^(?:_(?:layouts|includes|site|sass|data|plugins|deploy|build|vendor)|node_modules)$/;
const ROOT_GENERATOR_FOLDER = /^(?:layouts|themes?|templates|archetypes|scaffolds|resources|vendor|output|dist|build)$/;

export function contentRoot(paths: Iterable<string>): string {
  let root = "";
  for (const path of paths) {
    if (path.startsWith("content/")) return "content/";
    if (path.startsWith("source/")) root = "source/";
  }
  return root;
}

export function isHidden(path: string): boolean {
  return /(?:^|\/)(?:\.(?!well-known(?:\/|$))|node_modules(?:\/|$))/.test(path);
}

/** Explains how to convert a file that looks like an entry but has an unsupported format. */
export function unreadRole(path: string): Role | undefined {
  const extension = posix.extname(path).toLowerCase();
  const from = UNREAD_FORMATS.get(extension);
  if (from === undefined) return undefined;
  const convert =
    from === "docbook"
      ? `asciidoctor -b docbook -o - FILE${extension} | pandoc -s -f docbook -t gfm -o FILE.md`
      : `pandoc -s -f ${from} -t gfm -o FILE.md FILE${extension}`;
  const fix = from ? `convert it to Markdown: ${convert}` : "rename it to end in .md";
  return {
    is: "skipped",
    why: `${extension ? `a ${extension} file` : "a file with no extension"} is not read as an entry; ${fix}`,
  };
}

export const isExcluded = (path: string, patterns: string[]): boolean =>
  patterns.some((pattern) => matches(pattern, path));

export function isInDrafts(path: string): boolean {
  return path
    .split("/")
    .slice(0, -1)
    .some((folder) => DRAFT_FOLDER.test(folder));
}

export function roleOf(path: string, rules: LayoutRules): Role {
  if (isHidden(path)) return { is: "ignored" };
  if (path.startsWith("views/")) return { is: "template", name: path.slice("views/".length) };
  if (/^(?:public|static)\//.test(path)) return { is: "public", url: path.slice(path.indexOf("/")) };
  if (isExcluded(path, rules.exclude)) return { is: "ignored" };

  const isInside = path.startsWith(rules.root);
  const inner = isInside ? path.slice(rules.root.length) : path;
  if (/^(?:assets|images|img|\.well-known)\//.test(inner)) return { is: "public", url: `/${inner}` };
  const format = formatOf(path);
  const parent = folderOf(inner, rules.sections);
  const name = inner.slice(parent.path.length);
  const intro = isInside && format && /(?:^|\/)_index\./i.test(inner) && introductionRole(inner, format, rules);
  if (intro) return intro;
  if (!isInside || !isEntryName(name, parent, rules.root)) return { is: "private", url: `/${inner}` };
  if (!format) {
    const { all: folders, inDrafts } = parent;
    const isAmongPosts = !inDrafts && folders.some((folder) => KINDS.has(folder) || rules.sections.includes(folder));
    const looksLikeEntry = posix.extname(path) ? isAmongPosts || rules.root !== "" : KINDS.has(folders.at(-1) ?? "");
    const unread = looksLikeEntry ? unreadRole(path) : undefined;
    return { is: "private", url: `/${inner}`, ...(unread?.is === "skipped" && { why: unread.why }) };
  }

  const unknown = parent.underscored.find((folder) => !rules.include.includes(folder));
  if (unknown)
    return {
      is: "skipped",
      why: `${unknown}/ is not published; add include = ["${unknown}"] to inkhook.toml if it should be`,
    };
  return { is: "entry", place: translatedPlace(inner, format, rules) };
}

function translatedPlace(path: string, format: Format, rules: LayoutRules): Place {
  const { languages, sections, translatedShows } = rules;
  const plain = placeOf(path, format, sections);
  if (languages.length === 0) return plain;
  const { inner, language } = splitLanguage(path, languages, rules.language);
  const place = placeOf(inner, format, sections);
  const isOfShow = plain.kind === "show" || plain.kind === "episode";
  const isTranslatedShow = (show: string) =>
    language ? show === `${language}/${place.below[0]}` : inner === path && show.endsWith(`/${place.below[0]}`);
  if (isOfShow && !translatedShows.some(isTranslatedShow)) return plain;
  return { ...place, language, translationKey: inner.replace(/\.\w+$/, "") };
}

/** An `_index` file is a page only if it introduces a list. */
function introductionRole(path: string, format: Format, rules: LayoutRules): Role | undefined {
  const place = translatedPlace(path, format, rules);
  const introduces = listIntroducedBy(place.inner, rules);
  if (introduces) return { is: "entry", place: { ...place, kind: "page", introduces } };
  const why = listIntroducedBy(place.inner, { sections: [], taxonomies: BUILT_IN_TAXONOMIES })
    ? `this can introduce a list, but an upgrade publishes no new files; to publish it, ${SWITCH_TO_0_3}`
    : rules.sections.length > 0 &&
      /^_index\.\w+$/.test(path) &&
      "this is not published; to introduce the home page, name it index.md";
  return why ? { is: "private", url: `/${path}`, why } : undefined;
}

function isEntryName(name: string, { all: folders, isGenerated }: Folder, root: string): boolean {
  if (isGenerated || /^_index\./i.test(name)) return false;
  // A root index.html is another generator's home page template.
  if (folders.length === 0) return !REPOSITORY_NOTE.test(name) && !/^index\.html?$/i.test(name);
  return root !== "" || !ROOT_GENERATOR_FOLDER.test(folders[0] ?? "");
}

/** The first folder below the content folder, apart from a drafts folder. */
export const topFolderOf = (inner: string): string | undefined =>
  /^(?:_?drafts?\/)?([^/]+)\//i.exec(inner)?.[1]?.toLowerCase();

/** What a folder, such as `posts/2026/`, says about the files in it. */
function readFolder(path: string, sections: string[]) {
  const all = path.split("/").slice(0, -1);
  const folders = all.filter((folder) => !DRAFT_FOLDER.test(folder));
  const inDrafts = folders.length < all.length;
  const jekyll = folders.indexOf("_posts");
  const isInSection = sections.includes(topFolderOf(path) ?? "");
  const at = isInSection ? 0 : jekyll !== -1 ? jekyll : folders.findIndex((folder) => KINDS.has(folder.toLowerCase()));
  return {
    ...{ path, sections, all, folders, inDrafts },
    kind: isInSection ? "post" : (KINDS.get(folders[at]?.toLowerCase() ?? "") ?? (inDrafts ? "post" : null)),
    /** Whether it is the folder that gives the kind. */
    givesKind: at !== -1 && at >= folders.length - 1,
    above: folders.slice(0, Math.max(at, 0)),
    below: folders.slice(at + 1),
    isGenerated: all.some((folder) => GENERATOR_FOLDER.test(folder)),
    underscored: folders.filter((folder) => folder.startsWith("_") && !KINDS.has(folder)),
  };
}

type Folder = ReturnType<typeof readFolder>;
let lastFolder: Folder | undefined;

/** A push after a rest asks about every file, in order, so the last answer is usually the one. */
function folderOf(inner: string, sections: string[]): Folder {
  const path = inner.slice(0, inner.lastIndexOf("/") + 1);
  if (lastFolder?.path !== path || lastFolder.sections !== sections) lastFolder = readFolder(path, sections);
  return lastFolder;
}

export function placeOf(inner: string, format: Format, sections: string[] = []): Place {
  const { path, folders, inDrafts, kind, givesKind, above, below } = folderOf(inner, sections);
  const isIndex = /^index\.\w+$/i.test(inner.slice(path.length));
  // `blog/index.md` and `podcasts/about.md` are about their folder, not members of it.
  if (givesKind && (isIndex || kind === "episode") && kind !== "page")
    return { format, inner, kind: "page", above: [], below: folders, inDrafts };
  const isShow = kind === "episode" && below.length === 1 && isIndex;
  return { format, inner, kind: isShow ? "show" : kind, above, below, inDrafts };
}

/** A pattern names a file or a folder from the root, and `*` matches any text. */
function matches(pattern: string, path: string): boolean {
  const bare = pattern.replace(/^\.?\/|\/$/g, "");
  if (!bare.includes("*")) return path === bare || path.startsWith(`${bare}/`);
  const parts = bare.split(/\*+/).map((part) => part.replace(/[^\w/-]/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}(?:/|$)`).test(path);
}
