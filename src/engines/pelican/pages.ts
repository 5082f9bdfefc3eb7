import { posix } from "node:path";
import type { Moment } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import { asList, asText } from "../../content/fields.js";
import type { Table, Value } from "../../content/front-matter/field.js";
import { warning } from "../../content/problems.js";
import type { ReadPage } from "../../content/reading.js";
import { transliterate } from "../../content/slug.js";
import { at, fieldsOf, listAt, numberAt, tableAt, tableOf, textAt, textsAt, withLowerKeys } from "../data.js";
import { dateOf, lineOf, monthFirst, strftime } from "../dates.js";
import { feed, list, periodTitle, xmlText } from "../listings.js";
import { addressOf, foreignRegExp, withoutExtension } from "../paths.js";

export interface PelicanSite {
  config: Table;
  siteUrl: string;
  zone: string;
  isPage(inner: string): boolean;
}

/** What `EXTRA_PATH_METADATA` gives a file and the folders above it. */
export function extraMetadata(config: Table, inner: string): Table {
  const rules = Object.entries(tableAt(config, "EXTRA_PATH_METADATA")).filter(
    ([path]) => inner === path || inner.startsWith(path.replace(/\/?$/, "/")),
  );
  return Object.assign({}, ...rules.sort().map(([, values]) => values));
}

/** Python's `str.format`, for names, dates and numbers. */
export function format(pattern: string, values: Record<string, Value | undefined>, date?: Moment | null): string {
  return pattern.replace(/\{(\w+)(?:\.(\w+))?(?::([^{}]*))?\}|%s/g, (_, name = "slug", part?: string, style = "") => {
    if (name !== "date") return textAt(values[name]) ?? "";
    const ofPart = { year: "%Y", month: "%-m", day: "%-d" }[part ?? ""];
    if (!date) return "";
    return ofPart ? strftime(date, ofPart).padStart(Number.parseInt(style, 10) || 0, "0") : strftime(date, style);
  });
}

