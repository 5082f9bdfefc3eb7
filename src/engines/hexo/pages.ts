import { hash } from "node:crypto";
import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import { asBoolean } from "../../content/fields.js";
import type { Table } from "../../content/front-matter/field.js";
import { warning } from "../../content/problems.js";
import type { ReadPage } from "../../content/reading.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import { hexoSlug } from "../../content/slug.js";
import { at, listAt, tableAt, tableOf, textAt, textsAt } from "../data.js";
import { dateOf, lineOf, monthFirst, strftime } from "../dates.js";
import { list, periodTitle } from "../listings.js";
import { addressOf, withoutExtension } from "../paths.js";
import { abbrlinkOf } from "./abbrlink.js";
import type { FeedsOf } from "./feeds.js";
import { languagesOf } from "./languages.js";

const DATE_TOKENS = {
  year: "%Y",
  month: "%m",
  day: "%d",
  i_month: "%-m",
  i_day: "%-d",
  hour: "%H",
  minute: "%M",
  second: "%S",
};
const SEGMENTS = new Map([
  ["year", "\\d{4}"],
  ["month", "\\d\\d"],
  ["day", "\\d\\d"],
  ["i_month", "\\d\\d?"],
  ["i_day", "\\d\\d?"],
  ["hash", "[0-9a-f]{12}"],
]);
const TOKEN = /:(\w*[^_\W])/g;
const ABBRLINK = `Inkhook can now compute the \`abbrlink\` of this post, but an upgrade moves no address; to move it, ${SWITCH_TO_0_3}`;

/** What `new_post_name` finds in a post's path. */
function parseName(pattern: string, path: string): Record<string, string> {
  const tokens = [...pattern.matchAll(TOKEN)].map(([, token = ""]) => token);
  const source = withoutExtension(pattern)
    .replace(/[.*+?^$()|[\]\\]/g, "\\$&")
    .replace(TOKEN, (_, token: string) => `(${SEGMENTS.get(token) ?? ".+?"})`);
  const match = new RegExp(`^${source}$`, "s").exec(path);
  return { title: hexoSlug(path), ...(match && Object.fromEntries(tokens.map((token, at) => [token, match[at + 1]]))) };
}

/** Each is a path through the categories. A flat list is one such path. */
function categoryPaths(data: Table): string[][] {
  const written = listAt(data.categories ?? data.category);
  return (written.some(Array.isArray) ? written : [written])
    .map((path) => textsAt(path))
    .filter((path) => path.length > 0);
}

