import type { FeedFormat, Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { TAG_NUMBER } from "../../content/marker-characters.js";
import type { Problem } from "../../content/problems.js";
import { numberAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feedFormatOf, itemIdsIn } from "../feed-text.js";
import { feed } from "../listings.js";
import { createNunjucks } from "../tags/nunjucks.js";
import type { Content } from "./content.js";
import { type FeedOwner, openFeedSelection, selectByFrontMatter } from "./feed-selection.js";
import type { Templates } from "./templates.js";

/** `item` is what a page's ids are made from. With `selected`, only the feeds that show the page are returned. */
export type FeedsAt = (
  folder: string,
  title: string,
  item: Table & { permalink: string },
  selected?: { page: Table; owner: FeedOwner },
) => Listing[];

/** Each version of Zola has had its own word for this. */
export const wantsFeeds = (table: Table): boolean =>
  [table.generate_feeds, table.generate_feed, table.generate_rss].includes(true);

const TERA_TAG = /\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}/gs;
const SAMPLE: Table = { permalink: "a", path: "a", slug: "a", date: "a", extra: {} };

/** Runs only the part of a template that writes an id. It uses Nunjucks, because published ids must not change. */
function idRenderer(template: string, format: FeedFormat, config: Table): (page: Table) => string {
  const tags: string[] = [];
  const outline = template.replace(TERA_TAG, (tag) => `${TAG_NUMBER}${tags.push(tag) - 1}${TAG_NUMBER}`);
  const [id = ""] = itemIdsIn(outline, format);
  const source = id
    .split(TAG_NUMBER)
    .map((part, at) => (at % 2 === 0 ? part : tags[Number(part)]))
    .join("");
  const variables = ["page", ...tags.flatMap((tag) => /^\{%-?\s*for\s+(\w+)/.exec(tag)?.[1] ?? [])];
  const same = (value: unknown) => value;
  const otherwise = (value: unknown, options: unknown) => value ?? Reflect.get(Object(options), "value");
  const environment = createNunjucks({
    filters: { safe: same, escape_xml: same, default: otherwise },
    marksUnknown: true,
  });
  return (page) =>
    environment.renderString(`<item><id>${source}</id></item>`, {
      config,
      ...Object.fromEntries(variables.map((name) => [name, page])),
    });
}

function feedNamesOf(config: Table): string[] {
  const written = textsAt(config.feed_filenames ?? config.feed_filename);
  return written.length > 0 ? written : [config.generate_rss === true ? "rss.xml" : "atom.xml"];
}

export function openFeeds(templates: Templates, config: Table, content: Content, problems: Problem[]): FeedsAt {
  const limit = numberAt(config, "feed_limit") ?? numberAt(config, "rss_limit");
  const feeds = feedNamesOf(config).map((url) => {
    const text = templates.sourceOf(url);
    const format = feedFormatOf(text ?? "") ?? (url.includes("rss") ? "rss" : "atom");
    if (text === undefined) {
      const select = config.theme && !templates.hasTheme ? selectByFrontMatter(content) : undefined;
      return { url, format, idOf: (_: Table, address: string) => address, select };
    }
    const render = idRenderer(text, format, config);
    const { idOf } = probeFeed({ path: templates.pathOf(url) ?? url, format: "rss", render, sample: SAMPLE }, problems);
    return { url, format, idOf, select: openFeedSelection(url, format, config, content, templates) };
  });

  return (folder, title, item, selected) =>
    feeds.flatMap(({ url, format, idOf, select }) => {
      const { isShown = true, limit: own } = (selected && select?.(selected.page, selected.owner)) || {};
      const least = own && limit ? Math.min(own, limit) : (own ?? limit);
      return isShown ? feed(folder + url, format, title, idOf(item, item.permalink) ?? item.permalink, least) : [];
    });
}
