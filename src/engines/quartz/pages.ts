import { posix } from "node:path";
import { parseDate } from "../../content/dates.js";
import { asBoolean } from "../../content/fields.js";
import type { Table } from "../../content/front-matter/field.js";
import { cleanPath } from "../../content/permalink.js";
import type { ReadPage } from "../../content/reading.js";
import { listRouteAt, tagPath } from "../../content/routes.js";
import { tagSlug } from "../../content/slug.js";
import { at, numberAt, tableAt, tableOf, textAt, textsAt } from "../data.js";
import { dateOf, lineOf, monthFirst } from "../dates.js";
import { feed, list } from "../listings.js";
import { foldersAbove } from "../paths.js";
import { noteUrl, spell } from "./addresses.js";
import type { QuartzConfig } from "./config.js";

const CREATED = ["created", "date"];
/** The keys that each `defaultDateType` reads. Quartz falls back to git or the file system, and Inkhook to `CREATED`. */
const DATE_KEYS = new Map([
  ["modified", ["modified", "lastmod", "updated", "last-modified", ...CREATED]],
  ["published", ["published", "publishDate", "date", "created"]],
]);

export interface Garden {
  config: QuartzConfig;
  /** What its feed ids begin with. */
  baseUrl: string;
  zone: string;
  isInDoubt: boolean;
}

/** The first of the keys that is set, as a list or as text with commas. */
function listUnder(data: Table, ...keys: string[]): string[] {
  const value = keys.map((key) => at(data, key)).find((found) => found !== undefined && found !== null);
  return (typeof value === "string" ? value.split(",") : textsAt(value)).map((item) => item.trim()).filter(Boolean);
}

/** Quartz lists a note with the tag `a/b` under `a` too. */
const withParents = (tag: string) => [
  ...foldersAbove(tag)
    .slice(1)
    .map((parent) => parent.slice(0, -1)),
  tag,
];

export function createPageReader({ config, baseUrl, zone, isInDoubt }: Garden): ReadPage {
  const { slugs, configuration, plugins } = config;
  const index = plugins.get("contentindex") ?? tableAt(configuration, "contentIndex");
  const feedUrl = `/${textAt(index, "rssSlug") ?? "index"}.xml`;
  const dateType =
    textAt(plugins.get("createdmodifieddate"), "defaultDateType") ?? textAt(configuration, "defaultDateType");
  const dateKeys = DATE_KEYS.get(dateType ?? "") ?? CREATED;
  const passwordKey = textAt(plugins.get("encryptedpages"), "passwordField") ?? "password";

  /** An alias was read from the note's folder at first, and is now read from the top. Both addresses redirect. */
  function aliasesOf(data: Table, inner: string): string[] {
    const aliases = listUnder(data, "aliases", "alias").flatMap((alias) => [
      noteUrl(alias, slugs),
      ...(slugs === "5" ? [] : [posix.join(posix.dirname(inner), alias)]),
    ]);
    return [...aliases, ...textsAt(data, "permalink")].map(cleanPath);
  }

  return (page, findings) => {
    const { inner, isPrivate = false } = page.place;
    const data = tableOf(page.fields);
    const own = cleanPath(noteUrl(inner, slugs));
    const tag = /^\/tags\/([^/]+)\/?$/.exec(own)?.[1];
    const isPost = !own.endsWith("/") && !own.startsWith("/tags/") && !listRouteAt(own);
    const key = dateKeys.find((name) => textAt(data, name) !== undefined) ?? "date";
    const date = dateOf(monthFirst(data[key]), zone, findings, lineOf(page, key));
    const written = listUnder(data, "tags", "tag").map((name) => spell(name, slugs));
    const nested = [...written, ...(page.inlineTags ?? []).map((name) => spell(name, slugs))].flatMap(withParents);
    const engineId = baseUrl + encodeURI(own.toWellFormed());
    const isFlagged = (data.draft ?? false) !== false && asBoolean(data.draft) !== false;
    const listings = [
      ...(isPost && index.enableRSS !== false
        ? [feed(feedUrl, "rss", "", engineId, numberAt(index, "rssLimit") ?? 10)]
        : []),
      ...foldersAbove(own.slice(1, -1))
        .filter((folder) => folder !== "" && !folder.startsWith("tags/"))
        .map((folder) => list(folder, posix.basename(folder))),
      // The address of any other tag redirects to Inkhook's page for it.
      ...nested.filter((name) => name.includes("/")).map((name) => list(`tags/${name}`, name)),
    ];
    return {
      // Inkhook's list of projects has the address of that folder's page.
      kind: !isPost ? "page" : own.startsWith("/projects/") ? "project" : "post",
      url: tag ? tagPath(tagSlug(tag)) : own,
      aliases: aliasesOf(data, inner),
      date: date ?? (isPost ? parseDate(page.firstSeen, zone) : null),
      draft: isPrivate || isFlagged || (passwordKey !== "password" && textAt(data, passwordKey) !== undefined),
      opensAt: Math.max(0, date?.time ?? 0),
      guid: null,
      labels: [...written, ...nested.filter((name) => !name.includes("/"))],
      engineId,
      listings,
      ...(tag && { isIntro: true }),
      ...(isInDoubt && { isInDoubt }),
    };
  };
}
