import { mapWithDeadline } from "../support/deadline.js";
import { isSystemError, messageOf } from "../support/errors.js";
import { once } from "../support/lazy.js";
import { shorten } from "../support/text.js";
import { isExternal } from "../support/urls.js";
import { anchorsIn, missingAnchor } from "./anchors.js";
import { findConflict } from "./conflicts.js";
import type { Conversion } from "./conversion.js";
import { decodeText } from "./decode.js";
import { asBoolean, createFieldReader, DESCRIPTION_KEYS, type FieldReader } from "./fields.js";
import { FORMATS, type Format } from "./formats.js";
import type { Field } from "./front-matter/field.js";
import { splitHtmlPage } from "./front-matter/html-head.js";
import { type Split, splitFrontMatter } from "./front-matter/split.js";
import { readOwnLanguage } from "./languages.js";
import type { Place } from "./layout.js";
import { MAX_POST_BYTES, RENDER_DEADLINE_MS, TOO_DEEP } from "./limits.js";
import { nameOnDisk, ownDiskAdvice } from "./media/own-disk.js";
import { withoutObsidianComments } from "./obsidian/comments.js";
import { noticeObsidian } from "./obsidian/notice.js";
import { plainProperties } from "./obsidian/properties.js";
import { embedsIn, type NoteEmbed } from "./obsidian/sections.js";
import { ContentError, error, type Finding, warning } from "./problems.js";
import { type BodyOptions, type Collector, createCollector, TOC_PLACE, type Use } from "./render/collector.js";
import { type Dialect, dialectKey } from "./render/dialect.js";
import { codeFinder } from "./render/find-code.js";
import { restoreFragments } from "./render/fragments.js";
import { processHtml } from "./render/html.js";
import { renderMarkdown } from "./render/markdown.js";
import { markMedia } from "./render/media/mark-media.js";
import { withTocMark } from "./render/rules/kramdown.js";
import { typeset } from "./render/rules/typographer.js";
import { unwrapMarked } from "./render/unwrapped.js";
import { withFormulas } from "./rst/formulas.js";
import { isLfsPointer, LFS_ADVICE } from "./snapshot.js";
import { createUrlLocator } from "./url-lines.js";
import { countWords } from "./word-count.js";

/** Raise this whenever the same bytes would render differently. Every site is then rendered again. */
export const RENDERER_VERSION = 8;

/** The cache key of a rendered file. */
export function documentKey(hash: string, { format, bareHtmlIsPage }: Place, dialect: Dialect): string {
  return `${hash} ${format}${format === "html" && bareHtmlIsPage ? "-page" : ""} ${RENDERER_VERSION} ${dialectKey(dialect)}`;
}

export interface Reference {
  url: string;
  use: Use;
  line: number;
}

/** The data that comes from a file's bytes alone, independent of its path. */
export interface DocumentInfo {
  /** False for an unreadable file, and for HTML that has no front matter. */
  isEntry: boolean;
  fields: Field[];
  title: string | null;
  /** The front matter's title and description with curly quotes, where that changes them. Addresses use the plain ones. */
  typeset?: { title?: string; description?: string };
  /** The file's own language, or else that of its translation or the site. */
  language?: string;
  /** The ids that a link's fragment can target. Unset if they cannot be determined. */
  anchors?: string[];
  /** The tags in its text, and the notes that it embeds. */
  inlineTags?: string[];
  embeds?: NoteEmbed[];
  summary: string;
  words: number;
  hasTemplateTags: boolean;
  references: Reference[];
  findings: Finding[];
  /** Its tags loop over the site's posts. */
  listsPosts?: true;
  /** Its tags may hide some of its text, and cannot be run. */
  isInDoubt?: true;
  /** A faster machine might have finished, so the file is tried again later. */
  timedOut?: true;
  /** The program that reads its format is missing, so the file is tried again with each plan. See `Conversion`. */
  waitsFor?: string;
}

export interface Document {
  info: DocumentInfo;
  /** With markers; see render/markers.ts. */
  html: string;
  text: string;
  /** Absolute URLs, some of which may turn out to be this site's. */
  externalUrls: string[];
}

export function unreadable(finding?: Finding): Document {
  const findings = finding ? [finding] : [];
  const info = {
    isEntry: false,
    fields: [],
    title: null,
    summary: "",
    words: 0,
    hasTemplateTags: false,
    references: [],
    findings,
  };
  return { info, html: "", text: "", externalUrls: [] };
}

/** A body whose tags and shortcodes have been run. */
export interface Expanded extends Pick<DocumentInfo, "listsPosts" | "isInDoubt"> {
  body: string;
  findings: Finding[];
  /** Some tags stay as text. */
  hasTemplateTags?: boolean;
  /** For each line of `body`, the line that it was made from. Unset if they are much the same. */
  sourceLines?: number[];
}

