import { isLanguage } from "../../content/languages.js";
import { formatProblem, isError, type Problem, sortProblems } from "../../content/problems.js";
import { escapeHtml, plural } from "../../support/text.js";
import type { Edition } from "../edition.js";
import { rewriteHtml, underBase } from "../rewrite-html.js";
import { wordsOf } from "../theme/words.js";

const BOX = "margin:0;padding:.5rem 1rem;font:600 .9rem/1.5 system-ui,sans-serif;overflow-wrap:anywhere";
/** A reload keeps the scroll position, so the problems are fixed to the window and not to the top of the page. */
const IN_VIEW = "position:fixed;inset:auto 0 0;z-index:2147483647;max-height:40vh;overflow:auto";
/** Lets the end of the page scroll clear of the problems. */
const ROOM_BELOW = '<style>html::after{content:"";display:block;height:40vh}</style>';
const MAX_PROBLEMS = 20;
const POLL_MS = 250;

/** The banner is added to the finished page, so that it works with any layout. */
export function frameBranchPreview(edition: Edition, html: string): string {
  const language = /<html[^>]* lang="([^"]+)"/.exec(html)?.[1] ?? "";
  const words = escapeHtml(wordsOf(edition, isLanguage(language) ? language : undefined).preview);
  const banner = `<aside class="preview-banner" aria-label="${words}" style="${BOX};text-align:center;background:#ffd54a;color:#1d1b16">${words}</aside>`;
  const topOfBody = banner + problemList(edition.problems().filter(isError));
  return rewriteHtml(html, { topOfBody, mapUrl: (url) => underBase(edition, url) });
}

/** Adds the problems, and a script that reloads the page on every save. */
export function frameLocalPreview(edition: Edition, html: string, path: string): string {
  const file = edition.catalog.entryNear(path)?.path;
  const problems = edition.problems().filter((problem) => isError(problem) || problem.file === file);
  // A browser opens at most six connections to a host, so no tab may keep one: each asks for the version and hangs up.
  const listen = `(function ask(){const events=new EventSource("${edition.base}/-/reload");events.onmessage=({data})=>{events.close();data==="${edition.modifiedAt}"?setTimeout(ask,${POLL_MS}):location.reload()}})()`;
  return rewriteHtml(html, { topOfBody: `${problemList(problems)}<script>${listen}</script>` });
}

function problemList(problems: Problem[]): string {
  const lines = sortProblems(problems)
    .sort((a, b) => Number(isError(b)) - Number(isError(a)))
    .slice(0, MAX_PROBLEMS)
    .map((problem) => escapeHtml(formatProblem(problem)));
  const colours = problems.some(isError) ? "background:#8c1d18;color:#fff" : "background:#ffd54a;color:#1d1b16";
  if (lines.length === 0) return "";
  const list = `<details open style="margin:0"><summary>${plural(problems.length, "problem")}</summary>${lines.join("<br>")}</details>`;
  return `${ROOM_BELOW}<div role="alert" lang="en" dir="ltr" style="${BOX};${IN_VIEW};${colours}">${list}</div>`;
}
