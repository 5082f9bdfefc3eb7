import createMarkdownIt, { type Env, type MarkdownIt, type Token } from "markdown-it";
import footnotes from "markdown-it-footnote";
import { untilInterrupted } from "../../support/deadline.js";
import { messageOf } from "../../support/errors.js";
import { lazyPackage } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { createLineCounter } from "../lines.js";
import { warning } from "../problems.js";
import { type Attributes, writeAttributes } from "./attributes.js";
import type { BodyOptions, Collector } from "./collector.js";
import { type Dialect, dialectKey } from "./dialect.js";
import { fragmentLine, isFragments, restoreFragments } from "./fragments.js";
import { codeBlock } from "./highlight.js";
import { imageTag, processHtml } from "./html.js";
import { marker } from "./markers.js";
import { alerts } from "./rules/alerts.js";
import { footnoteList } from "./rules/footnote-list.js";
import { htmlElements } from "./rules/html-elements.js";
import { attributeLine, codeMarks, looseEmphasis, looseHeading, looseTable, spacesInUrls } from "./rules/kramdown.js";
import { literalTags } from "./rules/literal-tags.js";
import { blockMath, inlineMath, mathMl } from "./rules/math.js";
import { PARSER_DEPTH, shapeStructure, textOf } from "./rules/structure.js";
import { taskLists } from "./rules/task-lists.js";
import { wwwLinks } from "./rules/www-links.js";
import { addShortcuts } from "./shortcuts.js";

interface RenderEnv extends Env {
  collector: Collector;
  math: boolean;
  dropsHtml: boolean;
  lineOf(tex: string): number;
  /** Inside a heading or a table, whose text makes a poor summary. */
  outsideProse: boolean;
}

type Plugin = (md: MarkdownIt, options?: object) => void;

const definitionLists = lazyPackage<Plugin>("markdown-it-deflist");
const abbreviations = lazyPackage<Plugin>("markdown-it-abbr");
const emoji = lazyPackage<{ full: Plugin }>("markdown-it-emoji");

const PLAIN: Dialect = { breaks: false, typographer: false };
const ENDS_A_PARAGRAPH = { alt: ["paragraph", "reference", "blockquote"] };
const parsers = untilInterrupted(() => new Map<string, MarkdownIt>());

function parser(dialect: Dialect): MarkdownIt {
  const { breaks, typographer, definitionLists, emoji, looseHeadings, extra, kramdown, noIndentedCode, codeMarks } =
    dialect;
  const syntax = {
    breaks,
    typographer,
    definitionLists,
    emoji,
    looseHeadings,
    extra,
    kramdown,
    noIndentedCode,
    codeMarks,
  };
  const key = dialectKey(syntax);
  const md = parsers().get(key) ?? addSyntax(createParser().set({ breaks, typographer }), syntax);
  parsers().set(key, md);
  return md;
}

function addSyntax(md: MarkdownIt, dialect: Dialect): MarkdownIt {
  if (dialect.definitionLists) md.use(definitionLists());
  if (dialect.noIndentedCode) md.disable("code");
  if (dialect.codeMarks) md.core.ruler.after("block", "code_marks", codeMarks);
  if (dialect.emoji) md.use(emoji().full, { shortcuts: {} });
  if (dialect.looseHeadings) md.block.ruler.after("heading", "loose_heading", looseHeading, ENDS_A_PARAGRAPH);
  if (dialect.extra)
    md.use(abbreviations())
      .use(looseEmphasis)
      .use(spacesInUrls)
      .block.ruler.before("html_block", "html_elements", htmlElements);
  if (dialect.kramdown) {
    md.block.ruler.after("table", "loose_table", looseTable);
    md.block.ruler.before("table", "attribute_line", attributeLine, ENDS_A_PARAGRAPH);
  }
  return md;
}

function createParser(): MarkdownIt {
  const md = createMarkdownIt({ html: true, linkify: true, maxNesting: PARSER_DEPTH }).use(footnotes);
  md.linkify.set({ fuzzyLink: false });
  // Whoever can push can write raw HTML, so refusing some link schemes would guard nothing.
  md.validateLink = () => true;
  md.block.ruler.before("fence", "math", blockMath, { alt: ["paragraph", "blockquote", "list"] });
  md.block.ruler.before("code", "fragment", fragmentLine, ENDS_A_PARAGRAPH);
  md.inline.ruler.before("escape", "math", inlineMath);
  md.inline.ruler.before("escape", "literal_tags", literalTags);
  md.core.ruler.after("block", "alerts", alerts);
  md.core.ruler.at("footnote_tail", footnoteList);
  md.core.ruler.push("task_lists", taskLists);
  md.core.ruler.push("www_links", wwwLinks);
  addRenderers(md);
  addShortcuts(md);
  return md;
}

export function renderMarkdown(source: string, collector: Collector, options: BodyOptions): string {
  const md = parser(options);
  const env: RenderEnv = {
    collector,
    math: options.math,
    dropsHtml: Boolean(options.dropsHtml),
    lineOf: textLocator(source),
    outsideProse: false,
  };
  // The body is a slice of its file, and markdown-it's loops read a string of its own much faster.
  const tokens = md.parse(structuredClone(source), env);
  shapeStructure(tokens, collector, options);
  return md.renderer.render(tokens, md.options, env);
}

