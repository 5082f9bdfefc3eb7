import type { MarkdownIt } from "markdown-it";
import { JOINING, WIDE_PUNCTUATION } from "../../scripts.js";

/** A run of letters, or some punctuation of another script than Latin. */
const STOP = new RegExp(
  `([${WIDE_PUNCTUATION}“”،؛؟।॥។៕၊။།]|……|——)|(?:(?![${WIDE_PUNCTUATION}។៕၊။།])[${JOINING}])+`,
  "gu",
);
const LONGEST_URL = 4000;

/** Whether letters of a script with no spaces belong to the URL that they touch. */
function continuesUrl(url: string, after: string): boolean {
  if (!/:\/\/|(?:^|\W)www\./.test(url)) return false;
  const isInPath = /(?:\/\/|www\.)[^/]+\//.test(url);
  // A label of the host's name.
  if (!isInPath)
    return /(?:\/\/|www\.)$/.test(url) || (url.endsWith(".") && (/^[./]./.test(after) || /[^\0-\x7f]/.test(url)));
  return /[/=#_+(-]$|\/wiki\/.*[^.,]$|[^\0-\x7f][^/.,]*$/.test(url) || /^(?:[/=]|\.[a-z0-9]{2,4}\b)/.test(after);
}

/** Replaces everything that cannot be part of a bare link with spaces, so that a link ends where a reader expects. */
export function withLinkEnds(text: string): string {
  if (!/[^\0-\u060b]/.test(text)) return text;
  let start = 0;
  return text.replace(STOP, (run, punctuation: string | undefined, at: number) => {
    const url =
      text
        .slice(Math.max(start, at - LONGEST_URL), at)
        .split(/\s/)
        .at(-1) ?? "";
    const end = at + run.length;
    if (!punctuation && continuesUrl(url, text.slice(end, end + 6))) return run;
    start = end;
    return " ".repeat(run.length);
  });
}

/** linkify-it ends a URL or an email address only at a space or at Western punctuation. */
export function linkEnds({ linkify }: MarkdownIt): void {
  const test = linkify.test.bind(linkify);
  const match = linkify.match.bind(linkify);
  const matchAtStart = linkify.matchAtStart.bind(linkify);
  linkify.test = (text) => test(withLinkEnds(text));
  linkify.match = (text) => match(withLinkEnds(text));
  linkify.matchAtStart = (text) => matchAtStart(withLinkEnds(/^\S*/.exec(text.slice(0, LONGEST_URL * 4))?.[0] ?? ""));
}
