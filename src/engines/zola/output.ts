import { DomUtils, ElementType, parseDocument } from "htmlparser2";
import { writeAttributes } from "../../content/render/attributes.js";
import { fragment } from "../../content/render/fragments.js";
import { plainMarkdown } from "../../content/render/markdown.js";
import { escapeHtml } from "../../support/text.js";
import { code } from "../tags/markup.js";
import type { Filter } from "./tera/scope.js";
import { asText } from "./tera/values.js";

const parse = (html: string) => parseDocument(html, { withStartIndices: true, withEndIndices: true });
type Node = ReturnType<typeof parse>["children"][number];

export const nodesIn = (html: string): Node[] => DomUtils.filter(() => true, parse(html).children);
const PROSE = /^(?:article|aside|blockquote|center|dd|details|div|figcaption|figure|li|section|td)$/;

/** Removes comments, and lets Inkhook treat a picture as its own: at a local address, with its real size. */
export function tidy(html: string, baseUrl: string): string {
  let output = "";
  let copied = 0;
  for (const node of nodesIn(html)) {
    const start = node.startIndex ?? 0;
    let replacement = "";
    if ("attribs" in node && /^(?:img|source)$/.test(node.name)) {
      const { src, srcset } = node.attribs;
      const hasOneSource = srcset?.split(",").every((candidate) => candidate.trim().split(/\s/)[0] === src);
      const kept = Object.entries(node.attribs).filter(([name, value]) =>
        /^(?:width|height)$/.test(name) ? /\d/.test(value) : !(hasOneSource && /^(?:srcset|sizes)$/.test(name)),
      );
      const local = (url: string) => escapeHtml(url.startsWith(`${baseUrl}/`) ? url.slice(baseUrl.length) : url);
      replacement = `<${node.name}${writeAttributes(node.name, Object.fromEntries(kept), local)}>`;
    } else if (node.type !== ElementType.Comment || node.data.trim() === "more") continue;
    output += html.slice(copied, start) + replacement;
    copied = (node.endIndex ?? start) + 1;
  }
  return output + html.slice(copied);
}

/** Themes leave diagrams and formulas to a script in their layout, so these become Markdown that Inkhook draws. */
export function asDrawing(html: string, body: string | undefined, lineStart: string): string | undefined {
  if (!/mermaid|math\/tex/.test(html)) return undefined;
  const elements = nodesIn(html).filter((node) => "attribs" in node);
  if (body && elements.some(({ attribs }) => attribs.class?.split(/\s+/).includes("mermaid")))
    return /^\s*(?:```|~~~)/.test(body) ? body : code({ lineStart }, body, "mermaid", "markdown");
  const [script, ...others] = elements;
  if (others.length > 0 || !script?.attribs.type?.startsWith("math/tex")) return undefined;
  const mark = script.attribs.type.includes("display") ? "$$" : "$";
  return mark + (body ?? DomUtils.textContent(script)).trim() + mark;
}

/**
 * The `markdown` filter must return HTML, because a template may go on to change it. Where that HTML reaches the
 * output unchanged, the Markdown is put back, so that it gets highlighting, formulas and the rest like any other text.
 */
export function createMarkdownFilter() {
  const sources = new Map<string, string>();
  const filter: Filter = (value, { inline }) => {
    const html = plainMarkdown(asText(value));
    if (inline && html.startsWith("<p>") && html.indexOf("</p>") === html.length - 5) return html.slice(3, -5);
    if (html.trim()) sources.set(html.trim(), asText(value));
    return html;
  };

  /** Undefined if the output has no such HTML. */
  function restore(output: string, clean: (html: string) => string): string | undefined {
    const made = [...sources].reverse();
    sources.clear();
    const parts: string[] = [];
    let copied = 0;
    for (const { startIndex, parent } of made.length > 0 ? nodesIn(output) : []) {
      const start = startIndex ?? 0;
      if (start < copied || (parent && "attribs" in parent && !PROSE.test(parent.name))) continue;
      const [html, source] = made.find(([one]) => output.startsWith(one, start)) ?? [];
      if (html === undefined || source === undefined) continue;
      parts.push(fragment(clean(output.slice(copied, start))), source);
      copied = start + html.length;
    }
    return parts.length > 0 ? `${[...parts, fragment(clean(output.slice(copied)))].join("\n\n")}\n` : undefined;
  }
  return { filter, restore };
}
