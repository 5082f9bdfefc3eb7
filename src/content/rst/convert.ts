import { collapseSpaces, escapeHtml, shorten } from "../../support/text.js";
import type { Conversion, ConversionOptions } from "../conversion.js";
import { MAX_POST_BYTES, RENDER_DEADLINE_MS } from "../limits.js";
import { ContentError, warning } from "../problems.js";
import { embedLink } from "../render/media/embed-link.js";
import { withDocutils } from "./docutils.js";

export const DOCUTILS_ADVICE = "apt install python3-docutils";

/** Docutils is several times slower than the Markdown renderer. */
const SECONDS = (4 * RENDER_DEADLINE_MS) / 1000;
const MAX_LENGTH = 4 * MAX_POST_BYTES;
const LIMITS = {
  time: `needs more than ${SECONDS} s of processor time`,
  memory: "needs more than 256 MB of memory",
  length: "gives more than 20 MB of HTML",
};
const VIDEOS = { youtube: "https://www.youtube.com/watch?v=", vimeo: "https://vimeo.com/" };
/** A comment or a directive, with the lines that are indented under it. */
const EXPLICIT_MARKUP = /^([ \t]*)(?:[-*+] +)?\.\.(?: .*)?(?:\n(?:\1[ \t].*|[ \t]*$))*/gm;

function explain(message: string): string {
  if (/directive disabled|deactivated/.test(message))
    return "this is left out, because reStructuredText may not read other files or URLs; paste their content here";
  const cause = shorten(collapseSpaces(message.split("\n\n")[0] ?? ""), 200).replace(/\.$/, "");
  if (cause.includes(" is not defined, so ")) return `${cause}; replace it with standard reStructuredText`;
  return `reStructuredText: ${cause}; fix the markup`;
}

function video(_: string, service: keyof typeof VIDEOS, id: string): string {
  return embedLink(/^https?:/.test(id) ? id.replaceAll("&amp;", "&") : VIDEOS[service] + id);
}

export async function convertRst(
  body: string,
  { language = "en", typographer, title }: ConversionOptions,
): Promise<Conversion> {
  // The HTML of shortcodes passes through docutils as plain words.
  const fragments: string[] = [];
  const source = body.replace(/<inkhook-html data="[\w-]*">/g, (tag) => `inkhookhtml${fragments.push(tag) - 1}x`);
  const request = {
    source,
    title,
    typographer,
    language: language.slice(0, 2),
    seconds: SECONDS,
    maxLength: MAX_LENGTH,
  };
  const answer = await withDocutils((docutils) => docutils?.convert(request));
  if (!answer) {
    const text = escapeHtml(body.replace(EXPLICIT_MARKUP, "").trim());
    const waitsFor = `reStructuredText needs docutils, which is not installed; run \`${DOCUTILS_ADVICE}\`, and then \`inkhook reindex\``;
    return { html: `<div style="white-space:pre-wrap">${text}</div>`, findings: [], waitsFor };
  }
  if ("limit" in answer) throw new ContentError(`this ${LIMITS[answer.limit]} in docutils; split or simplify the file`);
  if ("failure" in answer)
    throw new ContentError(`docutils could not read this (${shorten(answer.failure, 200)}); simplify it`);
  const html = answer.html
    .replace(
      /<p>inkhookhtml(\d+)x<\/p>|inkhookhtml(\d+)x/g,
      (word, alone, inside) => fragments[alone ?? inside] ?? word,
    )
    .replace(/<inkhook-video data="(youtube|vimeo) ([^"]*)">/g, video);
  return { html, findings: answer.warnings.map(([line, message]) => warning(line, explain(message))) };
}
