import { Parser } from "htmlparser2";
import { collapseSpaces, escapeHtml } from "../../support/text.js";
import { idsIn } from "../anchors.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { ContentError } from "../problems.js";
import { type Attributes, hasUrls, writeAttributes } from "./attributes.js";
import { codeBlock, readCodeOptions } from "./code-block.js";
import { type BodyOptions, type Collector, isTitleHeading } from "./collector.js";
import { marker } from "./markers.js";
import { isSeamless } from "./rules/unspaced.js";

const INLINE =
  /^(?:a|abbr|acronym|b|bd[io]|big|cite|code|data|del|dfn|em|font|i|ins|kbd|mark|q|r[bpt]|ruby|s|samp|small|span|strike|strong|sub|sup|time|tt|u|var|wbr|math|m(?:[ino]|row|text|sub|sup))$/;
/** Parts of lists and tables, and leaf elements. An author would not count these as levels of nesting. */
const NO_LEVEL = /^(?:li|d[dt]|t[dhr]|thead|tbody|tfoot|(?:fig)?caption|summary|p|pre|h[1-6]|br|hr|img|input|wbr)$/;
/** The classes of embed links, and of Textile's footnotes and their references. */
const ASIDE_CLASS = /(?:^|\s)(?:embed|footnotes?|footnote-ref)(?:\s|$)/;

/** An element that is rewritten once its text is known. */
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

/** One tag among Markdown, where the text up to its end tag comes in other tokens. */
export function processTag(html: string, collector: Collector): string {
  const [, slash, name = ""] = /^<(\/?)([a-z][\w-]*)/i.exec(html) ?? [];
  const written = processHtml(html, collector);
  if (slash) collector.text.leave(name.toLowerCase());
  else if (name && !html.endsWith("/>")) collector.text.enter(name.toLowerCase());
  return written;
}

/**
 * Marks the URLs in some HTML and collects its text, leaving every other byte alone.
 * With `options` it is a whole body, whose headings and code blocks are treated as Markdown's are.
 */
export function processHtml(html: string, collector: Collector, options?: BodyOptions): string {
  const edits: { start: number; end: number; text: string }[] = [];
  const open: string[] = [];
  let pending: Pending | null = null;
  const textDepths: number[] = [];
  let isEmptySoFar = true;
  for (const id of options ? idsIn(html) : []) collector.ids.reserve(id);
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
        if (!INLINE.test(tag)) collector.text.add(" ");
        textDepths.push(collector.text.depth());
        collector.text.enter(ASIDE_CLASS.test(attributes.class ?? "") ? "aside" : tag);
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
          const start = parser.startIndex;
          const end = parser.endIndex + 1;
          pending = { tag, attributes, start, end, text: "", language: languageOf(attributes), hasMarkup: false };
        }
      },
      ontext(text) {
        if (open.includes("script") || open.includes("style")) return;
        if (pending) pending.text += text;
        else if (text.trim()) isEmptySoFar = false;
        collector.text.add(open.includes("pre") ? text : withoutSeams(text));
      },
      onclosetag(tag, isImplied) {
        open.pop();
        collector.text.leaveTo(textDepths.pop() ?? 0);
        if (!INLINE.test(tag)) collector.text.add(" ");
        if (!options || pending?.tag !== tag) return;
        if (tag !== "pre" && !isImplied) finishHeading(pending, options);
        if (tag === "pre" && !isImplied && !pending.hasMarkup) {
          const given = readCodeOptions(pending.attributes["data-code"] ?? "", true);
          const text = codeBlock(pending.text.replace(/^\n/, ""), { ...given, language: pending.language }).trimEnd();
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

const withoutSeams = (text: string) =>
  text.replace(/(?<=[^\0-\u0dff])\n[ \t]*/g, (seam, at: number) =>
    isSeamless(text.slice(Math.max(0, at - 3), at), text.slice(at + seam.length, at + seam.length + 2)) ? "" : seam,
  );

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
