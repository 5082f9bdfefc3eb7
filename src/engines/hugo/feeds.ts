import { hash } from "node:crypto";
import type { Moment } from "../../content/dates.js";
import type { FeedFormat } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import type { Problem } from "../../content/problems.js";
import { at, numberAt, tableAt, textAt, textsAt } from "../data.js";
import { goFormat } from "../dates.js";
import { feedFormatOf, firstIdIn, idsInDoubt } from "../listings.js";
import type { Repository } from "../repository.js";

export interface Item {
  permalink: string;
  relPermalink: string;
  baseUrl: string;
  /** Its path in the content folder. */
  inner: string;
  date: Moment | null;
  data: Table;
}

export interface HugoFeed {
  /** Below its list's folder. */
  file: string;
  format: FeedFormat;
  limit: number | undefined;
  /** Set where a template of the site's own chooses the items: the sections that it names, if any. */
  sections?: string[];
  idOf(item: Item): string;
}

export type ListKind = "home" | "section" | "term";

const SAMPLE: Item = { permalink: "a", relPermalink: "a", baseUrl: "a", inner: "a", date: null, data: {} };

/** One Go template expression, of the few that ids are made of. Undefined for any other. */
function expressionValue(expression: string, item: Item): string | undefined {
  const [first = "", ...filters] = expression
    .replace(/^\((.*)\)$/, "$1")
    .split("|")
    .map((part) => part.trim());
  const operand = (text: string): string | undefined => {
    const name = text.replace(/^\$\w*(?=\.)/, "");
    const [, either, or] = /^or (\S+) (\S+)$/.exec(name) ?? [];
    const [, other, preferred] = /^default (\S+) (\S+)$/.exec(name) ?? [];
    if (either ?? preferred) return operand(either ?? preferred ?? "") || operand(or ?? other ?? "");
    const key = /^\.Params\.(\w+)$|^\.Param "(\w+)"$/.exec(name)?.slice(1).find(Boolean);
    if (key) return textAt(item.data, key.toLowerCase()) ?? "";
    const layout = /^\.(?:Publish)?Date\.Format "([^"]*)"$/.exec(name)?.[1];
    if (layout) return item.date ? goFormat(item.date, layout) : "";
    if (/^(?:\.Site|site)\.BaseURL$/.test(name)) return item.baseUrl;
    if (/^(?:\.File)?\.UniqueID$/.test(name)) return hash("md5", item.inner);
    return { ".Permalink": item.permalink, ".RelPermalink": item.relPermalink, ".URL": item.relPermalink }[name];
  };
  return filters.reduce((value, filter) => {
    if (value === undefined || /^(?:safe\w+|html|jsonify|transform\.XMLEscape)$/.test(filter)) return value;
    if (filter === "absURL") return URL.parse(value, item.baseUrl)?.href;
    if (filter.startsWith("default ")) return value || operand(filter.slice("default ".length));
    return /^(?:md5|sha1|sha256)$/.test(filter) ? hash(filter, value) : undefined;
  }, operand(first));
}

function evaluate(template: string, item: Item): string | undefined {
  const bare = template.replace(/\s*\{\{-\s*|\{\{\s*/g, "{{").replace(/\s*-\}\}\s*|\s*\}\}/g, "}}");
  const chosen = bare.replace(
    /\{\{(?:with|if) ([^{}]+)\}\}(.*?)(?:\{\{else\}\}(.*?))?\{\{end\}\}/gs,
    (whole, test: string, then: string, otherwise = "") => {
      const value = expressionValue(test, item);
      return value === undefined ? whole : value ? then.replace(/\{\{\.(?=[}\s])/g, () => `{{${test}`) : otherwise;
    },
  );
  const parts = chosen.split(/\{\{(.*?)\}\}/s).map((part, at) => (at % 2 === 0 ? part : expressionValue(part, item)));
  return parts.includes(undefined)
    ? undefined
    : parts
        .join("")
        .replace(/<[^<>]*>/g, "")
        .trim();
}

/** The part of a template that writes an item's id, with the condition around it if it chooses between two. */
function idTemplateIn(template: string): string | undefined {
  const choice =
    /\{\{-?\s*(?:if|with) [^{}]*\}\}\s*<(guid|id)\b[^\n]*<\/\1>\s*\{\{-?\s*else\s*-?\}\}\s*<\1\b[^\n]*<\/\1>\s*\{\{-?\s*end\s*-?\}\}/;
  const inJson = /"items".*?"id"\s*:\s*"?(\{\{.*?\}\})/s;
  return (
    choice.exec(template)?.[0] ?? (feedFormatOf(template) === "json" ? inJson.exec(template)?.[1] : firstIdIn(template))
  );
}

/** The feeds of each kind of list, from the output formats and from the templates of the site and its themes. */
export async function openFeeds(
  repository: Repository,
  config: Table,
  problems: Problem[],
): Promise<Record<ListKind, HugoFeed[]>> {
  const folders = [
    textAt(config, "layoutdir") ?? "layouts",
    ...textsAt(config, "theme").map((theme) => `themes/${theme}/layouts`),
  ];
  const doubted = new Set<string>();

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
        .find(repository.has);
      const template = path && (await repository.read([path])).get(path);
      const format =
        (template ? feedFormatOf(template) : undefined) ??
        (type.includes("atom") ? "atom" : name === "rss" ? "rss" : undefined);
      if (!format) continue;
      const idTemplate = (template && idTemplateIn(template)) ?? "";
      if (path && !evaluate(idTemplate, SAMPLE)) doubted.add(path);
      const sections = [...(template ?? "").matchAll(/"(?:Section|Type)"\s+(?:"(?:==?|eq)"\s+)?"(\w[\w-]{2,})"/g)].map(
        ([, section = ""]) => section,
      );
      feeds.push({
        file: `${textAt(own, "path") ?? ""}/${textAt(own, "basename") ?? "index"}.${suffix}`,
        format,
        limit:
          numberAt(config, "services", "rss", "limit") ??
          numberAt(config, "rsslimit") ??
          numberAt(/\bfirst (\d+)/.exec(template ?? "")?.[1]),
        ...(path && { sections }),
        idOf: (item) => (idTemplate && evaluate(idTemplate, item)) || item.permalink,
      });
    }
    return feeds;
  }

  const feeds = { home: await feedsOf("home"), section: await feedsOf("section"), term: await feedsOf("term") };
  problems.push(...[...doubted].map(idsInDoubt));
  return feeds;
}
