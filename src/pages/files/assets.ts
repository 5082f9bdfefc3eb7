import { copiesOf, jpegCopyOf, PORTABLE_WIDTH, svgCopyOf } from "../../content/picture-sizes.js";
import { showsReplies } from "../../content/settings/features.js";
import type { Catalog } from "../../db/catalog.js";
import type { ServedFile } from "../../db/rows.js";
import { conventionsOf } from "../../engines/conventions.js";
import type { Edition } from "../edition.js";
import { asQuery } from "../reads.js";
import type { Responder } from "../response.js";
import type { Requested, Route } from "../route.js";
import {
  CODE_FILES,
  MATH_FILES,
  MATH_STYLES,
  MEDIA_STYLES,
  REPLY_STYLES,
  type ThemeFile,
  themeFiles,
} from "./theme-files.js";

const STAMP_LENGTH = 10;
const STAMPED = /^(.+)\.([0-9a-f]{10})(\.\w+)$/;

/** Another generator's static/style.css or static/custom.css was written for another theme's markup. */
const isForThisTheme = ({ path }: ServedFile) => path.startsWith("public/");

function lookUp(edition: Edition, url: string): ThemeFile | undefined {
  const file = edition.catalog.fileAt(url);
  if (file && (url !== "/style.css" || isForThisTheme(file))) {
    return { hash: file.hash, respond: (immutable) => ({ is: "file", file, immutable }) };
  }
  if (url === MEDIA_STYLES.path) return MEDIA_STYLES.file();
  if (url === REPLY_STYLES.path) return showsReplies(edition.settings) ? REPLY_STYLES.file() : undefined;
  if (CODE_FILES.has(url)) return CODE_FILES.get(url)?.();
  return themeFiles().get(url) ?? MATH_FILES.get(url)?.();
}

export function hasCustomStyles({ catalog }: Edition): boolean {
  const file = catalog.fileAt("/custom.css");
  return file !== undefined && isForThisTheme(file);
}

/** Adds the content's fingerprint to a file's path, so that browsers can cache it permanently. */
export const stampedPath = asQuery((edition, name: string): string => {
  const url = `/${name.replace(/^\//, "")}`;
  const stamps = stampsOf(edition);
  if (!stamps.has(url)) {
    const stamp = lookUp(edition, url)?.hash.slice(0, STAMP_LENGTH);
    stamps.set(url, stamp ? url.replace(/\.\w+$/, (extension) => `.${stamp}${extension}`) : url);
  }
  return stamps.get(url) ?? url;
});

const stampsOf = (edition: Edition) => edition.remember("stamps", () => new Map<string, string>());

/** The fingerprinted paths that pages have asked for so far, and the fonts that those need. */
function usedAssets(edition: Edition): string[] {
  const stamps = stampsOf(edition);
  return [...stamps.values(), ...(stamps.has(MATH_STYLES) ? MATH_FILES.keys() : [])];
}

function findFile({ edition, path }: Requested): Responder | undefined {
  // Pages request the theme's files by fingerprint, so another engine's files can keep the plain names.
  const file =
    conventionsOf(edition.settings).shadowsBuiltIns && themeFiles().has(path)
      ? edition.catalog.fileAt(path)
      : undefined;
  if (file) return () => ({ is: "file", file, immutable: false });
  const plain = lookUp(edition, path.endsWith("/") ? `${path}index.html` : path);
  if (plain) return () => plain.respond(false);
  // A page cached before the last publish asks for an old fingerprint, and still gets its styles.
  const [, stem, stamp = "", extension] = STAMPED.exec(path) ?? [];
  const stamped = stem ? lookUp(edition, stem + extension) : undefined;
  return stamped && (() => stamped.respond(stamped.hash.startsWith(stamp)));
}

/** The resized copy at this path. `find` gives the picture that has a hash. */
export function pictureAt(path: string, find: Catalog["pictureWithHash"]): Responder | undefined {
  const [, hash = "", digits, extension] = /^\/-\/img\/([0-9a-f]+)-([1-9]\d*)\.(webp|jpg|png)$/.exec(path) ?? [];
  const file = hash ? find(hash) : undefined;
  if (!file) return undefined;
  const { width } = file;
  const offered =
    width === null
      ? [svgCopyOf(hash)]
      : [...copiesOf({ hash, width }).map((copy) => copy.path), jpegCopyOf(hash), jpegCopyOf(hash, PORTABLE_WIDTH)];
  const format = extension as "webp" | "jpg" | "png";
  return offered.includes(path) ? () => ({ is: "picture", file, size: Number(digits), format }) : undefined;
}

/** The copies that pages refer to. Those for mail and the fediverse need the server. */
function* picturePaths({ catalog }: Edition): Generator<string> {
  for (const entry of catalog.all())
    for (const [written, { picture }] of Object.entries(entry.links)) {
      if (picture?.resizable) yield* copiesOf(picture).map(({ path }) => path);
      if (picture?.replaced && written === entry.image) yield jpegCopyOf(picture.hash);
    }
}

/** Resizing has a rate limit of its own. */
export const pictureRoute: Route = {
  cost: "none",
  find: ({ edition, path }) => pictureAt(path, edition.catalog.pictureWithHash),
  paths: picturePaths,
};

/** A media player asks for a file many times, and that renders nothing. */
export const fileRoute: Route = {
  cost: "none",
  find: findFile,
  paths: (edition) => [...themeFiles().keys(), ...edition.catalog.fileUrls(), ...usedAssets(edition)],
};
