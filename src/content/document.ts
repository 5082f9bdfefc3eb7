import { mapWithDeadline } from "../support/deadline.js";
import { isMachineTrouble, messageOf } from "../support/errors.js";
import { lazyPackage } from "../support/lazy.js";
import { shorten } from "../support/text.js";
import { isExternal } from "../support/urls.js";
import { decodeText } from "./decode.js";
import { asBoolean, createFieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import { type Split, splitFrontMatter } from "./front-matter/split.js";
import type { Format } from "./layout.js";
import { RENDER_DEADLINE_MS, TOO_DEEP } from "./limits.js";
import { ContentError, error, type Finding, warning } from "./problems.js";
import { type BodyOptions, type Collector, createCollector, TOC_PLACE, type Use } from "./render/collector.js";
import { processHtml } from "./render/html.js";
import { renderMarkdown } from "./render/markdown.js";
import { translateTemplateTags } from "./render/template-tags.js";
import type { Settings } from "./settings/schema.js";
import { isLfsPointer, LFS_ADVICE } from "./snapshot.js";
import { createUrlLocator } from "./url-lines.js";

/** Raise this whenever the same bytes would give another document. Every site then renders anew. */
export const RENDERER_VERSION = 2;

/** Names what some bytes render to. */
export function documentKey(hash: string, format: Format, { breaks, typographer }: Settings["markdown"]): string {
  return `${hash} ${format} ${RENDERER_VERSION}${format === "markdown" ? ` ${Number(breaks)}${Number(typographer)}` : ""}`;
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
  summary: string;
  words: number;
  hasTemplateTags: boolean;
  references: Reference[];
  findings: Finding[];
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

export interface Source {
  bytes: Buffer;
  format: Format;
  options: Settings["markdown"];
}

/** Whatever is wrong with a file is among its findings. Only the machine's trouble is thrown. */
export function readDocuments(sources: Source[], deadline = RENDER_DEADLINE_MS): Document[] {
  return mapWithDeadline(sources, deadline, readDocument, () => {
    const message = `rendering passed its deadline of ${deadline / 1000} s of processor time; split or simplify the file`;
    const late = unreadable(error(1, message));
    return { ...late, facts: { ...late.facts, timedOut: true } };
  });
}

function readDocument({ bytes, format, options }: Source): Document {
  if (isLfsPointer(bytes)) return unreadable(warning(1, `this ${LFS_ADVICE}`));
  try {
    return parseDocument(bytes, format, options);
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

function parseDocument(bytes: Buffer, format: Format, options: Settings["markdown"]): Document {
  const { text, findings } = decodeText(bytes);
  if (format === "html" && /^\s*</.test(text)) return unreadable();
  const split = splitFrontMatter(text);
  if (format === "html" && !split.fields) return unreadable();

  const fields = createFieldReader(split.fields ?? []);
  const title = fields.text("title", "subject");
  const collector = createCollector();
  const source = translateTemplateTags(split.body, format, collector.findings);
  const hasTemplateTags = collector.findings.length > 0;
  const math = asBoolean(fields.first("math")?.value) ?? true;
  let html = renderBody(source, format, collector, { ...options, title, math }, split);
  if (asBoolean(fields.first("toc", "showtoc")?.value) && !html.includes(TOC_PLACE)) html = TOC_PLACE + html;
  if (html.includes(TOC_PLACE))
    html = html.replace(TOC_PLACE, () => collector.tableOfContents()).replaceAll(TOC_PLACE, "");

  const plain = collector.plainText();
  const urls = [...collector.urls];
  const local = urls.filter(([url]) => !isExternal(url));
  const lineOf = createUrlLocator(split.body, local.length);
  const facts: Facts = {
    isEntry: true,
    fields: split.fields ?? [],
    title: title ?? collector.title,
    summary: shorten(collector.openingProse(), 240),
    words: countWords(plain),
    hasTemplateTags,
    references: local.map(([url, use]) => ({ url, use, line: split.bodyLine + lineOf(url) })),
    findings: [
      ...findings,
      ...collector.findings.map((finding) => ({ ...finding, line: finding.line + split.bodyLine - 1 })),
    ],
  };
  return { facts, html, text: plain, externalUrls: urls.map(([url]) => url).filter(isExternal) };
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
    return processHtml(format === "textile" ? textile()(source) : source, collector, options);
  } catch (thrown) {
    throw thrown instanceof ContentError ? new ContentError(thrown.message, thrown.line + bodyLine - 1) : thrown;
  }
}

/** Chinese and Japanese have no spaces; two characters take about as long to read as a word. */
function countWords(text: string): number {
  let spaces = 0;
  for (let at = text.indexOf(" "); at !== -1; at = text.indexOf(" ", at + 1)) spaces += 1;
  return spaces + Number(text !== "") + Math.round((text.match(/[\u3040-\u9fff]/g)?.length ?? 0) / 2);
}
