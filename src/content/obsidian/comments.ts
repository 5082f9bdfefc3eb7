import { countLines } from "../../support/text.js";
import { type Finding, warning } from "../problems.js";
import { codeFinder } from "../render/find-code.js";

const MARK = "%%";
const UNCLOSED = "this %% is never closed, so all the text after it is left out as a comment; close it, or write \\%%";

/** Removes `%%comments%%`, and keeps their line ends, so that later lines keep their numbers and their quotation. */
export function withoutObsidianComments(body: string, findings: Finding[] = []): string {
  if (!body.includes(MARK)) return body;
  let text = body;
  let isCode = codeFinder(text, "markdown");
  /** How much shorter the text is than the one that `isCode` was made for. */
  let removed = 0;
  for (let at = text.indexOf(MARK); at !== -1; at = text.indexOf(MARK, at)) {
    if (isCode(at + removed) || text[at - 1] === "\\") {
      at += MARK.length;
      continue;
    }
    const closing = text.indexOf(MARK, at + MARK.length);
    if (closing === -1) {
      findings.push(warning(countLines(text, at) + 1, UNCLOSED));
      return text.slice(0, at);
    }
    const comment = text.slice(at, closing + MARK.length);
    const kept = (comment.match(/\n(?:[ \t]*>)*/g) ?? []).join("");
    text = text.slice(0, at) + kept + text.slice(at + comment.length);
    removed += comment.length - kept.length;
    // Code that opens inside a comment must not shield the next comment.
    if (/[`~<]/.test(comment)) {
      isCode = codeFinder(text, "markdown");
      removed = 0;
    }
  }
  return text;
}
