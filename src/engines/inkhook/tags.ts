import type { Expanded } from "../../content/document.js";
import type { Format } from "../../content/formats.js";
import { createLineCounter } from "../../content/lines.js";
import { type Finding, undefinedShortcode, warning } from "../../content/problems.js";
import { TOC_PLACE } from "../../content/render/collector.js";
import { codeFinder } from "../../content/render/find-code.js";
import { withTocMark } from "../../content/render/rules/kramdown.js";
import { once } from "../../support/lazy.js";
import { escapeHtml, shorten } from "../../support/text.js";
import { argumentsOf, figure, sourceLink } from "../tags/arguments.js";
import { LANGUAGE_TAGS } from "../tags/calls.js";
import { FORMULA } from "../tags/formulas.js";
import { code } from "../tags/markup.js";
import { runOwnShortcodes } from "../tags/own-shortcodes.js";
import type { TagRun } from "../tags/run.js";
import { videoShortcode } from "../tags/video-shortcodes.js";

const TAG = /\{%-?([^{}]{0,2000}?)-?%\}|\{\{[<%]([^{}]{0,2000}?)[>%]\}\}|\{\{-?([^{}\n]{0,500}?)-?\}\}/g;
const RAW_END = /\{%-?\s*endraw\s*-?%\}/g;
const CODE_END = /\{%-?\s*end(?:highlight|codeblock|code)\s*-?%\}|\{\{[<%]\s*\/\s*highlight\s*[>%]\}\}/g;
const RAW_TAG = /^[ \t]*\{%-?\s*(?:end)?raw\s*-?%\}[ \t]*\n|\{%-?\s*(?:end)?raw\s*-?%\}/gm;

/** Runs the blog's own shortcodes, and then translates the tags that are left. */
export function runOwnTags(written: string, run: TagRun): Expanded {
  const { body, findings } = run.result(runOwnShortcodes(written, run.format, run.own));
  return translateTags(body, run.format, findings, run.rich);
}