export interface RenderInput {
  bytes: Buffer;
  format: Format;
  dialect: Dialect;
  /** Runs the body's tags. */
  expand?(body: string, fields: Field[], title: string | null): Expanded;
  /** Diagrams are drawn outside the deadline, so the caller supplies them. */
  outcomeOf?: Collector["outcomeOf"];
  /** HTML is an entry even with no front matter. */
  isPage?: boolean;
  /** The result of `convertBody`. */
  converted?: Converted;
}

/** The HTML of a body, or the reason why its format rejected it. */
type Converted = Conversion | Pick<Finding, "line" | "message">;

/** Runs a format's asynchronous step, if it has one. `readDocuments` takes the result, on any thread. */
export async function convertBody(input: RenderInput): Promise<Converted | undefined> {
  const { toHtmlAsync } = FORMATS[input.format];
  if (!toHtmlAsync) return undefined;
  // If the file cannot be read, `readDocuments` fails in the same way and reports it.
  const tryToPrepare = () => {
    try {
      return prepareBody(input);
    } catch (thrown) {
      if (isSystemError(thrown)) throw thrown;
      return undefined;
    }
  };
  const [prepared] = mapWithDeadline([input], RENDER_DEADLINE_MS, tryToPrepare, () => undefined);
  try {
    const result = prepared && (await toHtmlAsync(prepared.expanded.body, { ...input.dialect, title: prepared.title }));
    return typeof result === "string" ? { html: result, findings: [] } : result;
  } catch (thrown) {
    if (thrown instanceof ContentError) return { line: thrown.line, message: thrown.message };
    throw thrown;
  }
}

/** Content errors are returned as findings. Only system failures are thrown. */
export function readDocuments(sources: RenderInput[], deadline = RENDER_DEADLINE_MS): Document[] {
  return mapWithDeadline(sources, deadline, readDocument, () => {
    const message = `rendering passed its deadline of ${deadline / 1000} s of processor time; split or simplify the file`;
    const late = unreadable(error(1, message));
    return { ...late, info: { ...late.info, timedOut: true } };
  });
}

function readDocument(source: RenderInput): Document {
  if (isLfsPointer(source.bytes)) return unreadable(warning(1, `this ${LFS_ADVICE}`));
  try {
    return parseDocument(source);
  } catch (thrown) {
    if (isSystemError(thrown)) throw thrown;
    if (thrown instanceof ContentError) return unreadable(error(thrown.line, thrown.message));
    return unreadable(
      error(
        1,
        thrown instanceof RangeError ? TOO_DEEP : `this could not be rendered (${messageOf(thrown)}); simplify it`,
      ),
    );
  }
}

function prepareBody({ bytes, format, dialect, expand, isPage }: RenderInput) {
  const { text, findings } = decodeText(bytes, dialect);
  const isBareHtml = format === "html" && /^\s*</.test(text);
  const splitBare = dialect.htmlPages ? splitHtmlPage : (body: string): Split => ({ fields: null, body, bodyLine: 1 });
  const split = isBareHtml ? splitBare(text) : splitOrBlameConflict(text, format);
  if (dialect.obsidian && split.fields) split.fields = plainProperties(split.fields);
  const isEntry = format !== "html" || split.fields !== null || Boolean(isPage);
  const fields = createFieldReader(split.fields ?? []);
  const title = dialect.defaultTitle ? (fields.text("title") ?? dialect.defaultTitle) : fields.text("title", "subject");
  const ofObsidian: Finding[] = [];
  const shown =
    format === "markdown" && dialect.obsidian ? withoutObsidianComments(split.body, ofObsidian) : split.body;
  if (format === "markdown" && !dialect.obsidian) ofObsidian.push(...noticeObsidian(shown));
  findings.push(...ofObsidian.map((finding) => ({ ...finding, line: finding.line + split.bodyLine - 1 })));
  const written = dialect.kramdown && FORMATS[format].since < 3 ? withTocMark(withoutKramdownComments(shown)) : shown;
  const expanded: Expanded = (isEntry && expand?.(written, split.fields ?? [], title)) || {
    body: written,
    findings: [],
  };
  if (expanded.body.length > Math.max(MAX_POST_BYTES, written.length))
    throw new ContentError("its tags make this longer than the limit of 5 MB; shorten what they write");
  return { isEntry, text, findings, split, fields, title, expanded };
}

