import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { splitFrontMatter } from "../../content/front-matter/split.js";
import type { Problem } from "../../content/problems.js";
import { fingerprint } from "../../support/hash.js";
import { once } from "../../support/lazy.js";
import type { BlogFiles } from "../blog-files.js";
import { at, inSettingsFile, numberAt, tableAt, tableOf, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feedFormatOf } from "../feed-text.js";
import { feed } from "../listings.js";
import { addressOf, withoutExtension } from "../paths.js";
import { replaceCalls, TEMPLATE } from "../tags/calls.js";
import { markUnknownFilters } from "../tags/liquid.js";
import { escapeUrl } from "./addresses.js";
import { archivesOf } from "./archives.js";
import type { Files } from "./files.js";
import { jekyllLiquid, type SiteAddress } from "./liquid.js";

/** A post or another document, as Liquid sees it. */
export interface Post extends Record<string, unknown> {
  url: string;
  id: string;
  collection: string;
  categories: string[];
  tags: string[];
}

export interface ListParts {
  blogFiles: BlogFiles;
  config: Table;
  files: Files;
  address: SiteAddress;
  zone: string;
  /** The files that are, or may name as their layout, a feed's template. */
  feedPaths: string[];
  problems: Problem[];
}

const SAMPLE: Post = {
  url: "/a/",
  id: "/a",
  title: "A",
  date: new Date(0),
  collection: "posts",
  categories: [],
  tags: [],
  content: "",
};
const CHIRPY_FEED_LENGTH = 5;

async function ownFeeds({ blogFiles, config, files, address, zone, feedPaths, problems }: ListParts) {
  const feeds = [];
  for (const [path, text] of await blogFiles.read(feedPaths)) {
    const { fields, body } = inSettingsFile(path, () => splitFrontMatter(text));
    const page = tableOf(fields ?? []);
    const layouts = [".xml", ".html"].map((ending) => `${files.source}_layouts/${textAt(page, "layout")}${ending}`);
    const [layout = ""] = feedFormatOf(body) ? [] : (await blogFiles.read(layouts)).values();
    const template = layout.replace(/^---.*?\n---\s*\n/s, "") || body;
    const format = feedFormatOf(template);
    if (!format || page.published === false) continue;

    const liquid = jekyllLiquid(address, zone, () => "");
    markUnknownFilters(liquid, template);
    const parsed = once(() => liquid.parse(replaceCalls(template, TEMPLATE, () => "")));
    const render = (post: Post, count: number) => {
      const posts = Array.from({ length: count }, () => ({ ...post }));
      const by = (names: string[]) => Object.fromEntries(names.map((name) => [name, posts]));
      const site = {
        ...config,
        ...address,
        time: new Date(0),
        posts: [],
        ...by([post.collection, "documents"]),
        categories: by(post.categories),
        tags: by(post.tags),
      };
      return liquid.renderSync(parsed(), { site, page });
    };
    const url = addressOf(textAt(page, "permalink") ?? path.slice(files.source.length));
    const cacheKey = fingerprint(JSON.stringify([template, config, page]));
    feeds.push({ url, format, cacheKey, ...probeFeed({ path, format, render, sample: SAMPLE }, problems) });
  }
  return feeds;
}

/** What jekyll-feed writes, where the repository has no file of its own. */
function pluginFeeds(post: Post, config: Table, id: string): Listing[] {
  const options = tableAt(config, "feed");
  const { collection } = post;
  const own = tableAt(options, "collections", collection);
  const isListed =
    collection === "posts" ||
    textsAt(options, "collections").includes(collection) ||
    Object.hasOwn(tableAt(options, "collections"), collection);
  if (!isListed) return [];
  const settings = collection === "posts" ? { ...options, ...own } : own;
  const prefix = collection === "posts" ? "/feed" : `/feed/${collection}`;
  const only = textsAt(options, "tags", "only");
  const hasFeed = (tag: string) =>
    /^\w+$/.test(tag) && (only.length === 0 || only.includes(tag)) && !textsAt(options, "tags", "except").includes(tag);
  const urls = [
    [textAt(settings, "path") ?? `${prefix}.xml`, ""],
    ...post.categories
      .filter((name) => textsAt(settings, "categories").includes(name))
      .map((name) => [`${prefix}/${name}.xml`, name]),
    ...(options.tags && collection === "posts" ? post.tags.filter(hasFeed) : []).map((tag) => [
      `${textAt(options, "tags", "path") ?? "/feed/by_tag/"}${tag}.xml`,
      tag,
    ]),
  ];
  return urls.map(([url = "", title = ""]) => feed(url, "atom", title, id, numberAt(options, "posts_limit") ?? 10));
}

/** The lists and feeds that show a document. Its main feed comes first. */
export async function openLists(parts: ListParts) {
  const { config, address, blogFiles } = parts;
  const own = await ownFeeds(parts);
  const gems = [
    ...textsAt(config, "plugins"),
    ...textsAt(config, "gems"),
    ...(await blogFiles.read(["Gemfile"])).values(),
  ].join();
  const theme = textAt(config, "remote_theme") ?? textAt(config, "theme") ?? "";
  // Most themes bring jekyll-feed. Chirpy brings a feed of its own, whose ids are the addresses.
  const isChirpy = /chirpy/i.test(theme);
  const hasPlugin =
    gems.includes("jekyll-feed") || own.length === 0 || (theme !== "" && !isChirpy) || at(config, "feed") !== undefined;
  const absolute = (path: string) => address.url + address.baseurl + escapeUrl(path);

  return (post: Post, date: Moment): Listing[] => {
    const fromPlugin = (hasPlugin ? pluginFeeds(post, config, absolute(isChirpy ? post.url : post.id)) : []).map(
      (listing) => (isChirpy && listing.url === "/feed.xml" ? { ...listing, limit: CHIRPY_FEED_LENGTH } : listing),
    );
    const fromTemplates = own.flatMap(({ url, format, cacheKey, isUnderstood, idOf, limitFor }) => {
      const id = isUnderstood || post.collection === "posts" ? idOf(post, absolute(post.url)) : null;
      const name = withoutExtension(posix.basename(url));
      return id
        ? feed(url, format, [...post.categories, ...post.tags].includes(name) ? name : "", id, limitFor(post, cacheKey))
        : [];
    });
    const feeds = [...fromPlugin.filter(({ url }) => !own.some((template) => template.url === url)), ...fromTemplates];
    return [
      ...feeds.sort((a, b) => Number(a.title !== "") - Number(b.title !== "")),
      ...archivesOf(post, date, config),
    ];
  };
}