/** The lines, counted from 0 with the end left out, that are code blocks. */
export function codeLines(source: string, onlyFenced: boolean): [start: number, end: number][] {
  const tokens: Token[] = [];
  parser(PLAIN).block.parse(source, parser(PLAIN), {}, tokens);
  return tokens.flatMap(({ type, map }) =>
    (type === "fence" || (type === "code_block" && !onlyFenced)) && map ? [map] : [],
  );
}

const attributesOf = (token: Token): Attributes =>
  Object.fromEntries((token.attrs ?? []).map(([name, value]) => [name, String(value)]));

function addRenderers(md: MarkdownIt): void {
  /** `usual` gives what markdown-it or a plugin would have written. */
  const on = (type: string, render: (token: Token, env: RenderEnv, usual: () => string) => string) => {
    const previous = md.renderer.rules[type];
    md.renderer.rules[type] = (tokens, at, options, env, self) =>
      render(tokens[at] as Token, env as RenderEnv, () =>
        previous ? previous(tokens, at, options, env, self) : self.renderToken(tokens, at, options),
      );
  };

  for (const type of ["text", "code_inline"]) {
    on(type, (token, env, usual) => {
      token.content = restoreFragments(token.content);
      env.collector.text(token.content, !env.outsideProse);
      return usual();
    });
  }
  for (const type of [
    "softbreak",
    "hardbreak",
    "paragraph_close",
    "td_close",
    "th_close",
    "heading_close",
    "table_close",
  ]) {
    on(type, (_, env, usual) => {
      env.collector.text(" ", true);
      if (type === "heading_close" || type === "table_close") env.outsideProse = false;
      return usual();
    });
  }
  for (const type of ["footnote_ref", "footnote_anchor"]) {
    on(type, (_, { collector }, usual) => usual().replace(/(?<=href=")[^"]+/, (url) => collector.url(url, "link")));
  }
  for (const type of ["html_block", "html_inline"]) on(type, renderHtml);

  on("own_html", (token) => token.content);
  on("link_open", (token, { collector }) => `<a${writeAttributes("a", attributesOf(token), collector.url)}>`);
  on("image", (token, { collector }) => {
    const alt = md.renderer.renderInlineAsText(token.children ?? [], md.options, {}) || textOf(token.children);
    return imageTag({ ...attributesOf(token), alt }, collector);
  });
  on("heading_open", (token, env, usual) => {
    env.outsideProse = true;
    const earlier = token.info && `<span id="${escapeHtml(token.info)}"></span>`;
    return usual() + marker("anchor", String(token.attrGet("id"))) + earlier;
  });
  on("table_open", (_, env) => {
    env.outsideProse = true;
    return '<table tabindex="0">\n';
  });
  on("math", (token, env) => renderMath(token.content, token.markup, env) + (token.block ? "\n" : ""));
  for (const type of ["fence", "code_block"]) {
    on(type, (token, env) => {
      // Also `rust,ignore`, `{.python}` and `js{1,3}`.
      const language = /^\{?\.?([^\s,{}]*)/.exec(md.utils.unescapeAll(token.info).trim())?.[1] ?? "";
      if (language === "math" && env.math) return `${renderMath(token.content, "$$", env)}\n`;
      const code = restoreFragments(token.content);
      env.collector.text(` ${code} `, false);
      return codeBlock(code, language);
    });
  }
}

const HTML_DROPPED =
  "raw HTML is left out, as Hugo leaves it out; to publish it, set markup.goldmark.renderer.unsafe = true in Hugo's settings";

function renderHtml({ content }: Token, { collector, dropsHtml, lineOf }: RenderEnv): string {
  if (!dropsHtml || isFragments(content)) return processHtml(restoreFragments(content), collector);
  const isSaid = collector.findings.some(({ message }) => message === HTML_DROPPED);
  if (!isSaid && !content.trimStart().startsWith("<!--"))
    collector.findings.push(warning(lineOf(content), HTML_DROPPED));
  return /^\s*<!--\s*more\s*-->/.test(content) ? collector.more() : "";
}

function renderMath(tex: string, delimiter: string, { collector, lineOf }: RenderEnv): string {
  collector.text(` ${tex} `, false);
  try {
    return mathMl(tex, delimiter === "$$");
  } catch (error) {
    const line = lineOf(tex);
    const cause = messageOf(error).trim().split("\n")[0];
    collector.findings.push(
      warning(line, `this maths is shown as text (${cause}); mend it, or write \\$ for a dollar`),
    );
    return escapeHtml(delimiter + tex + delimiter);
  }
}

/** Formulas and HTML are rendered in the order of the source, but for footnotes, so each search goes on from the last. */
function textLocator(source: string): (tex: string) => number {
  const linesBefore = createLineCounter(source);
  let from = 0;
  return (tex) => {
    const [opening = ""] = tex.trim().split("\n", 1);
    const ahead = source.indexOf(opening, from);
    const at = ahead === -1 ? source.indexOf(opening) : ahead;
    if (at !== -1) from = at + opening.length;
    return linesBefore(from) + 1;
  };
}