export function createPageReader(config: Table, zone: string, feedsOf: FeedsOf, hasRulesOf03: boolean): ReadPage {
  function slugOf(name: string, map: string): string {
    const slug = hexoSlug(textAt(config, map, name) ?? name);
    return config.filename_case === 1 ? slug.toLowerCase() : config.filename_case === 2 ? slug.toUpperCase() : slug;
  }
  const categorySlug = (path: string[]) => path.map((name) => slugOf(name, "category_map")).join("/");

  function listsOf(date: Moment, tags: string[], categories: string[][]): Listing[] {
    const isOn = (period: string, usual: boolean) => at(config, "archive_generator", period) ?? usual;
    const periods = [
      ["year", "%Y", isOn("yearly", true)],
      ["month", "%Y/%m", isOn("monthly", true)],
      ["day", "%Y/%m/%d", isOn("daily", false)],
    ] as const;
    const home = textAt(config, "index_generator", "path");
    return [
      ...(home && home !== "/" ? [list(`${home}/`, "")] : []),
      ...periods.flatMap(([period, format, isMade]) =>
        isMade ? list(`${config.archive_dir}/${strftime(date, format)}/`, periodTitle(date, period)) : [],
      ),
      ...tags.map((name) => list(`${config.tag_dir}/${slugOf(name, "tag_map")}/`, name)),
      ...categories.flatMap((path) =>
        path.map((name, at) => list(`${config.category_dir}/${categorySlug(path.slice(0, at + 1))}/`, name)),
      ),
    ];
  }

  const languages = languagesOf(config);

  /** A page that names no language has that of its address's first folder, if the site lists it. */
  function languageOf(data: Table, url: string) {
    const inFolder = languages.find((tag) => url.startsWith(`/${tag}/`));
    const language = textAt(data, "lang") ?? textAt(data, "language") ?? inFolder;
    return {
      ...(language && { language }),
      ...(languages.length > 1 && { translationKey: inFolder ? url.slice(inFolder.length + 1) : url }),
    };
  }

  /** Without the endings that `pretty_urls` takes off. */
  const pretty = (path: string) => {
    const short = at(config, "pretty_urls", "trailing_index") === false ? path.replace(/index\.html$/, "") : path;
    return at(config, "pretty_urls", "trailing_html") === false && !short.endsWith("index.html")
      ? short.replace(/\.html$/, "")
      : short;
  };

  return (page, findings) => {
    const { inner } = page.place;
    const data = tableOf(page.fields);
    const [, folder, below = ""] = /^_(posts|drafts)\/(.*)$/s.exec(inner) ?? [];
    const own = textAt(data, "permalink");
    const written = dateOf(monthFirst(data.date), zone, findings, lineOf(page, "date"));
    const shared = { aliases: textsAt(data, "alias").map(addressOf), guid: null };
    if (!folder) {
      const path = own
        ? own + (own.endsWith("/") || posix.extname(own) ? "" : ".html")
        : `${withoutExtension(inner)}.html`;
      const isList = /^(?:tags?|categor(?:y|ies)|archives?)$/.test(
        textAt(data, "type") ?? textAt(data, "layout") ?? "",
      );
      const draft = asBoolean(data.published) === false;
      return {
        ...shared,
        ...languageOf(data, addressOf(pretty(path))),
        kind: "page",
        url: addressOf(pretty(path)),
        date: written,
        draft,
        opensAt: 0,
        labels: [],
        ...(isList && { lists: {} }),
      };
    }

    const {
      title: slug = "",
      year,
      month,
      day,
      i_month,
      i_day,
      hash: _,
      ...named
    } = parseName(String(config.new_post_name), withoutExtension(below));
    const dated =
      written ?? (year && (day ?? i_day) ? dateOf(`${year}-${month ?? i_month}-${day ?? i_day}`, zone) : null);
    const date = dated ?? (dateOf(page.firstSeen, zone) as Moment);
    const tags = textsAt(data.tags ?? data.tag);
    const categories = categoryPaths(data);
    const lacksAbbrlink = !own && String(config.permalink).includes(":abbrlink") && !textAt(data, "abbrlink");
    const title = lacksAbbrlink ? textAt(data, "title") : undefined;
    if (title && !hasRulesOf03) findings.push(warning(1, ABBRLINK));
    function pathAt(moment: Moment): string {
      const values: Table = {
        ...tableAt(config, "permalink_defaults"),
        ...data,
        ...named,
        ...(title && hasRulesOf03 && { abbrlink: abbrlinkOf(title, config) }),
        ...Object.fromEntries(Object.entries(DATE_TOKENS).map(([token, format]) => [token, strftime(moment, format)])),
        title: slug,
        slug,
        name: posix.basename(slug),
        post_title: hexoSlug(page.title ?? "").toLowerCase(),
        hash: hash("sha1", `${slug}${Math.floor(moment.time / 1000)}`).slice(0, 12),
        timestamp: Math.floor(moment.time / 1000),
        category: categorySlug(categories.at(-1) ?? []) || (config.default_category ?? ""),
      };
      // A plugin may add a key to a new post. If it is missing, the slug keeps the address unique.
      const path =
        own ?? String(config.permalink).replace(TOKEN, (__, token: string) => textAt(values, token) ?? hexoSlug(slug));
      return config.post_asset_folder === true && !/(?:\/|\.html)$/.test(path) ? `${path}/` : path;
    }
    const path = pathAt(date);
    const url = addressOf(pretty(path).replaceAll("%", own ? "%" : "%25"));
    const feeds = feedsOf({ ...data, date: new Date(date.time) }, posix.join("/", pretty(path)), {
      tag: tags,
      category: categories.flat(),
    });
    // Hexo's dates follow the build machine's time zone, which is UTC on a build service.
    const inUtc = addressOf(pretty(pathAt({ ...date, iso: new Date(date.time).toISOString() })));
    return {
      ...shared,
      ...languageOf({ ...named, ...data }, url),
      kind: "post",
      url,
      aliases: [...shared.aliases, inUtc],
      date,
      draft: folder === "drafts" || data.published === null || asBoolean(data.published) === false,
      opensAt: dated && config.future !== true ? dated.time : 0,
      labels: [...tags, ...categories.flat()],
      // The theme Fluid leaves such a post out of every list.
      ...(hasRulesOf03 && asBoolean(data.hide) === true && { unlisted: true }),
      engineId: feeds[0]?.id,
      listings: [...feeds, ...listsOf(date, tags, categories)],
      ...(config.post_asset_folder === true && {
        bundle: { folder: `${withoutExtension(inner)}/`, url: addressOf(`${path.replace(/\.html?$/, "")}/`) },
      }),
    };
  };
}
