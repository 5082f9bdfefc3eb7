import { queryPhrases, waysToFind } from "../../content/search/query.js";
import { languageTerm, STEMMED_LANGUAGES, stemmedLanguage } from "../../content/search/stems.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { SearchQuery } from "../../db/search.js";
import type { Edition } from "../edition.js";
import { entryView, languageOf } from "../entries/view.js";
import { htmlResponse, type SiteResponse } from "../response.js";
import type { Route } from "../route.js";
import { pageLinks } from "../theme/page-links.js";
import { renderPage } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";
import { type Home, homeOf, homesOf, searchPath } from "../translations.js";
import { snippet } from "./snippet.js";

const PER_PAGE = 20;
const LAST_PAGE = 50;
const MAX_RESULTS = PER_PAGE * LAST_PAGE;

export const isSearchPath = (edition: Edition, path: string): boolean =>
  path === searchPath(homeOf(edition, path).path);

/** Searches one language, or all of them if that one has no match. `total` stops at one more than MAX_RESULTS. */
function search(edition: Edition, query: SearchQuery): { hits: CatalogEntry[]; total: number } {
  const hits = edition.search(query);
  // A page that is not full is the last one, so most searches need no second query.
  const isCounted = hits.length < query.limit && (hits.length > 0 || query.offset === 0);
  const total = isCounted
    ? query.offset + hits.length
    : edition.countMatches({ ...query, offset: 0, limit: MAX_RESULTS + 1 });
  const triesOthers = total === 0 && query.home !== null && homesOf(edition).length > 1;
  return triesOthers ? search(edition, { ...query, home: null }) : { hits, total };
}

function renderSearch(edition: Edition, home: Home, parameters: URLSearchParams): SiteResponse {
  const query = (parameters.get("q") ?? "")
    .slice(0, 200)
    .replace(/\p{Cc}/gu, " ")
    .trim()
    .toWellFormed();
  const number = Math.min(LAST_PAGE, Math.max(1, Number.parseInt(parameters.get("page") ?? "", 10) || 1));
  const phrases = queryPhrases(query);
  const languages = edition.remember("stemmed languages", () =>
    STEMMED_LANGUAGES.filter((language) => edition.isIndexed(languageTerm(language))),
  );
  const { hits, total } = search(edition, {
    phrases: phrases.map((phrase) => waysToFind(phrase, languages)),
    home: home.path,
    limit: PER_PAGE + 1,
    offset: (number - 1) * PER_PAGE,
  });
  const results = hits.slice(0, PER_PAGE).map((entry) => ({
    entry: entryView(edition, entry),
    snippet: safe(snippet(edition.catalog.text(entry.document), phrases, stemmedLanguage(languageOf(edition, entry)))),
  }));
  const link = (to: number) =>
    `${edition.href(searchPath(home.path))}?${new URLSearchParams({ q: query, page: String(to) })}`;
  const found = { count: Math.min(total, MAX_RESULTS), has_more: total > MAX_RESULTS };
  const pages = Math.max(1, Math.ceil(found.count / PER_PAGE));
  const pagination = {
    number,
    pages,
    newer: number > 1 ? link(number - 1) : null,
    older: number < pages ? link(number + 1) : null,
    links: pageLinks(number, pages, link),
  };
  const word = wordsOf(edition, home.language).search;
  const page = { title: query ? `${word}: ${query}` : word, path: null, language: home.language, home: home.path };
  const html = renderPage(edition, "search.njk", page, { query, results, found, pagination });
  return { ...htmlResponse(html), search: { query, foundNothing: hits.length === 0 && number === 1 } };
}

export const searchRoute: Route = {
  cost: "search",
  // An export cannot answer a query.
  paths: (edition) => (edition.isStatic ? [] : homesOf(edition).map(({ path }) => searchPath(path))),
  find({ edition, path, home, entry }) {
    const isSearch = path === searchPath(home.path) && (home.path === "/" || !entry);
    return isSearch ? (parameters) => renderSearch(edition, home, parameters) : undefined;
  },
};