export function createPageReader({ config, siteUrl, zone, isPage }: PelicanSite): ReadPage {
  const mainLanguage = String(config.DEFAULT_LANG).toLowerCase();
  const isNumbered = JSON.stringify(config.PAGINATION_PATTERNS ?? []).includes("{base_name}/{number}");

  function slugify(text: string, key = "SLUG"): string {
    const plain = xmlText(text).normalize("NFKC");
    const rules = listAt(config[`${key}_REGEX_SUBSTITUTIONS`] ?? config.SLUG_REGEX_SUBSTITUTIONS).map((rule) =>
      textsAt(rule),
    );
    const slug = rules.reduce(
      (result, [pattern = "", replacement = ""]) => {
        // Python's \w matches every script.
        const wide = foreignRegExp(
          pattern.replace(/(?<=\[[^\]]*)\\w/g, "\\p{L}\\p{N}_").replaceAll("\\s-]", "\\s\\-]"),
          "giu",
        );
        const usable = wide ?? foreignRegExp(pattern, "gi");
        return usable ? result.replace(usable, replacement.replace(/\\(\d)/g, "$$$1")) : result;
      },
      config.SLUGIFY_USE_UNICODE === true ? plain : transliterate(plain),
    );
    return (config.SLUGIFY_PRESERVE_CASE === true ? slug : slug.toLowerCase()).trim();
  }

  function fromPath(inner: string): Table {
    const groups = (key: string, text: string) =>
      foreignRegExp(`^(?:${textAt(config, key) ?? ""})`)?.exec(text)?.groups;
    const folder = config.USE_FOLDER_AS_CATEGORY === false ? "" : posix.basename(posix.dirname(`/${inner}`));
    const found = {
      ...(folder && { category: folder }),
      ...groups("PATH_METADATA", inner),
      ...groups("FILENAME_METADATA", withoutExtension(posix.basename(inner))),
    };
    return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined));
  }

  /** Returns the linked address if it serves the saved file, and otherwise that file's address. */
  function addressFrom(url: string, savedAs: string): string {
    const linked = addressOf(url);
    const saved = addressOf(savedAs);
    return [linked, `${linked}.html`].includes(saved) ? linked : saved;
  }

  function listingsOf(date: Moment, id: string, language: string, groups: [string, string[]][]): Listing[] {
    const feedsAt = (prefix: string, title: string, values: Table) =>
      (["atom", "rss"] as const).flatMap((kind) => {
        const placeholder = values.lang ? "{lang}" : "{slug}";
        const pattern = textAt(config, `${prefix}_${kind.toUpperCase()}`)?.replace("%s", placeholder);
        return pattern ? feed(format(pattern, values), kind, title, id, numberAt(config, "FEED_MAX_ITEMS")) : [];
      });
    const listAt = (prefix: string, title: string, values: Table) => {
      const saved = textAt(config, `${prefix}_SAVE_AS`);
      if (!saved) return [];
      const linked = textAt(config, `${prefix}_URL`) ?? saved;
      const first = list(addressFrom(format(linked, values, date), format(saved, values, date)), title);
      return [{ ...first, ...(isNumbered && { isNumbered }) }];
    };
    const ofOriginals = [
      ...feedsAt("FEED", "", {}),
      ...(textAt(config, "INDEX_SAVE_AS") === "index.html" && !isNumbered ? [] : listAt("INDEX", "", {})),
      ...(["year", "month", "day"] as const).flatMap((period) =>
        listAt(`${period.toUpperCase()}_ARCHIVE`, periodTitle(date, period), {}),
      ),
      ...groups.flatMap(([key, names]) =>
        names.flatMap((name) => [
          ...listAt(key, name, { name, slug: slugify(name, key) }),
          ...feedsAt(`${key}_FEED`, name, { name, slug: slugify(name, key) }),
        ]),
      ),
    ];
    return [
      ...feedsAt("FEED_ALL", "", {}),
      ...feedsAt("TRANSLATION_FEED", "", { lang: language }),
      ...(language === mainLanguage ? ofOriginals : []),
    ];
  }

  return (page, findings) => {
    const { inner } = page.place;
    const inherited = withLowerKeys({
      ...tableAt(config, "DEFAULT_METADATA"),
      category: config.DEFAULT_CATEGORY ?? null,
      ...extraMetadata(config, inner),
      ...fromPath(inner),
    });
    const data = {
      ...inherited,
      ...withLowerKeys(tableOf(page.fields.filter(({ value }) => value !== null && value !== ""))),
    };
    const kind = isPage(inner) ? "page" : "post";
    const title = asText(data.title);
    const fallback =
      config.DEFAULT_DATE === "fs"
        ? page.firstSeen
        : Array.isArray(config.DEFAULT_DATE)
          ? config.DEFAULT_DATE.slice(0, 3).join("-")
          : config.DEFAULT_DATE;
    const written = dateOf(monthFirst(data.date), zone, findings, lineOf(page, "date"));
    const date = written ?? (kind === "post" ? dateOf(fallback, zone) : null);
    const status = (textAt(data, "status") ?? "published").replace(/["']/g, "").toLowerCase();
    const isIncomplete = title === null || (kind === "post" && !date);
    const missing = title === null ? "Title" : "Date";
    if (isIncomplete && status === "published")
      findings.push(warning(1, `Pelican leaves out a ${kind} with no ${missing}, so this is a draft; give it one`));

    const language = (textAt(data, "lang") ?? mainLanguage).toLowerCase();
    const names = (value: Value | undefined) => asList(value ?? [], String(value).includes(";") ? /;/ : /,/);
    const authors = data.authors ? names(data.authors) : textsAt(data.author ?? config.AUTHOR);
    const tags = names(data.tags);
    const category = asText(data.category) ?? "";
    const slug =
      textAt(data, "slug") ??
      slugify(config.SLUGIFY_SOURCE === "basename" ? withoutExtension(posix.basename(inner)) : (title ?? ""));
    const values = {
      path: inner,
      ...data,
      slug,
      lang: language,
      author: slugify(authors[0] ?? "", "AUTHOR"),
      category: slugify(category, "CATEGORY"),
    };
    const prefix = `${kind === "post" ? "ARTICLE" : "PAGE"}${language === mainLanguage ? "" : "_LANG"}`;
    function setting(key: string): string {
      const pattern = textAt(config, `${prefix}_${key}`) ?? "";
      // Pelican stops at an unknown name, so on a blog that builds, a plugin supplies it.
      const unknown = [...pattern.matchAll(/\{(\w+)/g)].find(([, name = ""]) => name !== "date" && !(name in values));
      if (unknown && key === "SAVE_AS" && status === "published") {
        const message = `${prefix}_${key} uses {${unknown[1]}}, which this file does not set, so its address differs from the old site's; run \`inkhook adopt\`, or add that key to the file`;
        findings.push({ ...warning(1, message), endsWithAdoption: true });
      }
      return format(pattern, values, date);
    }
    const link = textAt(data, "url") ?? setting("URL");
    const savedAs = textAt(data, "save_as") ?? setting("SAVE_AS");
    const url = addressFrom(link, savedAs || link);
    const feedDomain = URL.parse(siteUrl);
    const id = `tag:${feedDomain?.hostname ?? "None"},${date?.iso.slice(0, 10)}:${posix.join(feedDomain?.pathname ?? "/", link)}`;
    const groups: [string, string[]][] = [
      ["CATEGORY", [category]],
      ["TAG", tags],
      ["AUTHOR", authors],
    ];
    return {
      kind,
      url,
      aliases: link === "" || /^https?:/.test(link) ? [] : [addressOf(link)],
      date: date ?? (kind === "post" ? dateOf(page.firstSeen, zone) : null),
      draft: isIncomplete || savedAs === "" || (status !== "published" && status !== "hidden"),
      opensAt: written && kind === "post" && at(config, "WITH_FUTURE_DATES") !== true ? written.time : 0,
      ...(status === "hidden" && { unlisted: true }),
      guid: null,
      labels: kind === "post" ? [...tags, ...(category === config.DEFAULT_CATEGORY ? [] : [category])] : tags,
      inherited: fieldsOf(inherited),
      translationKey: `${kind} ${slug}`,
      ...(kind === "post" && date && { engineId: id, listings: listingsOf(date, id, language, groups) }),
      ...(language !== mainLanguage && { language, home: `/${language}/` }),
    };
  };
}
