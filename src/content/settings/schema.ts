import { IANAZone } from "luxon";
import { z } from "zod";
import { isWebUrl } from "../../support/urls.js";
import { isEncoding } from "../encodings.js";
import { FORMAT_NAMES } from "../formats.js";
import { isTable, type Table, type Value } from "../front-matter/field.js";
import type { HeaderRule } from "../host-rules/read-headers.js";
import type { RedirectLine } from "../host-rules/redirect-rule.js";
import { isLanguage } from "../languages.js";
import { cleanAddress, readMailbox } from "../mail-address.js";
import type { Writing } from "../writing-style.js";
import { checkLists, sections, taxonomies } from "./lists.js";
import { count, filled, flag, language, list, permalink, table, text } from "./values.js";
import { DEFAULT_PHRASES, DEFAULT_WORDS, type OwnWords } from "./words.js";

const isSiteUrl = (url: string) => isWebUrl(url) && !/[?#]/.test(url);

const oldUrl = text
  .refine(isSiteUrl, { error: 'must be an absolute URL such as "https://old.example"', abort: true })
  .refine(
    (url) => /^(?:[\w.-]+|\[.+\])$/.test(new URL(url).hostname),
    "must name one host, with no wildcard; list each name",
  );

const form = text.optional();
const phrase = z.union(
  [text, table({ zero: form, one: form, two: form, few: form, many: form, other: text })],
  'must be text, or plural forms such as { one = "{n} post", other = "{n} posts" }',
);
const wordTable = table({
  ...Object.fromEntries(Object.keys(DEFAULT_WORDS).map((key) => [key, text.optional()])),
  ...Object.fromEntries(Object.keys(DEFAULT_PHRASES).map((key) => [key, phrase.optional()])),
});

/** `[words]` holds the words for every page, and a table such as `[words.de]` for each language that has its own. */
const words = z.record(z.string(), z.unknown(), "must be a [table] of keys").transform((written, context) => {
  const read = (values: unknown, ...path: string[]): OwnWords => {
    const { data = {}, error } = wordTable.safeParse(values);
    for (const issue of error?.issues ?? []) context.addIssue({ ...issue, path: [...path, ...issue.path] });
    return data;
  };
  const languages = Object.keys(written).filter(
    (key) => !Object.hasOwn(wordTable.shape, key) && isLanguage(key) && isTable(written[key] as Value),
  );
  return {
    all: read(Object.fromEntries(Object.entries(written).filter(([key]) => !languages.includes(key)))),
    byLanguage: Object.fromEntries(languages.map((code) => [code, read(written[code], code)])),
  };
});

export const settingsSchema = table({
  title: text.default("Blog"),
  description: text.default(""),
  author: text.default(""),
  email: text
    .refine((value) => /^(?:[^\s@<>?]+@[^\s@<>?]+)?$/.test(value), "must be an address like me@example.org")
    .default(""),
  image: text.default(""),
  logo: filled.optional(),
  links: list(table({ title: filled, url: filled })).optional(),
  language: language.default("en"),
  languages: list(language).optional(),
  translations: z
    .record(
      z.string(),
      table({ title: filled.optional(), description: text.optional() }),
      "must have a table for each language, such as [translations.de]",
    )
    .optional(),
  encoding: text.refine(isEncoding, 'must be an encoding such as "gbk", "shift-jis" or "windows-1251"').optional(),
  // engines/settings-file.ts checks the name.
  engine: z.string("must be text in quotes").optional(),
  rules: z.literal("0.3", 'must be "0.3", in quotes').optional(),
  formats: list(z.enum(FORMAT_NAMES, `must be one of "${FORMAT_NAMES.join('", "')}"`)).optional(),
  timezone: text.refine(IANAZone.isValidZone, 'must be a zone such as "Europe/Berlin" or "UTC"').default("UTC"),
  url: text
    .refine((url) => url === "" || isSiteUrl(url), 'must be an absolute URL such as "https://example.org"')
    .default(""),
  old_urls: list(oldUrl).optional(),
  permalink: permalink.default("/:year/:month/:day/:slug/"),
  old_permalinks: list(permalink).default([]),
  sections: sections.optional(),
  taxonomies: taxonomies.optional(),
  per_page: count.default(20),
  covers: flag.default(true),
  menu: list(
    z.union([z.string(), table({ title: text, url: text })], 'must be a path or { title = "…", url = "…" }'),
  ).optional(),
  include: list(filled).default([]),
  exclude: list(filled).default([]),
  markdown: table({
    breaks: flag.default(false),
    typographer: flag.default(false),
    obsidian: flag.optional(),
  }).prefault({}),
  code: table({ copy_button: flag.default(false) }).optional(),
  redirects: z.record(z.string(), filled, 'must be a table of "/old/" = "/new/"').default({}),
  feed: table({
    guid: z.enum(["id", "url"], 'must be "id" or "url"').default("id"),
    limit: count.default(20),
    aliases: list(filled).default([]),
    hub: text.refine(isWebUrl, 'must be an absolute URL such as "https://hub.example.org/"').optional(),
  }).prefault({}),
  bots: table({ block: list(filled).default([]), allow: list(filled).default([]) }).prefault({}),
  replies: table({
    comments: flag.default(false),
    webmention: flag.default(false),
    notify: text.refine(cleanAddress, "must be an address like me@example.org").optional(),
  }).optional(),
  fediverse: table({
    handle: text.refine((name) => /^\w(?:[\w.-]{0,28}\w)?$/.test(name), 'must be a name with no @, such as "blog"'),
    picture: text.optional(),
  }).optional(),
  newsletter: table({
    from: text.refine(readMailbox, 'must be like "blog@example.org" or "My blog <blog@example.org>"'),
  }).optional(),
  stats: table({ enabled: flag.default(false) }).optional(),
  editor: table({ enabled: flag.default(false) }).optional(),
  obsidian: table({ publish: z.enum(["marked", "all"], 'must be "marked" or "all"').default("marked") }).optional(),
  words: words.prefault({}),
  extra: z.record(z.string(), z.unknown(), "must be a [table] of keys").default({}),
}).transform(({ words: ownWords, ...rest }, context) => {
  checkLists(rest, context);
  for (const code of Object.keys(rest.translations ?? {}).filter((tag) => !isLanguage(tag)))
    context.addIssue({ code: "custom", path: ["translations", code], message: 'must be a language tag such as "de"' });
  return { ...rest, ownWords };
});

export type Settings = Omit<z.output<typeof settingsSchema>, "ownWords"> & {
  /** What `[words]` sets. */
  ownWords?: z.output<typeof words>;
  /** Earlier versions stored this instead: every word, in English unless `[words]` set it. */
  words?: Record<string, string>;
  /** The file's own `url`, if the server's `--url` has replaced it. */
  writtenUrl?: string;
  /** The address that the site had before its first move. The ids of its Atom feeds stay there. */
  firstUrl?: string;
  /** The site's earlier addresses, oldest first, until `old_urls` names one of them. */
  earlierUrls?: string[];
  /** Set while a generator's rules read the blog. Only engines/ reads it; see engines/conventions.ts. */
  foreign?: {
    engine: string;
    /** What inkhook.toml has set, such as `feed.guid`. */
    overridden: string[];
    /** The folder that holds its blog, if that is not the top one. */
    folder?: string;
    /** Prefixes that stand for a folder of its blog in a link. */
    pathAliases?: Record<string, string>;
  };
  /** Old addresses of lists and feeds, and where each leads if nothing else is there. */
  formerLists?: Record<string, string>;
  /** The menus that a generator's settings have for the site's other languages. */
  menuByLanguage?: Record<string, Settings["menu"]>;
  /** The wildcards of `[redirects]`, and then the lines of `_redirects`. */
  redirectRules?: RedirectLine[];
  /** The rules of `_headers`. */
  headerRules?: HeaderRule[];
  /** Feeds leave out the posts from before this time, whose old ids are unknown. */
  feedFrom?: number;
  /** The templates in views/routes/ that are not served, because they may be older than that folder's meaning. */
  heldRoutes?: string[];
  /** Where and how the editor writes. Set while it is on. */
  writing?: Writing;
  /** The files of data/, for templates. */
  data?: Table;
};

/** Reading and linking entries can see only these settings, so a change to any other replans no entry. */
const ENTRY_SETTINGS = [
  "url",
  "old_urls",
  "author",
  "sections",
  "taxonomies",
  "timezone",
  "permalink",
  "old_permalinks",
  "include",
  "exclude",
  "markdown",
  "redirects",
  "feed",
] as const;

export type EntrySettings = Pick<Settings, (typeof ENTRY_SETTINGS)[number]>;

export const entrySettingsOf = (settings: Settings) =>
  Object.fromEntries(ENTRY_SETTINGS.map((name) => [name, settings[name]])) as EntrySettings;

export const DEFAULT_SETTINGS: Settings = settingsSchema.parse({});
