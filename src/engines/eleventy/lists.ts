import { posix } from "node:path";
import type { FeedFormat, Listing } from "../../content/entry.js";
import { UNKNOWN } from "../../content/marker-characters.js";
import type { Problem } from "../../content/problems.js";
import { fingerprint } from "../../support/hash.js";
import { at, numberAt, readFrontMatter, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feedFormatOf } from "../feed-text.js";
import { feed, list } from "../listings.js";
import type { Filters } from "../tags/nunjucks.js";
import type { Cascade } from "./cascade.js";
import { countAfterFilter, countIn, type Item } from "./collections.js";
import { withOwnFilters } from "./computed.js";
import type { EleventyConfig } from "./config.js";
import { compileStrictly, filtersOf, languageOf, tryTemplate } from "./templates.js";

export type ListsOf = (item: Item) => Listing[];

/** A collection that holds more copies of a page than this has no limit. */
const LONGEST_COLLECTION = 100;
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
  const builtIn = filtersOf(config.pathPrefix);
  const filters = withOwnFilters(config, builtIn);
  const heldIn = (name: string, item: Item, count: number) =>
    item === SAMPLE ? count : countIn(config, name, item, count);

  const fromPlugins = config.feedPlugins.map((options): ListsOf => {
    const format = (["rss", "json"].find((type) => type === options.type) ?? "atom") as FeedFormat;
    const base =
      textAt(options, "metadata", "base") ?? textAt(cascade.global, "metadata", "url") ?? "https://example.com/";
    const url = textAt(options, "outputPath") ?? "/feed.xml";
    const name = textAt(options, "collection", "name") ?? "all";
    return (item) => {
      const held = heldIn(name, item, LONGEST_COLLECTION + 1);
      const limit = Math.min(
        numberAt(options, "collection", "limit") ?? Infinity,
        held > LONGEST_COLLECTION ? Infinity : held,
      );
      const id = String(builtIn.htmlBaseUrl?.(item.url, base));
      return held > 0 ? [feed(url, format, "", id, limit === Infinity ? undefined : limit)] : [];
    };
  });

  const fromTemplates = [...templates].map(([path, written]): ListsOf => {
    const { data } = cascade.dataOf(path, readFrontMatter(path, written));
    const text = feedFormatOf(written) ? written : (cascade.feedLayoutOf(data) ?? written);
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
    const shortening: Filters = { ...builtIn, head, limit: head };
    const evaluating = withOwnFilters(config, shortening);
    let current = { item: SAMPLE, post: {}, count: 1 };
    function filterOf(name: string): Filters[string] {
      return (value, ...args) => {
        const { item, post, count } = current;
        const isPosts = Array.isArray(value) && value[0] === post;
        // Only the ids and the number of the items matter, and the ids are read from a feed of one.
        if (!isPosts) return Array.isArray(value) ? value : count === 1 ? evaluating[name]?.(value, ...args) : "-";
        const kept = item === SAMPLE ? undefined : countAfterFilter(config, name, args, item, value.length);
        return kept === undefined ? (shortening[name]?.(value, ...args) ?? value) : value.slice(0, kept);
      };
    }
    const own = Object.fromEntries(config.ownFilters.map((name) => [name, filterOf(name)]));
    const template = compileStrictly(body, language, { ...shortening, ...own });
    const render = (item: Item, count: number) => {
      const post = { ...item, page: item, fileSlug: posix.basename(item.url), templateContent: "", content: "" };
      current = { item, post, count };
      return template({
        ...data,
        page: { url },
        collections: new Proxy(
          {},
          {
            get: (_, name) => Array(heldIn(String(name), item, count)).fill(post),
            has: () => true,
            getOwnPropertyDescriptor: () => ({ configurable: true }),
          },
        ),
      });
    };
    const made = probeFeed({ path, format, render, sample: SAMPLE }, problems);
    const cacheKey = fingerprint(JSON.stringify([text, data, config.scripts?.cacheKey]));
    const site = textAt(data, "metadata", "url") ?? textAt(data, "site", "url") ?? "";
    return (item) => {
      const id = made.isUnderstood || item.isPost ? made.idOf(item, site.replace(/\/$/, "") + item.url) : null;
      return id ? [feed(url, format, "", id, made.limitFor(item, cacheKey))] : [];
    };
  });

  return (item) => [...fromPlugins, ...fromTemplates].flatMap((listsOf) => listsOf(item));
}
