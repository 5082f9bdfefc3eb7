import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { LITERAL_BRACE } from "../../content/marker-characters.js";
import { codeFinder } from "../../content/render/find-code.js";
import { fragment } from "../../content/render/fragments.js";
import { TITLED } from "../../content/render/markers.js";
import { escapeHtml } from "../../support/text.js";
import { encodePath, isExternal } from "../../support/urls.js";
import { at, tableOf } from "../data.js";
import type { RunTags } from "../generator.js";
import { sourceLink } from "../tags/arguments.js";
import { type Call, TEMPLATE } from "../tags/calls.js";
import { FORMULA } from "../tags/formulas.js";
import { around, code, commonEmbed, embed, link } from "../tags/markup.js";
import { createNunjucks } from "../tags/nunjucks.js";
import type { TagRun } from "../tags/run.js";
import { withThemeSeparators } from "../tags/separators.js";

const CODE_OPTION = /^(?:lang|language_attr|line_number|line_threshold|highlight|first_line|mark|wrap|from|to):/;
const URL_LIKE = /^(?:[a-z]+:)?\/|\.\w{2,5}$/i;

const shielded = (text: string) => text.replaceAll("{", LITERAL_BRACE);
const SYNTAX = { ...TEMPLATE, quote: shielded };

/** `{{x}}` and `{#` are TeX in a formula. A variable is usually written with spaces, and so is still run. */
const withLiteralFormulas = (source: string) =>
  source.replace(FORMULA, (formula) => formula.replace(/\{(?=\{(?!\s)|#)/g, LITERAL_BRACE));

function image(source: string, words: string[]): string {
  const firstText = words.findIndex((word) => !/^\d+$/.test(word));
  const [width, height] = words.slice(0, firstText === -1 ? undefined : firstText);
  const text = words.slice(Number(Boolean(width)) + Number(Boolean(height))).join(" ");
  const [, title, alt] = /^["'](.*?)["']\s*["'](.*?)["']$/.exec(text) ?? /^([^']+)'([^']+)'$/.exec(text) ?? [];
  const size = `${width ? ` width="${width}"` : ""}${height ? ` height="${height}"` : ""}`;
  return fragment(`<img src="${escapeHtml(source)}" alt="${escapeHtml(alt ?? title ?? text)}"${size}>`);
}

/** Reads `TEXT URL TITLE`, which follows a quotation or names a block of code. Each part is optional. */
function creditOf(words: string[]): string {
  const at = words.findIndex((word) => /^https?:\/\//.test(word));
  const url = words[at];
  if (!url) return escapeHtml(words.join(" "));
  return `${escapeHtml(words.slice(0, at).join(" "))} ${link(url, words.slice(at + 1).join(" ") || url)}`.trim();
}

function codeBlock(call: Call, text: string, language: string, caption: string[], run: TagRun): string {
  const indent = call.lineStart.trim() ? "" : call.lineStart;
  const block = shielded(code({ lineStart: indent, words: call.words }, text, language, run.format));
  const credit = creditOf(caption);
  if (credit) return around(call, `<figure><figcaption>${credit}</figcaption>`, block, "</figure>");
  // A fence must have its lines to itself.
  return call.lineStart.trim() ? `\n${block}\n` : block;
}

function builtIn(call: Call, run: TagRun, codeFiles: (name: string) => string | undefined): string | undefined {
  const words = call.positional.filter((word) => !CODE_OPTION.test(word));
  const [first = "", ...rest] = words;
  // A final `true` or `false` says whether a link's text is escaped.
  const label = rest.slice(0, /^(?:true|false)$/.test(rest.at(-1) ?? "") ? -1 : undefined).join(" ");
  const linkTo = (url: string, text: string) =>
    rest.at(-1) === "false" ? fragment(`<a href="${escapeHtml(url)}">${text}</a>`) : link(url, text);
  const option = (name: string) => new RegExp(`\\b${name}:(\\S+)`).exec(call.words)?.[1];
  const urlAt = words.findIndex((word) => URL_LIKE.test(word));
  switch (call.name) {
    case "code":
    case "codeblock":
      return codeBlock(call, call.inner ?? "", option("lang") ?? posix.extname(first).slice(1), words, run);
    case "include_code":
    case "include-code": {
      const name = words.at(-1) ?? "";
      const lines = codeFiles(name)
        ?.split("\n")
        .slice(Number(option("from") ?? 1) - 1, Number(option("to") ?? Number.MAX_SAFE_INTEGER));
      if (!lines) run.warn(call, `${name} is not in the code folder, so it is left out; commit it, or fix the name`);
      const language = option("lang") ?? posix.extname(name).slice(1);
      return lines ? codeBlock(call, lines.join("\n"), language, words.slice(0, -1), run) : "";
    }
    case "quote":
    case "blockquote": {
      const credit = creditOf(words);
      return around(call, "<blockquote>", call.body(), `${credit && `<footer>${credit}</footer>`}</blockquote>`);
    }
    case "pullquote":
      return around(call, "<blockquote>", call.body(), "</blockquote>");
    case "img":
    case "image":
      return urlAt === -1 ? undefined : image(words[urlAt] ?? "", words.slice(urlAt + 1));
    case "asset_img":
    case "asset_image":
      return urlAt === -1 ? undefined : image(encodePath(words[urlAt] ?? ""), words.slice(urlAt + 1));
    case "a":
    case "anchor":
    case "link": {
      const at = words.findIndex((word) => /^(?:[a-z]+:[^:]|\/)/.test(word));
      return at === -1 ? undefined : link(words[at] ?? "", words.slice(0, at).join(" ") || (words[at] ?? ""));
    }
    case "iframe":
      return embed(first);
    case "jsfiddle":
      return embed(`https://jsfiddle.net/${first}/`);
    case "post_path":
      return sourceLink(first);
    case "post_link":
      return label
        ? linkTo(sourceLink(first), label)
        : fragment(`<a href="${escapeHtml(sourceLink(first))}" ${TITLED}="">${escapeHtml(first)}</a>`);
    case "asset_path":
      return encodePath(first);
    case "asset_link":
      return linkTo(encodePath(first), label || first);
    case "url_for":
    case "full_url_for": {
      const [target = ""] = rest;
      return link(isExternal(target) ? target : posix.join("/", target), first);
    }
    default:
      return commonEmbed(call);
  }
}

function expand(call: Call, run: TagRun, codeFiles: (name: string) => string | undefined): string {
  const themed = run.approximates() ? withThemeSeparators(call) : undefined;
  // Themes redefine these tags with arguments of their own.
  const isRedefined = themed && /^(?:link|image)$/.test(call.name);
  return (isRedefined ? undefined : builtIn(call, run, codeFiles)) ?? run.unknown(themed ?? call, SYNTAX);
}

export function createTags(config: Table, codeFiles: (name: string) => string | undefined): RunTags {
  return (body, page, _, run) => {
    const data = tableOf(page.fields);
    if (data.disableNunjucks === true || at(config, "marked", "disableNunjucks") === true) return body;
    const isCode = codeFinder(body, run.format, true);
    const outsideCode = body.replace(/\{/g, (brace, offset: number) =>
      run.format === "markdown" && isCode(offset) ? LITERAL_BRACE : brace,
    );
    const source = run.replaceCalls(
      run.approximates() && run.format === "markdown" ? withLiteralFormulas(outsideCode) : outsideCode,
      SYNTAX,
      (call) => run.own(call) ?? expand(call, run, codeFiles),
    );
    const render = (text: string) => createNunjucks({}).renderString(text, { ...data, title: page.title });
    return (/\{[{%#]/.test(source) ? run.attempt("Nunjucks", source, render) : source).replaceAll(LITERAL_BRACE, "{");
  };
}
