import type { FeedFormat, Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { TAG_NUMBER } from "../../content/marker-characters.js";
import type { Problem } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { numberAt, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feedFormatOf, itemIdsIn } from "../feed-text.js";
import { feed } from "../listings.js";
import { createNunjucks } from "../tags/nunjucks.js";

export type FeedsAt = (folder: string, title: string, page: Table & { permalink: string }) => Listing[];

/** Each version of Zola has had its own word for this. */
export const wantsFeeds = (table: Table): boolean =>
  [table.generate_feeds, table.generate_feed, table.generate_rss].includes(true);

const TERA_TAG = /\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}/gs;
const SAMPLE: Table = { permalink: "a", path: "a", slug: "a", date: "a", extra: {} };

/** Inkhook cannot run Tera, but Nunjucks is close enough for the part of a template that writes an id. */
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

export async function openFeeds(blogFiles: BlogFiles, config: Table, problems: Problem[]): Promise<FeedsAt> {
  const written = textsAt(config.feed_filenames ?? config.feed_filename);
  const names = written.length > 0 ? written : [config.generate_rss === true ? "rss.xml" : "atom.xml"];
  const limit = numberAt(config, "feed_limit") ?? numberAt(config, "rss_limit");
  const pathsOf = (name: string) => [`templates/${name}`, `themes/${textAt(config, "theme")}/templates/${name}`];
  const texts = await blogFiles.read(names.flatMap(pathsOf));

  const feeds = names.map((url) => {
    const path = pathsOf(url).find((candidate) => texts.has(candidate)) ?? "";
    const text = texts.get(path);
    const format = feedFormatOf(text ?? "") ?? (url.includes("rss") ? "rss" : "atom");
    if (text === undefined) return { url, format, idOf: (_: Table, address: string) => address };
    const render = idRenderer(text, format, config);
    return { url, format, idOf: probeFeed({ path, format: "rss", render, sample: SAMPLE }, problems).idOf };
  });

  return (folder, title, page) =>
    feeds.map(({ url, format, idOf }) =>
      feed(folder + url, format, title, idOf(page, page.permalink) ?? page.permalink, limit),
    );
}