/** Rewrites the commonest tags of site generators as plain markup. Unlike a generator, it evaluates nothing and skips code. */
export function translateTags(written: string, format: Format, findings: Finding[] = [], rich = false): Expanded {
  if (!/\{[{%:]/.test(written)) return { body: written, findings };
  const source = format === "markdown" ? withTocMark(written) : written;
  const isCode = codeFinder(source, format);
  const unknown: RegExpExecArray[] = [];
  const formulas = once(() => [...source.matchAll(FORMULA)]);
  // Double braces are groups in TeX.
  const isTex = ({ 3: expression, index }: RegExpExecArray) =>
    expression !== undefined && formulas().some((one) => one.index < index && index < one.index + one[0].length);
  let output = "";
  let at = 0;

  for (const tag of source.matchAll(TAG)) {
    if (tag.index < at) continue;
    const found = translate(source, tag, format, isCode(tag.index)) ?? (rich && !isCode(tag.index) && video(tag));
    if (found) {
      output += source.slice(at, tag.index) + found.text;
      at = found.end;
    } else if (!isCode(tag.index) && !isTex(tag)) unknown.push(tag);
  }

  const warnings = warningsOf(unknown, source);
  return {
    body: output + source.slice(at),
    findings: [...warnings, ...findings],
    hasTemplateTags: warnings.length > 0,
  };
}

/** Gives one warning for each shortcode, and one for all other tags, such as variables and loops. */
function warningsOf(tags: RegExpExecArray[], source: string): Finding[] {
  const linesBefore = createLineCounter(source);
  const byName = new Map<string | undefined, RegExpExecArray[]>();
  for (const tag of tags) {
    const name = /^\{\{[<%]\s*(\w[\w/-]*)|^\{%-?\s*(\w[\w-]*)|^\{\{\s*(\w+)\(/.exec(tag[0])?.slice(1).find(Boolean);
    if (/^\{\{[<%]\s*\//.test(tag[0]) || (name?.startsWith("end") && byName.size > 0)) continue;
    const key = LANGUAGE_TAGS.split("|").includes(name?.replace(/^end/, "") ?? "") ? undefined : name;
    byName.get(key)?.push(tag) ?? byName.set(key, [tag]);
  }
  return [...byName].map(([name, [first, ...others]]) => {
    const line = linesBefore(first?.index ?? 0) + 1;
    if (name) return { ...undefinedShortcode(line, name), uses: others.length + 1 };
    const shown =
      shorten(first?.[0].replace(/\s+/g, " ") ?? "", 60) + (others.length > 0 ? ` (and ${others.length} more)` : "");
    return warning(line, `the template tag ${shown} stays as text; replace it with Markdown or HTML`);
  });
}

function translate(
  source: string,
  tag: RegExpExecArray,
  format: Format,
  inCode: boolean,
): { text: string; end: number } | null {
  const [whole, liquid, shortcode, expression] = tag;
  const words = (liquid ?? shortcode ?? "").trim();
  const end = tag.index + whole.length;

  if (liquid !== undefined && words === "raw") {
    const closing = findFrom(RAW_END, source, end);
    // "`{% raw %}` and `{% endraw %}`" is prose about the tags.
    const isQuoted = inCode && source[tag.index - 1] === "`" && source[end] === "`";
    if (!closing || isQuoted) return null;
    const inner = source.slice(end, closing.index);
    const ownLines = inCode && /^[ \t]*\n/.test(inner) && /\n[ \t]*$/.test(inner);
    return { text: ownLines ? inner.trim() : inner, end: closing.index + closing[0].length };
  }
  // Hugo's way to show a shortcode.
  if (shortcode?.startsWith("/*")) return { text: whole.replace("/*", "").replace(/\*\/(?=.\}\}$)/, ""), end };
  if (inCode) return null;

  if (/^(?:highlight|codeblock|code)(?:\s|$)/.test(words)) {
    const closing = findFrom(CODE_END, source, end);
    if (!closing) return null;
    const language = /\blang:(\S+)/.exec(words)?.[1] ?? argumentsOf(words).positional[1] ?? "";
    const lineStart = source.slice(source.lastIndexOf("\n", tag.index) + 1, tag.index);
    const inner = source.slice(end, closing.index).replace(RAW_TAG, "");
    return { text: code({ lineStart, words }, inner, language, format), end: closing.index + closing[0].length };
  }
  const text = expression === undefined ? translateTag(words) : translateOutput(expression.trim());
  return text === null ? null : { text, end };
}

/** Translates `{{< youtube ID >}}`, `{% youtube ID %}` or Zola's `{{ youtube(id="ID") }}`. */
function video(tag: RegExpExecArray): { text: string; end: number } | undefined {
  const [whole, liquid, shortcode, expression = ""] = tag;
  const call = /^(\w+)\((.*)\)$/.exec(expression.trim());
  const words = liquid ?? shortcode ?? (call ? `${call[1]} ${call[2]?.replace(/,\s*(?=\w+=)/g, " ")}` : "");
  const { positional, named } = argumentsOf(words.replace(/\s\/$/, ""));
  const [name = "", ...rest] = positional;
  const text = videoShortcode({ name, positional: rest, named });
  return text === undefined ? undefined : { text, end: tag.index + whole.length };
}

function findFrom(pattern: RegExp, source: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(source);
}

/** Translates a Jekyll `{{ … }}`, or returns null. The site's sub-path is added when a page is served. */
function translateOutput(expression: string): string | null {
  if (/^site\.(?:baseurl|url)$/.test(expression)) return "";
  const filtered = /^(["'])(.*?)\1(?:\s*\|\s*(?:relative_url|absolute_url|prepend:\s*site\.(?:baseurl|url)))+$/.exec(
    expression,
  );
  return filtered ? `/${filtered[2]?.replace(/^\//, "").replaceAll(" ", "%20")}` : null;
}

/** Translates a Jekyll, Hexo or Hugo tag that has no body, or returns null. */
function translateTag(text: string): string | null {
  const { positional, named } = argumentsOf(text.replace(/\/$/, ""));
  const [name, first, ...rest] = positional;
  const target = first ?? named.get("path");
  if (name === "figure") return figure(named, first);
  if (name === "toc") return TOC_PLACE;
  if (!target) return null;
  if (name === "post_url" || name === "post_path" || name === "ref" || name === "relref") {
    return target.startsWith("#") ? target : sourceLink(target);
  }
  if (name === "link" && rest.length === 0) return sourceLink(target);
  if (name === "post_link")
    return `<a href="${escapeHtml(sourceLink(target))}">${escapeHtml(rest.join(" ") || target)}</a>`;
  if (name === "asset_img") return `<img src="${escapeHtml(target)}" alt="${escapeHtml(rest.join(" "))}">`;
  return null;
}
