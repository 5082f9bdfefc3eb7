import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Table } from "../../content/front-matter/field.js";
import { merge, tableAt, textAt } from "../data.js";
import { foldersAbove } from "../paths.js";

/** The `config` of a production build, with the defaults of the theme's `[extra]`. */
export const configFor = (config: Table, themeConfig: Table): Table => ({
  default_language: "en",
  languages: {},
  taxonomies: [],
  ...config,
  extra: merge(tableAt(themeConfig, "extra"), tableAt(config, "extra")),
  mode: "build",
});

export interface PageFacts {
  /** The path below the content folder. */
  inner: string;
  url: string;
  baseUrl: string;
  lang: string;
  date: Moment | null;
}

/** What a template sees of a page or a section. */
export function pageVariable(data: Table, { inner, url, baseUrl, lang, date }: PageFacts): Table {
  const [year = null, month = null, day = null] = date?.iso.slice(0, 10).split("-").map(Number) ?? [];
  const isColocated = /(?:^|\/)_?index\.[^/]+$/.test(inner) && inner.includes("/");
  return {
    ...{ title: null, description: null, updated: null, draft: false, authors: [], extra: {}, taxonomies: {} },
    slug: posix.basename(url),
    ...data,
    ...{ date: textAt(data, "date") ?? date?.iso ?? null, year, month, day, lang },
    path: url,
    permalink: baseUrl + url,
    components: url.split("/").filter(Boolean),
    relative_path: inner,
    colocated_path: isColocated ? `${posix.dirname(inner)}/` : null,
    ancestors: foldersAbove(inner.replace(/(?:^|\/)_?index\.[^/]+$/, "")).map((folder) => `${folder}_index.md`),
  };
}
