import { posix } from "node:path";
import type { Format } from "../content/formats.js";
import type { Place, Role } from "../content/layout.js";
import { cleanPath } from "../content/permalink.js";
import { lazyPackage } from "../support/lazy.js";
import { decodePath, isWebUrl } from "../support/urls.js";

const picomatch = lazyPackage<typeof import("picomatch")>("picomatch");

export const IGNORED: Role = { is: "ignored" };

export function entryRole(format: Format, inner: string, language?: string): Extract<Role, { is: "entry" }> {
  const place = { format, inner, kind: null, above: [], below: [], inDrafts: false, language, readByGenerator: true };
  // Generators let one page overwrite another, so their blogs contain such pairs.
  return { is: "entry", place: { ...place, bareHtmlIsPage: true, mayShareUrl: true } };
}

export const isGeneratorPlace = (place: Place): boolean => "readByGenerator" in place;

export const publicRole = (url: string): Role => ({ is: "public", url: posix.join("/", url) });

export const isPicture = (path: string): boolean => /\.(?:avif|gif|jpe?g|png|svg|webp)$/i.test(path);

/** Normalises `./a/b` to `a/b/`, and the top folder to "". */
export const asFolder = (path: string): string => posix.normalize(`./${path}/`).replace(/^\.\//, "");

export const withoutExtension = (path: string): string => path.replace(/\.[^./]+$/, "");

/** Each folder above a path, starting with "" for the top folder. */
export function foldersAbove(path: string): string[] {
  return ["", ...[...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index + 1))];
}

/** With `crossesFolders`, a star matches a slash too, as in `fnmatch`. */
export function globs(patterns: string[], crossesFolders = false): (path: string) => boolean {
  const usable = patterns.filter(Boolean).map((pattern) => (crossesFolders ? pattern.replace(/\*+/g, "**") : pattern));
  if (usable.length === 0) return () => false;
  if (!crossesFolders) return picomatch()(usable, { dot: true });
  // With no slash left in either, every star matches anything.
  const flat = (text: string) => text.replaceAll("/", "\u2215");
  const matches = picomatch()(
    usable.map((pattern) => flat(pattern.replaceAll("**", "*"))),
    { dot: true, nonegate: true },
  );
  return (path) => matches(flat(path));
}

/** An address that an engine has built, as Inkhook keeps it: decoded, and with no `index.html`. */
export const addressOf = (built: string): string => cleanPath(decodePath(built));

/** An engine's site URL without its trailing slash. Undefined for a placeholder such as localhost. */
export function publicUrl(written: string | undefined): string | undefined {
  const url = written?.trim().replace(/\/+$/, "");
  return url && isWebUrl(url) && !/^https?:\/\/(?:localhost|127\.0\.0\.1|0\.0\.0\.0)\b/.test(url) ? url : undefined;
}

/** Python's and Go's patterns, which differ from JavaScript's in how they name a group and set a flag. */
export function foreignRegExp(pattern: string, flags = ""): RegExp | undefined {
  const [, set = "", rest = ""] = /^(?:\(\?([a-z]+)\))?(.*)$/s.exec(pattern) ?? [];
  const source = rest
    .replaceAll("(?P<", "(?<")
    .replaceAll("\\A", "^")
    .replace(/\\[Zz]/g, "$$");
  try {
    return new RegExp(source, set.includes("i") && !flags.includes("i") ? `${flags}i` : flags);
  } catch {
    return undefined;
  }
}
