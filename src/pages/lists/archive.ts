import { LIST_PATHS, PERIOD_PATH } from "../../content/routes.js";
import type { Edition } from "../edition.js";
import type { EntryView } from "../entries/view.js";
import { formatDate } from "../theme/dates.js";
import { wordsOf } from "../theme/words.js";
import { type Home, inLanguage } from "../translations.js";
import type { ListKind } from "./list.js";

/** Past this many posts, the archive lists only the newest, and links to the rest by year. */
const MAX_ARCHIVED = 1000;

/** Each `YYYY` and `YYYY-MM` that has a post in this language, newest first. */
const periodsOf = (edition: Edition, home: Home) =>
  edition.remember(
    `periods ${home.path}`,
    () => new Set(edition.catalog.months(home.path).flatMap((month) => [month.slice(0, 4), month])),
  );

const isYear = (period: string) => period.length === 4;

const periodPath = (home: Home, period: string) => `${home.path}${period.replace("-", "/")}/`;

function grouped(edition: Edition, home: Home, entries: EntryView[], by: "year" | "month") {
  const groups = new Map<string, EntryView[]>();
  for (const entry of entries) {
    const period = entry.date?.slice(0, by === "year" ? 4 : 7) ?? "";
    const group = groups.get(period) ?? [];
    groups.set(period, group);
    group.push(entry);
  }
  return [...groups].map(([period, members]) => ({
    title: by === "year" ? period : formatDate(home.language, period, "month_name"),
    url: edition.href(periodPath(home, period)),
    entries: members,
  }));
}

export const archive: ListKind = {
  isInSitemap: true,
  paths: (_, home) => [inLanguage(home.path, LIST_PATHS.archive)],
  at({ edition, path, home, inner, entry }) {
    if (inner !== LIST_PATHS.archive || (home.path !== "/" && periodsOf(edition, home).size === 0)) return undefined;
    const yearView = (year: string) => ({ title: year, url: edition.href(periodPath(home, year)) });
    return {
      path,
      home,
      title: wordsOf(edition, home.language).archive,
      selection: { kind: "post", home: home.path, limit: MAX_ARCHIVED },
      intro: entry,
      feeds: [],
      template: "archive.njk",
      context: (entries) => ({
        years: [...periodsOf(edition, home)].filter(isYear).map(yearView),
        groups: grouped(edition, home, entries, "year"),
      }),
    };
  },
};

/** Years and months. An entry at one of their addresses keeps it. */
export const periods: ListKind = {
  paths: (edition, home) => [...periodsOf(edition, home)].map((period) => periodPath(home, period)),
  at({ edition, path, home, inner, entry }) {
    const period = PERIOD_PATH.test(inner) && inner.slice(1, -1).replace("/", "-");
    if (!period || entry || !periodsOf(edition, home).has(period)) return undefined;
    return {
      path,
      home,
      title: isYear(period) ? period : formatDate(home.language, period, "month"),
      selection: { kind: "post", home: home.path, period },
      feeds: [],
      template: "archive.njk",
      context: (entries) => ({
        years: [],
        groups: isYear(period) ? grouped(edition, home, entries, "month") : [{ title: null, url: null, entries }],
      }),
    };
  },
};
