import { mapWithDeadline } from "../support/deadline.js";
import { isMachineTrouble, messageOf } from "../support/errors.js";
import { lazyPackage, once } from "../support/lazy.js";
import { shorten } from "../support/text.js";
import { isExternal } from "../support/urls.js";
import { anchorsIn, missingAnchor } from "./anchors.js";
import { findConflict } from "./conflicts.js";
import { decodeText } from "./decode.js";
import { asBoolean, createFieldReader, DESCRIPTION_KEYS, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import { type Split, splitFrontMatter } from "./front-matter/split.js";
import { readOwnLanguage } from "./languages.js";
import type { Format, Place } from "./layout.js";
import { MAX_POST_BYTES, RENDER_DEADLINE_MS, TOO_DEEP } from "./limits.js";
import { ContentError, error, type Finding, warning } from "./problems.js";
import { type BodyOptions, type Collector, createCollector, TOC_PLACE, type Use } from "./render/collector.js";
import { type Dialect, dialectKey } from "./render/dialect.js";
import { restoreFragments } from "./render/fragments.js";
import { processHtml } from "./render/html.js";
import { renderMarkdown } from "./render/markdown.js";
import { typeset } from "./render/rules/typographer.js";
import { codeFinder, translateTemplateTags, withTocMark } from "./render/template-tags.js";
import { isLfsPointer, LFS_ADVICE } from "./snapshot.js";
import { createUrlLocator } from "./url-lines.js";
import { countWords } from "./word-count.js";

/** Raise this whenever the same bytes would give another document. Every site then renders anew. */
export const RENDERER_VERSION = 5;

/** Names what some bytes render to. */
export function documentKey(hash: string, { format, isForeign }: Place, dialect: Dialect): string {
  return `${hash} ${format}${format === "html" && isForeign ? "-page" : ""} ${RENDERER_VERSION} ${dialectKey(dialect)}`;
}

const textile = lazyPackage<(source: string) => string>("textile-js");

export interface Reference {
  url: string;
  use: Use;
  line: number;
}

/** What a file's bytes say, whatever its path and the site's settings. */
export interface Facts {
  /** False for an unreadable file, and for HTML that has no front matter. */
  isEntry: boolean;
  fields: Field[];
  title: string | null;
  /** The front matter's title and description with curly quotes, where that changes them. Addresses use the plain ones. */
  typeset?: { title?: string; description?: string };
  /** That of the site or of the translation, unless it names its own. */
  language?: string;
  /** What a link's fragment can name, if that can be told. */
  anchors?: string[];
  summary: string;
  words: number;
  hasTemplateTags: boolean;
  references: Reference[];
  findings: Finding[];
  /** Its tags loop over the site's posts. */
  listsPosts?: true;
  /** Its tags may hide some of its text, and cannot be run. */
  isInDoubt?: true;
  /** A faster machine might have finished, so this is not the last word on these bytes. */
  timedOut?: true;
}

export interface Document {
  facts: Facts;
  /** With markers; see render/markers.ts. */
  html: string;
  text: string;
  /** Absolute URLs, some of which may turn out to be this site's. */
  externalUrls: string[];
}

export function unreadable(finding?: Finding): Document {
  const findings = finding ? [finding] : [];
  const facts = {
    isEntry: false,
    fields: [],
    title: null,
    summary: "",
    words: 0,
    hasTemplateTags: false,
    references: [],
    findings,
  };
  return { facts, html: "", text: "", externalUrls: [] };
}

/** A body whose tags and shortcodes have been run. */
export interface Expanded extends Pick<Facts, "listsPosts" | "isInDoubt"> {
  body: string;
  findings: Finding[];
  /** Only the blog's own shortcodes have been run, so the commonest tags of other engines are yet to be translated. */
  hasTagsLeft?: boolean;
}

export interface Source {
  bytes: Buffer;
  format: Format;
  dialect: Dialect;
  /** Runs the body's tags. */
  expand?(body: string, fields: Field[], title: string | null): Expanded;
  /** HTML is an entry even with no front matter. */
  isPage?: boolean;
}

/** Whatever is wrong with a file is among its findings. Only the machine's trouble is thrown. */
export function readDocuments(sources: Source[], deadline = RENDER_DEADLINE_MS): Document[] {
  return mapWithDeadline(sources, deadline, readDocument, () => {
    const message = `rendering passed its deadline of ${deadline / 1000} s of processor time; split or simplify the file`;
    const late = unreadable(error(1, message));
    return { ...late, facts: { ...late.facts, timedOut: true } };
  });
}

function readDocument(source: Source): Document {
  if (isLfsPointer(source.bytes)) return unreadable(warning(1, `this ${LFS_ADVICE}`));
  try {
    return parseDocument(source);
  } catch (thrown) {
    if (isMachineTrouble(thrown)) throw thrown;
    if (thrown instanceof ContentError) return unreadable(error(thrown.line, thrown.message));
    return unreadable(
      error(
        1,
        thrown instanceof RangeError ? TOO_DEEP : `this could not be rendered (${messageOf(thrown)}); simplify it`,
      ),
    );
  }
}

function parseDocument({ bytes, format, dialect, expand, isPage }: Source): Document {
  const { text, findings } = decodeText(bytes, dialect);
  const isBareHtml = format === "html" && /^\s*</.test(text);
  const split = isBareHtml ? { fields: null, body: text, bodyLine: 1 } : splitOrBlameConflict(text);
  if (format === "html" && !split.fields && !isPage) return unreadable();

  const fields = createFieldReader(split.fields ?? []);
  const title = fields.text("title", "subject");
  const collector = createCollector(dialect.headingIds);
  const written = dialect.kramdown ? withTocMark(withoutKramdownComments(split.body)) : split.body;
  const expanded = expand?.(written, split.fields ?? [], title) ?? { body: written, findings: [], hasTagsLeft: true };
  const { body, findings: ofTags, hasTagsLeft, ...marks } = expanded;
  const source = hasTagsLeft ? translateTemplateTags(body, format, collector.findings) : body;
  if (expand && source.length > MAX_POST_BYTES)
    throw new ContentError("its tags make this longer than the limit of 5 MB; shorten what they write");
  const hasTemplateTags = collector.findings.length > 0;
  collector.findings.push(...ofTags);
  const math = asBoolean(fields.first("math")?.value);
  const bracketMath = math ?? Boolean(asBoolean(fields.first("mathjax", "katex", "usemath")?.value));
  let html = renderBody(source, format, collector, { ...dialect, title, math: math ?? true, bracketMath }, split);
  if (asBoolean(fields.first("toc", "showtoc")?.value) && !html.includes(TOC_PLACE)) html = TOC_PLACE + html;
  if (html.includes(TOC_PLACE))
    html = html.replace(TOC_PLACE, () => collector.tableOfContents()).replaceAll(TOC_PLACE, "");

  const [plain, anchors] = [collector.text.body(), anchorsIn(html)];
  const urls = [...collector.urls];
  const local = urls.filter(([url]) => !isExternal(url));
  const lineOf = createUrlLocator(split.body, local.length + collector.fragments.size);
  for (const url of [...collector.fragments].slice(0, 1000)) {
    const message = missingAnchor(url, anchors);
    if (message) collector.findings.push(warning(lineOf(url) + 1, message));
  }
  const isCode = once(() => codeFinder(text, format));
  const conflict = findConflict(text, html, (offset) => isCode()(offset));
  const facts: Facts = {
    isEntry: true,
    fields: split.fields ?? [],
    title: title ?? collector.title,
    ...(dialect.typographer && !dialect.enginesTypographer && { typeset: typesetFields(fields, title) }),
    language: readOwnLanguage(fields, []).lang ?? dialect.language,
    anchors,
    summary: shorten(collector.text.openingProse(), 240),
    words: countWords(plain),
    hasTemplateTags,
    ...marks,
    references: local.map(([url, use]) => ({ url, use, line: split.bodyLine + lineOf(url) })),
    findings: [
      ...findings,
      ...(conflict ? [conflict] : []),
      ...collector.findings.map((finding) => ({ ...finding, line: finding.line + split.bodyLine - 1 })),
    ],
  };
  const externalUrls = urls.map(([url]) => url).filter(isExternal);
  return { facts, html, text: `${plain} ${collector.text.readings()}`.trimEnd(), externalUrls };
}

/** A conflict in the front matter would otherwise be reported as a syntax error. */
function splitOrBlameConflict(text: string): Split {
  try {
    return splitFrontMatter(text);
  } catch (thrown) {
    const conflict = thrown instanceof ContentError && findConflict(text.split("\n", thrown.line + 20).join("\n"), "");
    throw conflict ? new ContentError(conflict.message, conflict.line) : thrown;
  }
}

function typesetFields(fields: FieldReader, title: string | null): Facts["typeset"] {
  const changed = (text: string | null) => (text && typeset(text) !== text ? typeset(text) : undefined);
  return { title: changed(title), description: changed(fields.text(...DESCRIPTION_KEYS)) };
}

function withoutKramdownComments(body: string): string {
  if (!body.includes("{::comment")) return body;
  const isCode = codeFinder(body, "markdown");
  return body.replace(/\{::comment\}.*?(?:\{:\/(?:comment)?\}|$)/gs, (comment, at: number) =>
    isCode(at) ? comment : "",
  );
}

function renderBody(
  source: string,
  format: Format,
  collector: Collector,
  options: BodyOptions,
  { bodyLine }: Split,
): string {
  try {
    if (format === "markdown") return renderMarkdown(source, collector, options);
    const html = restoreFragments(source);
    return processHtml(format === "textile" ? withFootnoteIdsOnce(textile()(html)) : html, collector, options);
  } catch (thrown) {
    throw thrown instanceof ContentError ? new ContentError(thrown.message, thrown.line + bodyLine - 1) : thrown;
  }
}

/** textile-js gives every mark of one footnote the same id. */
function withFootnoteIdsOnce(html: string): string {
  const seen = new Set<string>();
  return html.replace(/(?<=<sup class="footnote") id="fnr\d+"/g, (id) => (seen.has(id) || !seen.add(id) ? "" : id));
}
