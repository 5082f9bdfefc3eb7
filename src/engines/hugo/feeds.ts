import type { FeedFormat } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import type { Problem } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { at, listAt, numberAt, tableAt, textAt, textsAt } from "../data.js";
import { feedFormatOf } from "../feed-text.js";
import type { PageChoice } from "./feed-pages.js";
import { type Item, readFeedTemplate } from "./feed-template.js";

export interface HugoFeed {
  /** Below its list's folder. */
  file: string;
  format: FeedFormat;
  limit: number | undefined;
  choice: PageChoice;
  idOf(item: Item): string;
}

export type ListKind = "home" | "section" | "term";

/** What the RSS templates of themes do, for a theme that is a module or a submodule and so cannot be read. */
const THEMES: [name: RegExp, choice: PageChoice][] = [
  [
    /papermod/i,
    {
      base: "pages",
      exclusions: [
        ["hiddeninrss", "true"],
        ["layout", "search"],
        ["layout", "archives"],
      ],
    },
  ],
  [/(?:^|theme-)stack\b/i, { base: "posts", exclusions: [] }],
];
const EVERY_PAGE: PageChoice = { base: "pages", exclusions: [] };

/** The feeds of each kind of list, from the output formats and from the templates of the site and its themes. */
export async function openFeeds(
  blogFiles: BlogFiles,
  config: Table,
  problems: Problem[],
): Promise<Record<ListKind, HugoFeed[]>> {
  const modules = listAt(config, "module", "imports").flatMap((module) => textAt(module, "path") ?? []);
  const themes = [...textsAt(config, "theme"), ...modules];
  const ofTheme = THEMES.find(([name]) => themes.some((theme) => name.test(theme)))?.[1];
  const folders = [
    textAt(config, "layoutdir") ?? "layouts",
    ...themes.flatMap((theme) => [`themes/${theme}/layouts`, `_vendor/${theme}/layouts`]),
  ];
  const templates = new Map<string, ReturnType<typeof readFeedTemplate>>();

  async function feedsOf(kind: ListKind): Promise<HugoFeed[]> {
    const written = at(config, "outputs", kind) ?? (kind === "term" ? at(config, "outputs", "taxonomy") : undefined);
    const isOff = textsAt(config, "disablekinds").some((name) => name.toLowerCase() === "rss");
    const names = (written === undefined ? ["rss"] : textsAt(written)).map((name) => name.toLowerCase());
    const feeds: HugoFeed[] = [];
    for (const name of names.filter((format) => format !== "html" && !(isOff && format === "rss"))) {
      const own = tableAt(config, "outputformats", name);
      const type =
        textAt(own, "mediatype")?.toLowerCase() ?? (name === "json" ? "application/json" : "application/rss+xml");
      const suffix = textsAt(config, "mediatypes", type, "suffixes")[0] ?? (type.endsWith("json") ? "json" : "xml");
      const stems = [
        ...{ home: ["index", "home"], section: ["section"], term: ["term", "taxonomy"] }[kind],
        "",
        "list",
      ];
      const files = stems.flatMap((stem) =>
        stem ? [`${stem}.${name}.${suffix}`, `${stem}.${suffix}`] : `${name}.${suffix}`,
      );
      const path = files
        .flatMap((file) => folders.flatMap((folder) => [`${folder}/${file}`, `${folder}/_default/${file}`]))
        .find(blogFiles.has);
      const template = path && (await blogFiles.read([path])).get(path);
      const format =
        (template ? feedFormatOf(template) : undefined) ??
        (type.includes("atom") ? "atom" : name === "rss" ? "rss" : undefined);
      if (!format) continue;
      if (path && !templates.has(path))
        templates.set(path, readFeedTemplate(path, template ?? "", format, config, problems));
      const {
        limit,
        idOf = (item: Item) => item.permalink,
        choice = (name === "rss" && ofTheme) || EVERY_PAGE,
      } = templates.get(path ?? "") ?? {};
      feeds.push({
        file: `${textAt(own, "path") ?? ""}/${textAt(own, "basename") ?? "index"}.${suffix}`,
        format,
        limit: numberAt(config, "services", "rss", "limit") ?? numberAt(config, "rsslimit") ?? limit,
        choice,
        idOf,
      });
    }
    return feeds;
  }

  return { home: await feedsOf("home"), section: await feedsOf("section"), term: await feedsOf("term") };
}
