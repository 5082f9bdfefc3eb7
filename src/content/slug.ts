import { posix } from "node:path";
import { lazyPackage, once } from "../support/lazy.js";

/** The libraries that blogs in JavaScript make their addresses and heading ids with. */
export const slugPackages = {
  sindresorhus: lazyPackage<typeof import("@sindresorhus/slugify")>("@sindresorhus/slugify"),
  github: lazyPackage<typeof import("github-slugger")>("github-slugger"),
  slugify: lazyPackage<(text: string, options?: object) => string>("slugify"),
  kebabCase: lazyPackage<(text: string) => string>("lodash.kebabcase"),
};
const unidecode = lazyPackage<(text: string) => string>("unidecode");

/** One segment of a URL. Letters of every script, dots and underscores stay, so that old URLs can be kept. */
export function segment(text: string): string {
  return text
    .toWellFormed()
    .replace(/[?#%"<>|*\p{Cc}]/gu, (character) => (/\s/.test(character) ? " " : ""))
    .trim()
    .replace(/[\s/\\]+/g, "-")
    .replace(/^\.+$/, "")
    .normalize();
}

/** Words alone, joined by hyphens: for titles. */
export function slugify(title: string): string {
  return title
    .toLowerCase()
    .replace(/['’]/g, "")
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
    .replace(/^-|-$/g, "")
    .normalize();
}

/** A file's name, or its folder's for `index.md`, without its extension and its date. */
export function nameOfFile(path: string): string {
  const { dir, name } = posix.parse(path);
  const base = /^index$/i.test(name) && dir ? posix.basename(dir) : name;
  const undated = base.replace(/^(?:\d{4}[-_.]\d\d?[-_.]\d\d?|(?:19|20)\d\d[01]\d[0-3]\d)(?:[-_ .]+|$)/, "");
  return segment(undated) || segment(base) || "untitled";
}

/** Punctuation distinguishes tags (`C`, `C#`, `C++`), but case and spacing do not. */
export function tagSlug(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s/\\\p{Cc}]+/gu, "-")
    .replace(/^\.{1,2}$/, (dots) => "dot".repeat(dots.length))
    .slice(0, 80)
    .toWellFormed()
    .normalize();
}

/** A file's name, or its folder's for `index.md`, without its extension. */
export function stemOf(path: string): string {
  return posix.basename(path.replace(/(?:\/index)?\.(?:md|markdown|textile|html?|mdx|re?st)$/i, ""));
}

/** The nearest ASCII, as Perl's and Python's Unidecode give it. */
export const transliterate = (text: string): string => (/^[\0-\x7f]*$/.test(text) ? text : unidecode()(text));

/** Lower-case ASCII words, joined by hyphens. */
export function asciiSlug(text: string): string {
  return transliterate(text)
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, "-")
    .replace(/^-|-$/g, "");
}

const emojiByName = lazyPackage<{ default: Record<string, string> }>("markdown-it-emoji/lib/data/full.mjs");
const withoutVariant = (emoji: string) => emoji.replaceAll("\uFE0F", "");
const emojiNames = once(
  () =>
    new Map(
      Object.entries(emojiByName().default)
        .map(([name, emoji]) => [withoutVariant(emoji), name] as const)
        .reverse(),
    ),
);

/** Zola also spells out an emoji by its name, and a flag by its two letters. */
export const zolaSlug = (text: string): string =>
  asciiSlug(
    text
      .replace(/\p{Regional_Indicator}/gu, (letter) => String.fromCharCode((letter.codePointAt(0) ?? 0) - 0x1f1e6 + 97))
      .replace(/(?![©®™])\p{Extended_Pictographic}/gu, (emoji) => {
        const name = emojiNames().get(emoji);
        return name ? `${name} ` : emoji;
      }),
  );

export const eleventySlug = (text: string): string => slugPackages.sindresorhus().default(text, { decamelize: false });

/** Hexo takes the accents off Latin letters, and puts a hyphen for ASCII's punctuation. */
export function hexoSlug(text: string): string {
  return text
    .replace(/(?![ÞþÐð])\p{Script=Latin}/gu, (letter) => (letter === "ß" ? "s" : transliterate(letter)))
    .replace(/\p{Cc}/gu, "")
    .replace(/[\s!-/:-@[-`{-~]+/g, "-")
    .replace(/^-|-$/g, "");
}
