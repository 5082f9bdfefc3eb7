import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, textAt, textsAt } from "../data.js";
import { probeFeed } from "../feed-template.js";
import { feed } from "../listings.js";
import { readThemeFiles } from "../navigation.js";
import { createNunjucks, nunjucks } from "../tags/nunjucks.js";

/** `path` is the post's, with its first slash. */
export type FeedsOf = (post: object, path: string, terms: Record<"tag" | "category", string[]>) => Listing[];

const encode = (url: unknown) => encodeURI(String(url).toWellFormed()).replace(/%25(?=[0-9A-F]{2})/gi, "%");

interface FeedParts {
  blogFiles: BlogFiles;
  config: Table;
  /** The settings file. */
  file: string;
  siteUrl: string;
  hasRulesOf03: boolean;
  problems: Problem[];
}

const HEXO_FEED_OUTPUTS = [
  ["atom", "atom", "atom.xml"],
  ["rss", "rss", "rss.xml"],
  ["jsonFeed", "json", "feed.json"],
] as const;
const MOVED = `Inkhook can now serve the feeds as your version of hexo-generator-feed does, but an upgrade moves no address; to move them, ${SWITCH_TO_0_3}`;

function outputsOf(types: string[], paths: string[]) {
  return types.map((type, index) => {
    const path = paths[index] ?? type;
    return { url: posix.extname(path) ? path : `${path}.xml`, format: type === "atom" ? "atom" : "rss" } as const;
  });
}

/** The feeds of the plugin's settings. Before version 4, Atom was the first of two, whatever the written order. */
function readOutputs({ config, file, hasRulesOf03, problems }: FeedParts, isVersion4: boolean) {
  const written = textsAt(config, "feed", "type");
  const paths = textsAt(config, "feed", "path");
  const usual = written.length > 1 ? ["atom", "rss2"] : [written[0] === "rss2" ? "rss2" : "atom"];
  const known = [...new Set(written.filter((type) => type === "atom" || type === "rss2"))];
  // The plugin ignores `path` unless both it and `type` are lists, or neither is.
  const hasPaths = Array.isArray(at(config, "feed", "type")) === Array.isArray(at(config, "feed", "path"));
  const outputs = outputsOf(isVersion4 && known.length > 0 ? known : usual, hasPaths ? paths : []);
  if (hasRulesOf03) return outputs;
  const earlier = outputsOf(usual, paths);
  if (!isDeepStrictEqual(new Set(earlier), new Set(outputs))) problems.push(inFile(file, warning(1, MOVED)));
  return earlier;
}

/** What hexo-feed writes: up to three formats, for the site and for each tag and category. */
function ofHexoFeed({ config, siteUrl }: FeedParts): FeedsOf {
  const outputs = HEXO_FEED_OUTPUTS.flatMap(([key, format, usual]) => {
    const own = at(config, "feed", key);
    const limit = numberAt(own, "limit") ?? numberAt(config, "feed", "limit");
    // The plugin does not merge a format's settings with its defaults.
    return own === undefined || at(own, "enable") === true
      ? { file: textAt(own, "output") ?? usual, format, limit }
      : [];
  });
  return (_, path, terms) => {
    const ofTerms = Object.entries(terms).flatMap(([kind, names]) => {
      const folder = at(config, "feed", `${kind}_dir`) ?? kind;
      return folder ? names.map((name) => [`${folder}/${name.trim().toLowerCase()}/`, name]) : [];
    });
    return [["", ""], ...ofTerms].flatMap(([folder, title = ""]) =>
      outputs.map(({ file, format, limit }) => feed(folder + file, format, title, encode(siteUrl + path), limit)),
    );
  };
}

/** What the blog's feed plugin writes. */
export async function openFeeds(parts: FeedParts): Promise<FeedsOf> {
  const [packages] = await readThemeFiles(parts.blogFiles, ["package.json"]);
  const rangeOf = (name: string) => textAt(packages, "dependencies", name) ?? textAt(packages, "devDependencies", name);
  const range = rangeOf("hexo-generator-feed");
  if (parts.hasRulesOf03 && !range && rangeOf("hexo-feed")) return ofHexoFeed(parts);
  return ofGeneratorFeed(parts, Number(/\d+/.exec(range ?? "")?.[0]) >= 4);
}

/** What hexo-generator-feed writes. */
async function ofGeneratorFeed(parts: FeedParts, isVersion4: boolean): Promise<FeedsOf> {
  const { blogFiles, config, siteUrl, problems } = parts;
  const limit = at(config, "feed", "limit") === undefined ? 20 : numberAt(config, "feed", "limit");
  // Version 4 has no templates.
  const templates = isVersion4 ? [] : textsAt(config, "feed", "template").map((path) => posix.normalize(path));
  const texts = await blogFiles.read(templates);

  const feeds = readOutputs(parts, isVersion4).map((output, index) => {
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
