import { queryPhrases, waysToFind } from "../../content/search/query.js";
import { languageTerm, STEMMED_LANGUAGES, stemmedLanguage } from "../../content/search/stems.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { SearchQuery } from "../../db/search.js";
import type { Edition } from "../edition.js";
import { entryView, languageOf } from "../entries/view.js";
import { htmlResponse, type SiteResponse } from "../response.js";
import type { Route } from "../route.js";
import { renderPage } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";
import { type Home, homeOf, homesOf, searchPath } from "../translations.js";
import { snippet } from "./snippet.js";

const PER_PAGE = 20;
const LAST_PAGE = 50;

export const isSearchPath = (edition: Edition, path: string): boolean =>
  path === searchPath(homeOf(edition, path).path);

/** Searches one language, or all of them if that one has no match. */
function search(edition: Edition, query: SearchQuery): CatalogEntry[] {
  const hits = edition.search(query);
  if (hits.length > 0 || homesOf(edition).length === 1) return hits;
  const isPastTheEnd = query.offset > 0 && edition.search({ ...query, offset: 0, limit: 1 }).length > 0;
  return isPastTheEnd ? hits : edition.search({ ...query, home: null });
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
  const hits = search(edition, {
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
  const pagination = {
    number,
    newer: number > 1 ? link(number - 1) : null,
    older: hits.length > PER_PAGE && number < LAST_PAGE ? link(number + 1) : null,
  };
  const word = wordsOf(edition, home.language).search;
  const page = { title: query ? `${word}: ${query}` : word, path: null, language: home.language, home: home.path };
  const html = renderPage(edition, "search.njk", page, { query, results, pagination });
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