function parseDocument(input: RenderInput): Document {
  const { format, dialect, converted } = input;
  const { isEntry, text, findings, split, fields, title, expanded } = prepareBody(input);
  if (!isEntry) return unreadable();
  const { body, findings: ofTags, hasTemplateTags = false, sourceLines, ...marks } = expanded;
  const collector = createCollector(dialect.headingIds);
  collector.outcomeOf = input.outcomeOf;
  const math = asBoolean(fields.first("math")?.value);
  const bracketMath = math ?? Boolean(asBoolean(fields.first("mathjax", "katex", "usemath")?.value));
  let html = renderBody(body, input, collector, { ...dialect, title, math: math ?? true, bracketMath }, split);
  for (const finding of collector.findings) finding.line = sourceLines?.[finding.line - 1] ?? finding.line;
  collector.findings.unshift(...ofTags);
  if (asBoolean(fields.first("toc", "showtoc")?.value) && !html.includes(TOC_PLACE)) html = TOC_PLACE + html;
  if (html.includes(TOC_PLACE))
    html = html.replace(TOC_PLACE, () => collector.tableOfContents()).replaceAll(TOC_PLACE, "");
  if (dialect.rich) html = markMedia(html, collector);

  const plain = collector.text.body();
  const anchors = anchorsIn(html);
  const urls = [...collector.urls];
  const local = urls.filter(([url]) => !isExternal(url));
  const lineOf = createUrlLocator(split.body, local.length + collector.fragments.size);
  for (const url of [...collector.fragments].slice(0, 1000)) {
    const message = missingAnchor(url, anchors);
    if (message) collector.findings.push({ ...warning(lineOf(url) + 1, message), missingId: url.slice(1) });
  }
  for (const url of [...collector.onOwnDisk].slice(0, 100))
    collector.findings.push(warning(lineOf(nameOnDisk(url)) + 1, ownDiskAdvice(url)));
  const isCode = once(() => codeFinder(text, format));
  const conflict = findConflict(text, html, (offset) => isCode()(offset));
  const info: DocumentInfo = {
    isEntry: true,
    fields: split.fields ?? [],
    title: title ?? collector.title,
    ...(dialect.typographer && !dialect.enginesTypographer && { typeset: typesetFields(fields, title) }),
    language: readOwnLanguage(fields, []).lang ?? dialect.language,
    anchors,
    ...(dialect.obsidian && { inlineTags: [...collector.tags], embeds: embedsIn(html) }),
    summary: shorten(collector.text.openingProse(), 240),
    words: countWords(plain),
    hasTemplateTags,
    ...marks,
    ...(converted && "waitsFor" in converted && { waitsFor: converted.waitsFor }),
    references: local.map(([url, use]) => ({ url, use, line: split.bodyLine + lineOf(url) })),
    findings: [
      ...findings,
      ...(conflict ? [conflict] : []),
      ...collector.findings.map((finding) => ({ ...finding, line: finding.line + split.bodyLine - 1 })),
    ],
  };
  const externalUrls = urls.map(([url]) => url).filter(isExternal);
  return { info, html, text: `${plain} ${collector.text.readings()}`.trimEnd(), externalUrls };
}

/** A conflict in the front matter would otherwise be reported as a syntax error. */
function splitOrBlameConflict(text: string, format: Format): Split {
  try {
    return (FORMATS[format].split ?? splitFrontMatter)(text);
  } catch (thrown) {
    const conflict = thrown instanceof ContentError && findConflict(text.split("\n", thrown.line + 20).join("\n"), "");
    throw conflict ? new ContentError(conflict.message, conflict.line) : thrown;
  }
}

function typesetFields(fields: FieldReader, title: string | null): DocumentInfo["typeset"] {
  const changed = (text: string | null) => (text && typeset(text) !== text ? typeset(text) : undefined);
  return { title: changed(title), description: changed(fields.text(...DESCRIPTION_KEYS)) };
}

export function withoutKramdownComments(body: string): string {
  if (!body.includes("{::comment")) return body;
  const isCode = codeFinder(body, "markdown");
  return body.replace(/\{::comment\}.*?(?:\{:\/(?:comment)?\}|$)/gs, (comment, at: number) =>
    isCode(at) ? comment : "",
  );
}

function renderBody(
  source: string,
  { format, converted }: RenderInput,
  collector: Collector,
  options: BodyOptions,
  { bodyLine }: Split,
): string {
  try {
    const { isMarkdown, toHtml = String, toHtmlAsync } = FORMATS[format];
    if (isMarkdown) return unwrapMarked(renderMarkdown(source, collector, options));
    if (converted && "message" in converted) throw new ContentError(converted.message, converted.line);
    if (toHtmlAsync && converted === undefined) throw new Error("its format did not finish");
    collector.findings.push(...(converted?.findings ?? []));
    const html = converted
      ? withFormulas(restoreFragments(converted.html), source, collector)
      : toHtml(restoreFragments(source));
    return processHtml(html, collector, options);
  } catch (thrown) {
    throw thrown instanceof ContentError ? new ContentError(thrown.message, thrown.line + bodyLine - 1) : thrown;
  }
}
