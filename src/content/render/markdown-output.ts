import type { Env, MarkdownIt, Token } from "markdown-it";
import { escapeHtml } from "../../support/text.js";
import { createLineCounter } from "../lines.js";
import { warning } from "../problems.js";
import { type Attributes, writeAttributes } from "./attributes.js";
import { codeBlock, readCodeOptions } from "./code-block.js";
import type { Collector } from "./collector.js";
import { diagramBlock } from "./diagram-block.js";
import type { Formula } from "./formulas.js";
import { isFragments, restoreFragments } from "./fragments.js";
import { imageTag, processHtml, processTag } from "./html.js";
import { marker } from "./markers.js";
import { textOf } from "./rules/structure.js";
import type { Typo } from "./rules/typos.js";

/** What the rules and renderers share for one body. */
export interface ParseEnv extends Env {
  collector: Collector;
  math: boolean;
  bracketMath: boolean;
  rich: boolean;
  dropsHtml: boolean;
  kramdown: boolean;
  ellipses: boolean;
  typos: Typo[];
  lineOf(text: string): number;
}

export interface RenderEnv extends ParseEnv {
  renderFormula(formula: Formula): string;
  /** markdown-it-footnote puts this into its ids. */
  docId?: string;
}

/** A template tag that was not run is shown, but is kept out of the summary. */
const LEFT_TAG = /(\{\{[<%].*?[>%]\}\}|\{%.*?%\})/;

const attributesOf = (token: Token): Attributes =>
  Object.fromEntries((token.attrs ?? []).map(([name, value]) => [name, String(value)]));

/** Adds the renderers that write each token and report it to the collector. */
export function addRenderers(md: MarkdownIt): void {
  /** `usual` gives what markdown-it or a plugin would have written. */
  const on = (type: string, render: (token: Token, env: RenderEnv, usual: () => string) => string) => {
    const previous = md.renderer.rules[type];
    md.renderer.rules[type] = (tokens, at, options, env, self) =>
      render(tokens[at] as Token, env as RenderEnv, () =>
        previous ? previous(tokens, at, options, env, self) : self.renderToken(tokens, at, options),
      );
  };

  md.renderer.rules.text = (tokens, at, _, env) => {
    const content = restoreFragments((tokens[at] as Token).content);
    const { text } = (env as RenderEnv).collector;
    if (!content.includes("{")) text.add(content);
    else for (const [index, part] of content.split(LEFT_TAG).entries()) text.add(part, index % 2 === 0);
    return md.utils.escapeHtml(content);
  };
  on("code_inline", (token, { collector }, usual) => {
    token.content = restoreFragments(token.content);
    collector.text.add(token.content);
    return usual();
  });
  for (const type of ["softbreak", "hardbreak", "paragraph_close", "td_close", "th_close", "dt_close"]) {
    on(type, (_, { collector }, usual) => {
      collector.text.add(" ");
      return usual();
    });
  }
  for (const type of ["heading_close", "table_close"]) {
    on(type, ({ tag }, { collector }, usual) => {
      collector.text.leave(tag);
      collector.text.add(" ");
      return usual();
    });
  }
  const renderInline = md.renderer.renderInline.bind(md.renderer);
  md.renderer.renderInline = (tokens, options, env) => {
    const { text } = (env as RenderEnv).collector;
    const depth = text.depth();
    const html = renderInline(tokens, options, env);
    text.leaveTo(depth);
    return html;
  };
  on("footnote_block_open", (_, { collector }, usual) => {
    collector.text.endProse();
    return usual();
  });
  for (const type of ["footnote_ref", "footnote_anchor"]) {
    on(type, (_, { collector }, usual) => usual().replace(/(?<=href=")[^"]+/, (url) => collector.url(url, "link")));
  }
  for (const type of ["html_block", "html_inline"]) on(type, renderHtml);

  on("own_html", (token) => token.content);
  on("link_open", (token, { collector }) => `<a${writeAttributes("a", attributesOf(token), collector.url)}>`);
  on("image", (token, { collector }) => {
    const alt = md.renderer.renderInlineAsText(token.children ?? [], md.options, {}) || textOf(token.children);
    return imageTag({ ...attributesOf(token), alt: String(token.attrGet("alt") || alt) }, collector);
  });
  on("heading_open", (token, env, usual) => {
    env.collector.text.enter(token.tag);
    const earlier = token.info && `<span id="${escapeHtml(token.info)}"></span>`;
    return usual() + marker("anchor", String(token.attrGet("id"))) + earlier;
  });
  on("table_open", (token, env) => {
    env.collector.text.enter("table");
    return `<table tabindex="0"${md.renderer.renderAttrs(token)}>\n`;
  });
  on("math", (token, env) => env.renderFormula(token) + (token.block ? "\n" : ""));
  for (const type of ["fence", "code_block"]) {
    on(type, (token, env) => {
      const options = readCodeOptions(md.utils.unescapeAll(token.info).trim(), env.rich);
      options.attributes = md.renderer.renderAttrs(token);
      const code = restoreFragments(token.content);
      const diagram = diagramBlock(token, code, options, env);
      if (diagram) return diagram;
      env.collector.text.add(` ${options.title ?? ""} ${code} `, false);
      return codeBlock(code, options);
    });
  }
}

const HTML_DROPPED =
  "raw HTML is left out, as it is in Hugo; to publish it, set markup.goldmark.renderer.unsafe = true in Hugo's settings";

function renderHtml({ type, content }: Token, { collector, dropsHtml, lineOf }: RenderEnv): string {
  if (!dropsHtml && type === "html_inline" && !isFragments(content)) return processTag(content, collector);
  if (!dropsHtml || isFragments(content)) return processHtml(restoreFragments(content), collector);
  const isSaid = collector.findings.some(({ message }) => message === HTML_DROPPED);
  if (!isSaid && !content.trimStart().startsWith("<!--"))
    collector.findings.push(warning(lineOf(content), HTML_DROPPED));
  return /^\s*<!--\s*more\s*-->/.test(content) ? collector.more() : "";
}

/** Formulas and HTML are rendered in source order, except in footnotes, so each search continues from the last. */
export function textLocator(source: string): (tex: string) => number {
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
