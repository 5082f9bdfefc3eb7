import { posix } from "node:path";
import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import type { Problem } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feed } from "../listings.js";
import { createNunjucks, nunjucks } from "../tags/nunjucks.js";

/** `path` is the post's, with its first slash. */
export type FeedsOf = (post: object, path: string) => Listing[];

const encode = (url: unknown) => encodeURI(String(url).toWellFormed()).replace(/%25(?=[0-9A-F]{2})/gi, "%");

/** What hexo-generator-feed writes. */
export async function openFeeds(
  blogFiles: BlogFiles,
  config: Table,
  siteUrl: string,
  problems: Problem[],
): Promise<FeedsOf> {
  const written = textsAt(config, "feed", "type");
  const types = written.length > 1 ? ["atom", "rss2"] : [written[0] === "rss2" ? "rss2" : "atom"];
  const limit = at(config, "feed", "limit") === undefined ? 20 : numberAt(config, "feed", "limit");
  const templates = textsAt(config, "feed", "template").map((path) => posix.normalize(path));
  const texts = await blogFiles.read(templates);

  const feeds = types.map((type, index) => {
    const path = textsAt(config, "feed", "path")[index] ?? type;
    const output = {
      url: posix.extname(path) ? path : `${path}.xml`,
      format: type === "atom" ? "atom" : "rss",
    } as const;
    const text = texts.get(templates[index] ?? "");
    if (text === undefined) return { ...output, idOf: (_: object, address: string) => address };
    const filters = { uriencode: encode, formatUrl: (to: unknown) => siteUrl + posix.join("/", String(to)) };
    const template = new (nunjucks().Template)(text, createNunjucks({ filters, marksUnknown: true }));
    const collection = (items: object[]) => Object.assign(items, { toArray: () => items, first: () => items[0] });
    const render = (post: object) => {
      const shown = { ...post, content: "", updated: new Date(0), tags: collection([]), categories: collection([]) };
      return template.render({ config, url: `${siteUrl}/`, posts: collection([shown]) });
    };
    const sample = { permalink: "a", path: "a", date: new Date(0) };
    return {
      ...output,
      ...probeFeed<object>({ path: templates[index] ?? "", format: output.format, render, sample }, problems),
    };
  });

  return (post, path) =>
    feeds.flatMap(({ url, format, idOf }) => {
      const id = idOf({ ...post, permalink: encode(siteUrl + path), path: path.slice(1) }, encode(siteUrl + path));
      return id ? feed(url, format, "", id, limit) : [];
    });
}
