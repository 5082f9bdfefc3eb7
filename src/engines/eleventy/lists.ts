import { posix } from "node:path";
import type { FeedFormat, Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import type { Problem } from "../../content/problems.js";
import { fingerprint } from "../../support/hash.js";
import { at, numberAt, readFrontMatter, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feedFormatOf } from "../feed-text.js";
import { feed, list } from "../listings.js";
import type { Cascade } from "./cascade.js";
import type { EleventyConfig } from "./config.js";
import { compileStrictly, filtersOf, languageOf, tryTemplate } from "./templates.js";

/** A page as a collection holds it. */
export interface Item {
  url: string;
  date: Date;
  data: Table;
  isPost: boolean;
}

export type ListsOf = (item: Item) => Listing[];

const SAMPLE: Item = { url: "/a/", date: new Date(0), data: { title: "A", tags: [] }, isPost: true };

/** Eleventy's starter projects define these two filters to shorten a feed. A negative count takes from the end. */
function head(items: unknown, count: unknown) {
  if (!Array.isArray(items)) return UNKNOWN;
  return Number(count) < 0 ? items.slice(Number(count)) : items.slice(0, Number(count) || undefined);
}

/** `templates` are those that write a feed or a page for each tag. */
export function openLists(
  config: EleventyConfig,
  cascade: Cascade,
  templates: Map<string, string>,
  problems: Problem[],
): ListsOf {
  const filters = filtersOf(config.pathPrefix);
  function isIn(name: string, item: Item): boolean {
    if (item === SAMPLE) return true;
    const excluded = item.data.eleventyExcludeFromCollections;
    if (excluded === true || textsAt(excluded).includes(name)) return false;
    // A custom collection usually holds the posts.
    return (
      name === "all" || (config.ownCollections.includes(name) ? item.isPost : textsAt(item.data, "tags").includes(name))
    );
  }

  const fromPlugins = config.feedPlugins.map((options): ListsOf => {
    const format = (["rss", "json"].find((type) => type === options.type) ?? "atom") as FeedFormat;
    const base =
      textAt(options, "metadata", "base") ?? textAt(cascade.global, "metadata", "url") ?? "https://example.com/";
    const url = textAt(options, "outputPath") ?? "/feed.xml";
    const limit = numberAt(options, "collection", "limit");
    return (item) =>
      isIn(textAt(options, "collection", "name") ?? "all", item)
        ? [feed(url, format, "", String(filters.htmlBaseUrl?.(item.url, base)), limit)]
        : [];
  });

  const fromTemplates = [...templates].map(([path, text]): ListsOf => {
    const { data } = cascade.dataOf(path, readFrontMatter(path, text));
    const language = languageOf(path, textAt(data, "templateEngineOverride"), config);
    const permalink = compileStrictly(textAt(data, "permalink") ?? "", language, filters);
    const format = feedFormatOf(text);
    const alias = textAt(data, "pagination", "alias") ?? "";
    if (at(data, "pagination", "data") !== undefined) {
      const isLeftOut = (tag: string) => textsAt(data, "pagination", "filter").includes(tag);
      return (item) =>
        textsAt(item.data, "tags").flatMap((tag) => {
          const url = format || isLeftOut(tag) ? "" : tryTemplate(() => permalink({ ...data, [alias]: tag }));
          return url && !url.includes(UNKNOWN) ? list(url, tag) : [];
        });
    }
    const url = tryTemplate(() => permalink(data));
    if (!format || !url || url.includes(UNKNOWN)) return () => [];
    const body = text.replace(/^---.*?\n---\s*\n/s, "");
    const template = compileStrictly(body, language, { ...filters, head, limit: head });
    const render = (item: Item, count: number) => {
      const post = { ...item, page: item, fileSlug: posix.basename(item.url), templateContent: "", content: "" };
      return template({
        ...data,
        page: { url },
        collections: new Proxy(
          {},
          {
            get: (_, name) => (isIn(String(name), item) ? Array(count).fill(post) : []),
            has: () => true,
            getOwnPropertyDescriptor: () => ({ configurable: true }),
          },
        ),
      });
    };
    const made = probeFeed({ path, format, render, sample: SAMPLE }, problems);
    const cacheKey = fingerprint(JSON.stringify([text, data]));
    const site = textAt(data, "metadata", "url") ?? textAt(data, "site", "url") ?? "";
    return (item) => {
      const id = made.isUnderstood || item.isPost ? made.idOf(item, site.replace(/\/$/, "") + item.url) : null;
      return id ? [feed(url, format, "", id, made.limitFor(item, cacheKey))] : [];
    };
  });

  return (item) => [...fromPlugins, ...fromTemplates].flatMap((listsOf) => listsOf(item));
}
