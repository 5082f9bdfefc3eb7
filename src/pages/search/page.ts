import { foldAccents, foldForSearch, queryPhrases } from "../../content/search-text.js";
import { escapeHtml } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { entryView } from "../entries/view.js";
import { type Found, htmlReply } from "../reply.js";
import { renderPage } from "../theme/render-page.js";
import { safe } from "../theme/templates.js";

const PER_PAGE = 20;
const LAST_PAGE = 50;
const BEFORE = 70;
const LENGTH = 220;

export function searchPage(edition: Edition): Found {
  return (parameters) => {
    const query = (parameters.get("q") ?? "")
      .slice(0, 200)
      .replace(/\p{Cc}/gu, " ")
      .trim()
      .toWellFormed();
    const number = Math.min(LAST_PAGE, Math.max(1, Number.parseInt(parameters.get("page") ?? "", 10) || 1));
    const phrases = queryPhrases(query);
    const hits = edition.search(phrases.map(foldForSearch), PER_PAGE + 1, (number - 1) * PER_PAGE);
    const pattern = patternOf(phrases);
    const results = hits.slice(0, PER_PAGE).map((entry) => ({
      entry: entryView(edition, entry),
      snippet: safe(snippet(edition.catalog.text(entry.document), pattern)),
    }));
    const link = (to: number) => `${edition.href("/search")}?${new URLSearchParams({ q: query, page: String(to) })}`;
    const pagination = {
      number,
      newer: number > 1 ? link(number - 1) : null,
      older: hits.length > PER_PAGE && number < LAST_PAGE ? link(number + 1) : null,
    };
    const word = edition.settings.words.search ?? "";
    return htmlReply(
      renderPage(
        edition,
        "search.njk",
        { title: query ? `${word}: ${query}` : word, path: null },
        { query, results, pagination },
      ),
    );
  };
}

/** Folds accents one character for one, so that a position in the result is a position in the text. */
function foldInPlace(text: string): string {
  return text.replace(/[\u00c0-\u052f\u1e00-\u1fff]/g, (letter) =>
    foldAccents(letter).length === 1 ? foldAccents(letter) : letter,
  );
}

function patternOf(phrases: string[]): RegExp {
  const alternatives = phrases.map((phrase) => {
    const words = foldInPlace(phrase.normalize()).match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
    const edge = (word = "") => (/^\w/.test(word) ? "\\b" : "");
    return edge(words[0]) + words.join("[\\s!-/:-@_’]{0,4}") + edge(words.at(-1)?.slice(-1));
  });
  return new RegExp(alternatives.filter(Boolean).join("|") || "(?!)", "gi");
}

/** Escaped text around the first match, with each match marked. */
function snippet(text: string, pattern: RegExp): string {
  const folded = foldInPlace(text);
  const first = Math.max(0, folded.search(pattern));
  const wordStart = text.indexOf(" ", first - BEFORE) + 1;
  const start = first <= BEFORE ? 0 : wordStart > 0 && wordStart <= first ? wordStart : first - BEFORE / 2;
  const wordEnd = text.indexOf(" ", start + LENGTH);
  const end = wordEnd !== -1 && wordEnd < start + LENGTH + 20 ? wordEnd : start + LENGTH;
  const shown = text.slice(start, end);

  let html = "";
  let at = 0;
  for (const { index, 0: match } of folded.slice(start, end).matchAll(pattern)) {
    html += `${escapeHtml(shown.slice(at, index))}<mark>${escapeHtml(shown.slice(index, index + match.length))}</mark>`;
    at = index + match.length;
  }
  return `${start > 0 ? "…" : ""}${html}${escapeHtml(shown.slice(at))}${end < text.length ? "…" : ""}`.toWellFormed();
}
