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
import { PERMALINK_TOKENS, unknownToken } from "../permalink.js";
import { taxonomiesOf } from "../taxonomies.js";
import { DEFAULT_PHRASES, DEFAULT_WORDS, type OwnWords } from "./words.js";

const NAMING_TOKEN = /:(?:slug|title)/;

const text = z.union([z.string(), z.number().transform(String)], "must be text in quotes");
const flag = z.boolean("must be true or false");
const count = z.int("must be a whole number").min(1, "must be 1 or more").max(10_000, "must be 10000 or less");
const list = <T extends z.ZodType>(item: T) =>
  z.preprocess(
    (value) => (typeof value === "string" ? [value] : value),
    z.array(item, 'must be a list, like ["a", "b"]'),
  );
/** For an unknown key, the message lists the keys that the table takes, so that the reader can suggest one. */
const table = <T extends z.ZodRawShape>(shape: T) =>
  z.strictObject(shape, {
    error: ({ code }) => (code === "unrecognized_keys" ? Object.keys(shape).join(" ") : "must be a [table] of keys"),
  });
const filled = text.refine((value) => value.trim() !== "", "must not be empty");

const permalink = text.superRefine((pattern, context) => {
  const unknown = unknownToken(pattern);
  const known = PERMALINK_TOKENS.map((token) => `:${token}`).join(" ");
  if (unknown) context.addIssue(`has the unknown token ${unknown}; use ${known}`);
  else if (!NAMING_TOKEN.test(pattern)) context.addIssue("needs :slug or :title, or posts would share a URL");
});

const language = text
  .transform((tag) => tag.replaceAll("_", "-"))
  .refine(isLanguage, 'must be a language tag such as "en" or "pt-BR"');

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

/** These folders and addresses have another meaning already. */
const TAKEN_NAME =
  /^(?:archive|search|projects|paste|pages?|drafts?|feed|rss|assets|images|img|public|static|views|data|content|source|\d{4})$/;

/** The name of a section or a taxonomy is a folder and the start of an address. */
function checkListName(name: string, isTaken: boolean, path: string[], context: z.RefinementCtx): void {
  const report = (message: string) => context.addIssue({ code: "custom", path, message });
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*$/u.test(name))
    report(`cannot use the name "${name}"; use one word of letters, digits and hyphens`);
  else if (isTaken || TAKEN_NAME.test(name)) report(`cannot use the name "${name}", which is taken; choose another`);
}

const listName = (written: string) => written.toLowerCase().normalize();

export const LIST_ORDERS = ["newest", "oldest", "title"] as const;

const section = table({
  title: filled.optional(),
  permalink: permalink.optional(),
  home: flag.default(true),
  order: z.enum(LIST_ORDERS, 'must be "newest", "oldest" or "title"').optional(),
});

const sections = z
  .record(z.string(), section, "must have a table for each section, such as [sections.notes]")
  .transform((written) => Object.fromEntries(Object.entries(written).map(([name, one]) => [listName(name), one])));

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
  formats: list(z.enum(FORMAT_NAMES, `must be one of "${FORMAT_NAMES.join('", "')}"`)).optional(),
  timezone: text.refine(IANAZone.isValidZone, 'must be a zone such as "Europe/Berlin" or "UTC"').default("UTC"),
  url: text
    .refine(
      (url) => url === "" || (isWebUrl(url) && !/[?#]/.test(url)),
      'must be an absolute URL such as "https://example.org"',
    )
    .default(""),
  permalink: permalink.default("/:year/:month/:day/:slug/"),
  old_permalinks: list(permalink).default([]),
  sections: sections.optional(),
  taxonomies: list(filled.transform(listName)).optional(),
  per_page: count.default(20),
  covers: flag.default(true),
  menu: list(
    z.union([z.string(), table({ title: text, url: text })], 'must be a path or { title = "…", url = "…" }'),
  ).optional(),
  include: list(filled).default([]),
  exclude: list(filled).default([]),
  markdown: table({ breaks: flag.default(false), typographer: flag.default(false) }).prefault({}),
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
  words: words.prefault({}),
  extra: z.record(z.string(), z.unknown(), "must be a [table] of keys").default({}),
}).transform(({ words: ownWords, ...rest }, context) => {
  const { sections = {}, taxonomies = [], translations = {} } = rest;
  for (const name of taxonomies) checkListName(name, name === "podcasts" || name === "posts", ["taxonomies"], context);
  for (const [name, { home: _, ...others }] of Object.entries(sections)) {
    checkListName(name, taxonomiesOf(rest).includes(name), ["sections", name], context);
    for (const key of name === "podcasts" ? Object.keys(others) : [])
      context.addIssue({ code: "custom", path: ["sections", name, key], message: "has no effect on shows; remove it" });
  }
  for (const code of Object.keys(translations).filter((tag) => !isLanguage(tag)))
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
  /** Set while a generator's rules read the blog. Only engines/ reads it; see engines/conventions.ts. */
  foreign?: {
    engine: string;
    /** What inkhook.toml has set, such as `feed.guid`. */
    overridden: string[];
  };
  /** Old addresses of lists and feeds, and where each leads if nothing else is there. */
  formerLists?: Record<string, string>;
  /** The wildcards of `[redirects]`, and then the lines of `_redirects`. */
  redirectRules?: RedirectLine[];
  /** The rules of `_headers`. */
  headerRules?: HeaderRule[];
  /** Feeds leave out the posts from before this time, whose old ids are unknown. */
  feedFrom?: number;
  /** The files of data/, for templates. */
  data?: Table;
};

/** Reading and linking entries can see only these settings, so a change to any other replans no entry. */
const ENTRY_SETTINGS = [
  "url",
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
