import { posix } from "node:path";
import { compareText } from "../../support/text.js";
import type { BlogFiles } from "../blog-files.js";
import { globs, isPicture } from "../paths.js";
import type { Call } from "../tags/calls.js";
import { hasWord } from "../tags/names.js";
import { type Mount, mounted } from "./config.js";
import type { Content } from "./content.js";

/** The pictures that a page's shortcodes can name. */
export interface Pictures {
  /** By their paths from the page. */
  own: string[];
  /** Those of assets/ and static/, by their paths in those folders. */
  shared: string[];
}

export type PicturesOf = (page: string) => Pictures;

const isFolderKey = hasWord("dir|directory|folder|album");
const isPictureKey = hasWord("src|path|name|match|glob|pattern|(?:file|image|img|photo|picture)s?|poster|cover");
const isGalleryName = hasWord("gallery|carousel|slider|slideshow|album|photos");
const isPictureName = hasWord("img\\w*|\\w*image|figure|picture|photo");
const GLOB = /^[^\s:]*\*[^\s:]*$/;

const lookAt = (text: string) => ({
  hasCalls: /\{\{[<%]/.test(text),
  namesFolder: /\{\{[<%][^}]{0,500}(?:dir|directory|folder|album)=/.test(text),
});

/** Adding one of these pictures replans the site, so only those that a shortcode may need are listed. */
export async function openPictures(
  blogFiles: BlogFiles,
  content: Content,
  assets: Mount[],
  statics: Mount[],
): Promise<PicturesOf> {
  const looks = await blogFiles.peek(
    blogFiles.paths.filter((path) => content.fileAt(path)?.isPage),
    lookAt,
  );
  const callers = [...looks].filter(([, { hasCalls }]) => hasCalls);
  const mounts = callers.some(([, { namesFolder }]) => namesFolder) ? [...assets, ...statics] : assets;
  const byFolder = new Map(callers.map(([path]) => [content.fileAt(path)?.folder, [] as string[]]));
  const shared: string[] = [];
  for (const path of callers.length > 0 ? blogFiles.paths.filter(isPicture).sort(compareText) : []) {
    const file = content.fileAt(path);
    const folder = file ? (content.bundleOf(file) ?? file.folder) : "";
    const name = file ? file.inner.slice(folder.length) : mounted(mounts, path)?.inner;
    const list = file ? byFolder.get(folder) : shared;
    if (!name || !list) continue;
    list.push(name);
    blogFiles.noteNames([path]);
  }
  return (page) => {
    const file = content.fileAt(page);
    // Only a bundle's or a section's own page has resources.
    const hasOwn = file && /^_?index$/.test(file.name);
    return { own: [...new Set((hasOwn && byFolder.get(file.folder)) || [])], shared };
  };
}

/** Looks in the page's bundle first, as themes do. */
function find({ own, shared }: Pictures, matches: (name: string) => boolean): string[] {
  const found = own.filter(matches);
  return found.length > 0 ? found : shared.filter(matches).map((name) => `/${name}`);
}

function picturesNamedBy(value: string, key: string, pictures: Pictures): string[] {
  if (isFolderKey(key)) {
    const folder = `/${value.replace(/^\.?\/|\/$/g, "")}`;
    return find(pictures, (name) => `/${posix.dirname(name)}`.endsWith(folder));
  }
  const items = isPicture(value) && !value.includes(",") ? [value] : value.replace(/^\{(.*)\}$/, "$1").split(/\s*,\s*/);
  if (!items.every((item) => isPicture(item) || GLOB.test(item))) return [];
  return items.flatMap((item) => {
    const matches = GLOB.test(item) ? globs([item.toLowerCase()]) : undefined;
    const found = find(pictures, (name) => (matches ? matches(name.toLowerCase()) : name === item));
    return found.length > 0 || matches ? found : item;
  });
}

/**
 * Writes out the pictures that a call names by a pattern, a folder, a path in assets/ or a name without an extension.
 * `words` are those of its template, if that is in the repository.
 */
export function withPictures(call: Call, pictures: Pictures, words: string[] | undefined): Call {
  const { name, inner } = call;
  const uses = (method: RegExp) => words?.some((word) => method.test(word));
  if (uses(/resources\.|readDir|^partial/i) === false) return call;
  const takesStem = uses(/\.Resources\.GetMatch$/) ?? isPictureName(name);
  const byStem = (value: string) => pictures.own.find((own) => own.replace(/\.\w+$/, "") === value);
  const resolve = (value: string, key: string) =>
    picturesNamedBy(value, key, pictures).join(",") || (takesStem && byStem(value)) || value;
  const isAboutPictures = isGalleryName(name) || isPictureName(name);
  const positional = call.positional.map((value, at) =>
    isPicture(value) || (at === 0 && isAboutPictures) ? resolve(value, "") : value,
  );
  const named = new Map(
    [...call.named].map(([key, value]) => [
      key,
      isPictureKey(key) || (isAboutPictures && isFolderKey(key)) ? resolve(value, key) : value,
    ]),
  );
  const namesNone = [...positional, ...named.values()].every((value) => !/[./*]/.test(value));
  const showsAll = isGalleryName(name) && !inner?.trim() && namesNone && uses(/\.Resources\.ByType$/);
  if (showsAll) named.set("images", pictures.own.join(","));
  return { ...call, positional, named };
}
