import { queryPhrases, waysToFind } from "../../content/search/query.js";
import { languageTerm, STEMMED_LANGUAGES, stemmedLanguage } from "../../content/search/stems.js";
import type { Edition } from "../edition.js";
import { entryView } from "../entries/view.js";
import { type Found, htmlReply } from "../reply.js";
import { renderPage } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";
import { snippet } from "./snippet.js";

const PER_PAGE = 20;
const LAST_PAGE = 50;

export function searchPage(edition: Edition): Found {
  return (parameters) => {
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
    const ways = phrases.map((phrase) => waysToFind(phrase, languages));
    const hits = edition.search(ways, PER_PAGE + 1, (number - 1) * PER_PAGE);
    const results = hits.slice(0, PER_PAGE).map((entry) => ({
      entry: entryView(edition, entry),
      snippet: safe(
        snippet(
          edition.catalog.text(entry.document),
          phrases,
          stemmedLanguage(entry.lang ?? entry.language ?? edition.settings.language),
        ),
      ),
    }));
    const link = (to: number) => `${edition.href("/search")}?${new URLSearchParams({ q: query, page: String(to) })}`;
    const pagination = {
      number,
      newer: number > 1 ? link(number - 1) : null,
      older: hits.length > PER_PAGE && number < LAST_PAGE ? link(number + 1) : null,
    };
    const word = wordsOf(edition).search;
    const facts = { title: query ? `${word}: ${query}` : word, path: null };
    const html = renderPage(edition, "search.njk", facts, { query, results, pagination });
    return { ...htmlReply(html), ...(hits.length === 0 && number === 1 && { unanswered: query }) };
  };
}
