import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import { isTable, type Table } from "../../content/front-matter/field.js";
import { at, tableAt, textAt } from "../data.js";
import { clockOf, goFormat } from "../dates.js";
import { addressOf, globs } from "../paths.js";
import type { Language } from "./config.js";

export type PageKind = "page" | "section" | "term" | "taxonomy";

/** The inputs of a page's address. */
export interface Naming {
  kind: PageKind;
  language: Language;
  /** The folders above it, or for a list its own. */
  folder: string;
  /** Its file's name, or its bundle's. */
  name: string;
  /** The folders of the section that holds it. */
  sections: string[];
  title: string;
  slug?: string | undefined;
  url?: string | undefined;
  date?: Moment | null;
}

const YEAR_ONE: Moment = { iso: "0001-01-01T00:00:00Z", time: 0 };

/** Removes the characters that Hugo forbids in paths, and replaces spaces with hyphens. */
export function sanitise(text: string, config: Table): string {
  const kept = text
    .replace(/[^\p{L}\p{Nd}\p{M}\s./\\_#+~@%-]|%(?![0-9a-f]{2})/giu, "")
    .trim()
    .replace(/\s*-\s*|\s+/g, "-");
  const plain =
    config.removepathaccents === true
      ? kept
          .normalize("NFD")
          .replace(/\p{Mn}/gu, "")
          .normalize()
      : kept;
  return config.disablepathtolower === true ? plain : plain.toLowerCase();
}

/** A file's path or a term, as Hugo has it before it makes an address of it. */
export const normalised = (path: string, { hyphenatesSpaces, config }: Language): string =>
  hyphenatesSpaces && config.disablepathtolower !== true ? path.replaceAll(" ", "-") : path;

function patternFor({ kind, language: { config }, folder, name }: Naming): string | undefined {
  const section = folder.split("/", 1)[0]?.toLowerCase() ?? "";
  if (Array.isArray(config.permalinks)) {
    const path = `/${folder}${kind === "page" ? name : ""}`.replace(/\/$/, "").toLowerCase();
    const fits = (pattern: string | undefined, value: string) => !pattern || globs([pattern])(value);
    return textAt(
      config.permalinks.find(
        (rule) => fits(textAt(rule, "target", "kind"), kind) && fits(textAt(rule, "target", "path"), path),
      ),
      "pattern",
    );
  }
  const general = kind === "page" || kind === "term" ? Object.entries(tableAt(config, "permalinks")) : [];
  const patterns = [...Object.entries(tableAt(config, "permalinks", kind)), ...general];
  return textAt(patterns.find(([key, value]) => !isTable(value) && key.replace(/^[ /]+|[ /]+$/g, "") === section)?.[1]);
}

function slice(items: string[], range: string): string[] {
  const [from = "", to] = range.replaceAll("last", String(items.length - 1)).split(":");
  return to === undefined
    ? items.slice(Number(from), Number(from) + 1)
    : items.slice(Number(from), to ? Number(to) : undefined);
}

function expand(pattern: string, { kind, language, name, sections, title, slug, date }: Naming): string {
  const clock = clockOf(date ?? YEAR_ONE);
  const urlize = (text: string) => sanitise(text, language.config);
  const values: Record<string, () => string | number | null> = {
    year: () => clock.year,
    month: () => clock.toFormat("MM"),
    monthname: () => clock.monthLong,
    day: () => clock.toFormat("dd"),
    weekday: () => clock.weekday % 7,
    weekdayname: () => clock.weekdayLong,
    yearday: () => clock.ordinal,
    section: () => normalised(sections[0] ?? "", language),
    sectionslug: () => sections[0] ?? "",
    title: () => urlize(title),
    slug: () => urlize(slug ?? title),
    filename: () => (kind === "page" ? urlize(name) : ""),
    slugorfilename: () => urlize(slug ?? (kind === "page" ? name : "")),
    contentbasename: () => urlize(name),
    slugorcontentbasename: () => urlize(slug ?? name),
  };
  return pattern.replace(/\\:|:(\w+)(?:\[(.+?)\])?/g, (_, token?: string, range = ":") => {
    if (!token) return ":";
    if (token === "sections" || token === "sectionslugs") return normalised(slice(sections, range).join("/"), language);
    return String(Object.hasOwn(values, token) ? values[token]?.() : goFormat(date ?? YEAR_ONE, token));
  });
}

/** A page's address. Its feed and its bundle's files are under `folder`. */
export function addressFor(naming: Naming): { url: string; folder: string } {
  const { kind, language, folder, name, slug, sections } = naming;
  const { prefix, config } = language;
  if (naming.url) {
    const own = naming.url.includes(":") ? expand(naming.url, naming) : naming.url;
    const url = addressOf(`${own.startsWith("/") ? "" : prefix}/${own}${own.includes(".") ? "" : "/"}`);
    return { url, folder: url.endsWith("/") ? url : posix.join(posix.dirname(url), "/") };
  }
  const pattern = patternFor(naming);
  // Hugo unescapes what a pattern gives as if it were a query.
  const path = pattern
    ? expand(pattern, naming).replaceAll("+", " ")
    : normalised(folder, language) + (kind === "page" ? (slug ?? normalised(name, language)) : "");
  const trimmed = language.hyphenatesSpaces ? path.replace(/ +\/?$/, "") : path;
  const asFolder = addressOf(`${prefix}/${sanitise(`${trimmed}/`, config)}`);
  const isUgly = config.uglyurls === true || at(config, "uglyurls", sections[0]?.toLowerCase() ?? "") === true;
  return {
    url:
      isUgly && path !== "" && kind !== "section" && kind !== "taxonomy" ? `${asFolder.slice(0, -1)}.html` : asFolder,
    folder: asFolder,
  };
}
