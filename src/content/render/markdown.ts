import createMarkdownIt, { type MarkdownIt, type Token } from "markdown-it";
import footnotes from "markdown-it-footnote";
import { untilInterrupted } from "../../support/deadline.js";
import { lazyPackage } from "../../support/lazy.js";
import { obsidianSyntax } from "../obsidian/syntax.js";
import type { BodyOptions, Collector } from "./collector.js";
import type { Dialect } from "./dialect.js";
import { formulaRenderer } from "./formulas.js";
import { fragmentLine } from "./fragments.js";
import { addRenderers, type ParseEnv, type RenderEnv, textLocator } from "./markdown-output.js";
import { admonition } from "./rules/admonitions.js";
import { alerts } from "./rules/alerts.js";
import { attributeLists } from "./rules/attribute-lists.js";
import { footnoteList } from "./rules/footnote-list.js";
import { hexoSyntax } from "./rules/hexo.js";
import { htmlElements } from "./rules/html-elements.js";
import {
  attributeLine,
  codeMarks,
  looseEmphasis,
  looseHeading,
  looseTable,
  rawMarks,
  spacesInUrls,
} from "./rules/kramdown.js";
import { linkEnds } from "./rules/link-ends.js";
import { literalTags } from "./rules/literal-tags.js";
import { blockMath, inlineMath, mathFences } from "./rules/math.js";
import { mathEnvironments } from "./rules/math-environments.js";
import { PARSER_DEPTH, shapeStructure } from "./rules/structure.js";
import { taskLists } from "./rules/task-lists.js";
import { typographer } from "./rules/typographer.js";
import { bracketTypos, locateTypos, mathTypos } from "./rules/typos.js";
import { joinLines, unspacedEmphasis } from "./rules/unspaced.js";
import { videoAddresses } from "./rules/video-addresses.js";
import { wwwLinks } from "./rules/www-links.js";
import { addShortcuts } from "./shortcuts.js";

type Plugin = (md: MarkdownIt, options?: object) => void;

const definitionLists = lazyPackage<Plugin>("markdown-it-deflist");
const abbreviations = lazyPackage<Plugin>("markdown-it-abbr");
const emoji = lazyPackage<{ full: Plugin }>("markdown-it-emoji");

const PLAIN: Dialect = { breaks: false, typographer: false };
const ENDS_A_PARAGRAPH = { alt: ["paragraph", "reference", "blockquote"] };
/** The options that change the parser. */
const SYNTAX = [
  "definitionLists",
  "emoji",
  "admonitions",
  "trailingAttributes",
  "looseHeadings",
  "extra",
  "kramdown",
  "hexo",
  "noIndentedCode",
  "codeMarks",
  "rich",
  "obsidian",
] as const;
const parsers = untilInterrupted(() => new Map<string, MarkdownIt>());

function parser(dialect: Dialect): MarkdownIt {
  const { breaks, typographer } = dialect;
  const key = [breaks, typographer, ...SYNTAX.map((name) => dialect[name] || false)].join();
  const md = parsers().get(key) ?? addSyntax(createParser().set({ breaks, typographer }), dialect);
  parsers().set(key, md);
  return md;
}

function addSyntax(md: MarkdownIt, dialect: Pick<Dialect, (typeof SYNTAX)[number]>): MarkdownIt {
  if (dialect.definitionLists) md.use(definitionLists());
  if (dialect.noIndentedCode) md.disable("code");
  if (dialect.codeMarks) md.core.ruler.after("block", "code_marks", codeMarks);
  if (dialect.hexo) md.use(hexoSyntax);
  if (dialect.obsidian) md.use(obsidianSyntax);
  if (dialect.rich)
    md.use(attributeLists, dialect)
      .use(mathEnvironments)
      .core.ruler.before("inline", "video_addresses", videoAddresses);
  if (dialect.admonitions) md.block.ruler.before("fence", "admonition", admonition, ENDS_A_PARAGRAPH);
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
    md.inline.ruler.before("literal_tags", "raw_marks", rawMarks);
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
  md.inline.ruler.before("escape", "math_typos", mathTypos);
  md.inline.ruler.before("escape", "literal_tags", literalTags);
  md.inline.ruler.push("bracket_typos", bracketTypos);
  md.core.ruler.after("block", "alerts", alerts);
  md.core.ruler.after("block", "math_fences", mathFences);
  md.core.ruler.at("footnote_tail", footnoteList);
  md.core.ruler.push("task_lists", taskLists);
  md.core.ruler.after("linkify", "www_links", wwwLinks);
  md.core.ruler.push("join_lines", joinLines);
  md.use(unspacedEmphasis).use(linkEnds).use(typographer);
  addRenderers(md);
  addShortcuts(md);
  return md;
}

export function renderMarkdown(source: string, collector: Collector, options: BodyOptions): string {
  const md = parser(options);
  const env: ParseEnv = {
    collector,
    math: options.math,
    bracketMath: Boolean(options.bracketMath),
    rich: Boolean(options.rich),
    dropsHtml: Boolean(options.dropsHtml),
    kramdown: Boolean(options.kramdown),
    ellipses: Boolean(options.enginesTypographer),
    typos: [],
    lineOf: textLocator(source),
  };
  const tokens = md.parse(source, env);
  collector.findings.push(...locateTypos(env.typos, tokens));
  shapeStructure(tokens, collector, options);
  const formulas: Token[] = [];
  for (const block of tokens)
    for (const token of block.children ?? [block]) if (token.type === "math") formulas.push(token);
  const renderFormula = formulaRenderer(formulas, collector, env.lineOf);
  const docId = env.footnotes ? collector.ids.footnotePrefix() : undefined;
  return md.renderer.render(tokens, md.options, Object.assign(env, { renderFormula, docId }) satisfies RenderEnv);
}

const plainParser = untilInterrupted(() => createMarkdownIt({ html: true }));

/** CommonMark with tables, and none of Inkhook's additions. */
export const plainMarkdown = (source: string): string => plainParser().render(source);

/** The lines, counted from 0 with the end left out, that are code blocks. */
export function codeLines(source: string, onlyFenced: boolean): [start: number, end: number][] {
  const tokens: Token[] = [];
  parser(PLAIN).block.parse(source, parser(PLAIN), {}, tokens);
  return tokens.flatMap(({ type, map }) =>
    (type === "fence" || (type === "code_block" && !onlyFenced)) && map ? [map] : [],
  );
}
