import { Parser } from "htmlparser2";
import { collapseSpaces, escapeHtml } from "../../support/text.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { ContentError } from "../problems.js";
import { type Attributes, hasUrls, writeAttributes } from "./attributes.js";
import { type BodyOptions, type Collector, isTitleHeading } from "./collector.js";
import { codeBlock } from "./highlight.js";
import { marker } from "./markers.js";

const INLINE = /^(?:a|abbr|b|cite|code|del|em|i|ins|kbd|mark|q|s|samp|small|span|strong|sub|sup|tt|u|var)$/;
/** Parts of a list or a table, and what ends a branch: an author counts none of them as a level. */
const NO_LEVEL = /^(?:li|d[dt]|t[dhr]|thead|tbody|tfoot|(?:fig)?caption|summary|p|pre|h[1-6]|br|hr|img|input|wbr)$/;
const NOT_PROSE = /^(?:pre|h[1-6]|table|figcaption|nav)$/;

/** An element that is written anew once its text is known. */
interface Pending {
  tag: string;
  attributes: Attributes;
  start: number;
  end: number;
  text: string;
  language: string;
  hasMarkup: boolean;
}

export function imageTag(attributes: Attributes, collector: Collector, ending = ">"): string {
  const written = writeAttributes("img", attributes, collector.url);
  const slot = "width" in attributes || "height" in attributes ? "sized" : "picture";
  const extras = attributes.src && !("srcset" in attributes) ? marker(slot, attributes.src.trim()) : "";
  return `<img${written}${extras}${"loading" in attributes ? "" : ' loading="lazy"'}${ending}`;
}

/**
 * Marks the URLs in some HTML and collects its text, leaving every other byte alone.
 * With `options` it is a whole body, whose headings and code blocks are treated as Markdown's are.
 */
export function processHtml(html: string, collector: Collector, options?: BodyOptions): string {
  const edits: { start: number; end: number; text: string }[] = [];
  const open: string[] = [];
  let pending: Pending | null = null;
  let isEmptySoFar = true;
  const replaceToken = (text: string) => edits.push({ start: parser.startIndex, end: parser.endIndex + 1, text });

  function finishHeading(heading: Pending, body: BodyOptions): void {
    const level = Number(heading.tag[1]);
    const text = collapseSpaces(heading.text);
    if (isEmptySoFar && isTitleHeading(text, level, body)) {
      collector.title = text;
      edits.push({ start: heading.start, end: parser.endIndex + 1, text: "" });
      return;
    }
    const id = collector.heading(level, text, heading.attributes.id);
    const tag = `<${heading.tag}${writeAttributes(heading.tag, { ...heading.attributes, id }, escapeHtml)}>`;
    edits.push({ start: heading.start, end: heading.end, text: tag + marker("anchor", id) });
  }

  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes, isImplied) {
        open.push(tag);
        if (options && isTooDeep(open)) throw new ContentError(TOO_DEEP);
        if (!INLINE.test(tag)) collector.text(" ", true);
        if (isImplied) return;
        const ending =
          html[parser.endIndex - 1] === "/" && !Object.values(attributes).at(-1)?.endsWith("/") ? " />" : ">";
        if (tag === "img") replaceToken(imageTag(attributes, collector, ending));
        else if (hasUrls(tag, attributes))
          replaceToken(`<${tag}${writeAttributes(tag, attributes, collector.url)}${ending}`);

        if (pending) {
          pending.language ||= languageOf(attributes);
          pending.hasMarkup ||= tag !== "code";
        } else if (options && /^(?:h[1-6]|pre)$/.test(tag)) {
          const [start, end] = [parser.startIndex, parser.endIndex + 1];
          pending = { tag, attributes, start, end, text: "", language: languageOf(attributes), hasMarkup: false };
        }
      },
      ontext(text) {
        if (open.includes("script") || open.includes("style")) return;
        if (pending) pending.text += text;
        else if (text.trim()) isEmptySoFar = false;
        collector.text(text, !open.some((tag) => NOT_PROSE.test(tag)));
      },
      onclosetag(tag, isImplied) {
        open.pop();
        if (!INLINE.test(tag)) collector.text(" ", true);
        if (!options || pending?.tag !== tag) return;
        if (tag !== "pre" && !isImplied) finishHeading(pending, options);
        if (tag === "pre" && !isImplied && !pending.hasMarkup) {
          const text = codeBlock(pending.text.replace(/^\n/, ""), pending.language).trimEnd();
          edits.push({ start: pending.start, end: parser.endIndex + 1, text });
        }
        pending = null;
        isEmptySoFar = false;
      },
      oncomment(comment) {
        if (/^\s*more\s*$/i.test(comment)) replaceToken(collector.more());
      },
    },
    { recognizeSelfClosing: true },
  );
  parser.end(html);

  let output = "";
  let at = 0;
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start < at) continue;
    output += html.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return output + html.slice(at);
}

/** Blocks and inline markup are counted apart, so that the deepest item of a list may hold a link. */
function isTooDeep(open: string[]): boolean {
  if (open.length <= MAX_NESTING) return false;
  const levels = open.filter((tag) => !NO_LEVEL.test(tag));
  const inline = levels.filter((tag) => INLINE.test(tag)).length;
  // A level of tables takes four elements.
  return Math.max(inline, levels.length - inline) > MAX_NESTING || open.length > 6 * MAX_NESTING;
}

function languageOf(attributes: Attributes): string {
  return /(?:^|\s)(?:lang(?:uage)?-|brush: ?)([\w+#-]+)/.exec(attributes.class ?? "")?.[1] ?? attributes.lang ?? "";
}
