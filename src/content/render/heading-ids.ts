import { asciiSlug, eleventySlug, hexoSlug, slugPackages, zolaSlug } from "../slug.js";

interface Rule {
  /** `text` is the heading as it reads, and `source` as it was written. */
  id(text: string, source: string): string;
  ifEmpty?: string;
  /** Separates a duplicate id from its number. */
  separator?: string;
  /** The number of the first duplicate. */
  firstCopy?: number;
}

const withoutLinks = (source: string) =>
  source.replace(/!?\[([^[\]]*)\](?:\([^()]*\)|\[[^[\]]*\])|<\/?[a-z][^<>]*>/gi, "$1");
const hugo = (source: string) =>
  source
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{Nd}_ -]/gu, "")
    .replaceAll(" ", "-");
const unaccented = (text: string) => text.normalize("NFKD").replace(/[^\0-\x7f]/g, "");

/** Each generator's rule for a heading's id. */
const RULES = {
  github: {
    id: (text) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{N}\p{M} _-]/gu, "")
        .trim()
        .replaceAll(" ", "-"),
  },
  hugo: { id: (_, source) => hugo(withoutLinks(source)), ifEmpty: "heading" },
  "hugo-text": { id: (text) => hugo(text), ifEmpty: "heading" },
  "hugo-ascii": { id: (_, source) => hugo(unaccented(withoutLinks(source).trim())), ifEmpty: "heading" },
  blackfriday: {
    id: (text) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{N}]+/gu, "-")
        .replace(/^-|-$/g, ""),
    ifEmpty: "heading",
  },
  kramdown: {
    id: (_, source) =>
      source
        .replace(/^[^a-z]+|[^a-z0-9 -]/gi, "")
        .replaceAll(" ", "-")
        .toLowerCase(),
  },
  "kramdown-gfm": {
    id: (text) =>
      text
        .toLowerCase()
        .replace(/[^\p{L}\p{M}\p{Nd}_ -]/gu, "")
        .replaceAll(" ", "-"),
  },
  hexo: { id: (text) => hexoSlug(text) },
  "hexo-lower": { id: (text) => hexoSlug(text).toLowerCase() },
  "hexo-upper": { id: (text) => hexoSlug(text).toUpperCase() },
  uslug: {
    id: (text) =>
      text
        .normalize("NFKC")
        .replace(/[\p{Z}、。]/gu, " ")
        .replace(/[^\p{L}\p{N}\p{M} _~-]/gu, "")
        .trim()
        .replace(/[ -]+/g, "-")
        .toLowerCase(),
  },
  ascii: { id: (text) => asciiSlug(text) },
  zola: { id: (text) => zolaSlug(text) },
  underscores: { id: (text) => text.replace(/\s/g, "_") },
  python: {
    id: (text) =>
      unaccented(text)
        .replace(/[^\w\s-]/g, "")
        .trim()
        .toLowerCase()
        .replace(/[-\s]+/g, "-"),
    ifEmpty: "_1",
    separator: "_",
  },
  slugify: { id: (text) => eleventySlug(text) },
  "markdown-it-anchor": { id: (text) => text.toLowerCase().replace(/\s+/g, "-") },
  "markdown-it-anchor-encoded": {
    id: (text) => encodeURIComponent(text.toWellFormed().trim().toLowerCase().replace(/\s+/g, "-")),
  },
  "id-attribute": { id: (text) => eleventySlug(text), firstCopy: 2 },
  "github-slugger": { id: (text) => slugPackages.github().slug(text) },
  sindresorhus: { id: (text) => slugPackages.sindresorhus().default(text) },
  "astro-5": { id: (text) => slugPackages.github().slug(text).replace(/-$/, "") },
  "sindresorhus-3": { id: (text) => slugPackages.sindresorhus().default(text.replace(/(?<=\w)’(?=[ts]\b)/g, "'")) },
  simov: { id: (text) => slugPackages.slugify()(text) },
  "simov-lower": { id: (text) => slugPackages.slugify()(text, { lower: true }) },
  "simov-strict": { id: (text) => slugPackages.slugify()(text, { lower: true, strict: true }) },
} satisfies Record<string, Rule>;

export type HeadingIdRule = keyof typeof RULES;

/** Assigns unique ids to the headings of one body. */
export function createHeadingIds(name: HeadingIdRule = "github") {
  const { id: idOf, ifEmpty = "section", separator = "-", firstCopy = 1 }: Rule = RULES[name];
  const taken = new Set<string>();
  const reserved = new Set<string>();
  const lastCopies = new Map<string, number>();
  return {
    /** Reserves an id for the heading that sets it. */
    reserve(id: string): string {
      reserved.add(id);
      return id;
    },
    /** Records the id of an element that is not a heading. */
    take: (id: string) => void taken.add(id),

    /** Footnotes get a prefix if another id looks like one of theirs. */
    footnotePrefix(): string | undefined {
      const alike = [...taken].filter((id) => id.startsWith("fn"));
      if (!alike.some((id) => /^fn(?:ref)?\d+(?::\d+)?$/.test(id))) return undefined;
      let prefix = "note";
      while (alike.some((id) => id.includes(`-${prefix}-`))) prefix += "s";
      return prefix;
    },

    next(text: string, source: string, ownId?: string): string {
      const base = ownId || idOf(text, source) || ifEmpty;
      let id = base;
      while (taken.has(id) || (id !== ownId && reserved.has(id))) {
        const copy = (lastCopies.get(base) ?? firstCopy - 1) + 1;
        lastCopies.set(base, copy);
        id = `${base}${separator}${copy}`;
      }
      taken.add(id);
      return id;
    },

    /** Until version 0.144, Hugo made an id from the heading's source, including its markup and a link's URL. */
    earlier(source: string): string | undefined {
      const mayDiffer =
        name === "hugo-text" ? /[[_<&]|--/.test(source) : name === "hugo" && withoutLinks(source) !== source;
      const id = mayDiffer ? hugo(source) : undefined;
      return id && !taken.has(id) && !reserved.has(id) && taken.add(id) ? id : undefined;
    },
  };
}
