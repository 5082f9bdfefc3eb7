import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { entryView } from "../entries/view.js";
import { type Found, htmlReply } from "../reply.js";
import { type PageFacts, renderPage } from "../theme/render-page.js";
import { dateFormatter } from "../theme/templates.js";
import { vocabularyOf, wordsOf } from "../theme/words.js";
import { homeAt, homesOf } from "../translations.js";
import { LINES_PER_PAGE, pagePath, paginate } from "./pagination.js";
import { tagsOf } from "./tags.js";

/** Past this many posts, /archive/ lists only the newest, and leads to the rest by year and month. */
const MOST_ARCHIVED = 1000;

export const monthsOf = (edition: Edition) => edition.remember("months", edition.catalog.months);

const datesOf = (edition: Edition) => edition.remember("dates", () => dateFormatter(edition.settings.language));

/** A list, under the author's own page for that address if there is one. */
export function listPage(edition: Edition, template: string, facts: PageFacts, context: object) {
  const own = facts.path === null ? undefined : edition.catalog.entryNear(facts.path);
  const intro = own?.url === facts.path ? entryView(edition, own, "page") : null;
  return htmlReply(renderPage(edition, template, facts, { intro, ...context }));
}

/** `path` is `/`, or the home page of another language. */
export function home(edition: Edition, path: string, number: number): Found | undefined {
  const { per_page: perPage, title } = edition.settings;
  const language = homeAt(edition, path)?.language;
  const list = language ? paginate(edition, path, { kind: "post", home: path }, perPage, number) : undefined;
  const facts = {
    title: number === 1 ? null : vocabularyOf(edition, language).phrase("page_number", number),
    path: pagePath(path, number),
    data: { "@context": "https://schema.org", "@type": "Blog", name: title, url: edition.absolute(path) },
    language,
    home: path,
    translations: number === 1 ? homesOf(edition) : [],
  };
  return list && (() => listPage(edition, "home.njk", facts, list()));
}

function grouped(edition: Edition, entries: CatalogEntry[], by: "year" | "month") {
  const format = datesOf(edition);
  const groups = new Map<string, ReturnType<typeof entryView>[]>();
  for (const entry of entries) {
    const key = entry.date?.iso.slice(0, by === "year" ? 4 : 7) ?? "";
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(entryView(edition, entry));
  }
  return [...groups].map(([key, views]) => ({
    title: by === "year" ? key : format(key, "month_name"),
    url: periodHref(edition, key),
    entries: views,
  }));
}

const periodHref = (edition: Edition, period: string) => edition.href(`/${period.replace("-", "/")}/`);

export function archive(edition: Edition): Found {
  return () => {
    const years = [...new Set(monthsOf(edition).map(({ month }) => month.slice(0, 4)))].map((year) => ({
      title: year,
      url: periodHref(edition, year),
    }));
    const groups = grouped(edition, edition.catalog.list({ kind: "post", limit: MOST_ARCHIVED }), "year");
    return listPage(edition, "archive.njk", { title: wordsOf(edition).archive, path: "/archive/" }, { years, groups });
  };
}

/** `period` is `YYYY` or `YYYY-MM`. */
export function periodArchive(edition: Edition, period: string): Found | undefined {
  if (!monthsOf(edition).some(({ month }) => month.startsWith(period))) return undefined;
  return () => {
    const entries = edition.catalog.list({ kind: "post", period });
    const isYear = period.length === 4;
    const groups = isYear
      ? grouped(edition, entries, "month")
      : [{ title: null, url: null, entries: entries.map((entry) => entryView(edition, entry)) }];
    const title = isYear ? period : datesOf(edition)(period, "month");
    return htmlReply(
      renderPage(edition, "archive.njk", { title, path: `/${period.replace("-", "/")}/` }, { years: [], groups }),
    );
  };
}

export function allTags(edition: Edition): Found {
  return () => {
    const tags = [...tagsOf(edition).values()].map(({ name, slug, count }) => ({
      name,
      count,
      url: edition.href(`/tags/${slug}/`),
    }));
    return listPage(edition, "tags.njk", { title: wordsOf(edition).tags, path: "/tags/" }, { tags });
  };
}

export function tagged(edition: Edition, slug: string, number: number): Found | undefined {
  const tag = tagsOf(edition).get(slug);
  const first = `/tags/${slug}/`;
  const list = tag && paginate(edition, first, { tag: slug }, LINES_PER_PAGE, number);
  const facts = { title: tag?.name ?? "", path: pagePath(first, number), feed: `${first}feed.xml` };
  return list && (() => htmlReply(renderPage(edition, "tag.njk", facts, { tag, ...list() })));
}

export function collection(edition: Edition, kind: "project" | "show"): Found {
  const name = kind === "project" ? "projects" : "podcasts";
  return () => {
    const entries = edition.catalog.list({ kind });
    // Undated ones come last, in the order of their names.
    const ordered = [...entries.filter(({ date }) => date), ...entries.filter(({ date }) => !date).reverse()];
    const facts = { title: wordsOf(edition)[name], path: `/${name}/` };
    return listPage(edition, `${name}.njk`, facts, { entries: ordered.map((entry) => entryView(edition, entry)) });
  };
}

/** In the language of the home page that the address lies under. */
export function missing(edition: Edition, status: 404 | 410, address = "/") {
  const { language, path: home = "/" } = homesOf(edition).findLast(({ path }) => address.startsWith(path)) ?? {};
  return edition.remember(`missing ${status} ${home}`, () => {
    const words = wordsOf(edition, language);
    const entries = edition.catalog.list({ kind: "post", home, limit: 5 }).map((entry) => entryView(edition, entry));
    const title = status === 410 ? words.gone : words.not_found;
    return htmlReply(
      renderPage(edition, "404.njk", { title, path: null, language, home }, { status, entries }),
      status,
    );
  });
}
