import { orElse } from "../../support/errors.js";
import { escapeHtml } from "../../support/text.js";
import { figure, gallery, link, picture } from "../blog/markup.js";
import {
  attributeOf,
  classesOf,
  type Element,
  findAll,
  findIn,
  innerHtml,
  isElement,
  lineIn,
  type Node,
  outerHtml,
  parseBody,
  partsOf,
  rewrite,
  setAttribute,
} from "../markdown/tree.js";
import { withParagraphs } from "./paragraphs.js";
import { embedded } from "./shortcodes.js";

const DELIMITER = /<!--\s+(\/?)wp:([a-z][\w/-]*)\s+(?:(\{.*?\})\s+)?(\/?)-->/gs;
const MAX_REUSES = 8;

export interface BlockContext {
  reusable(id: string): string | undefined;
  footnotes?: string;
  unconverted: Set<string>;
}

const parsed = (json = ""): unknown => orElse(undefined, () => JSON.parse(json));

export const valueIn = (settings: unknown, key: string): string => {
  const value = typeof settings === "object" && settings !== null && key in settings ? Reflect.get(settings, key) : "";
  return typeof value === "object" ? "" : String(value);
};

export function* blocksIn(html: string): Generator<{ name: string; settings: unknown; depth: number }> {
  let depth = 0;
  for (const { 1: isEnd, 2: name = "", 3: json, 4: isVoid } of html.matchAll(DELIMITER)) {
    if (!isEnd) yield { name: name.replace(/^core\//, ""), settings: parsed(json), depth };
    if (!isVoid) depth += isEnd ? -1 : 1;
  }
}

/** Renders a dynamic block, which has no stored content. */
function drawn(name: string, settings: unknown, context: BlockContext, reusing: string[]): string {
  const ref = valueIn(settings, "ref");
  const url = valueIn(settings, "url");
  const notes = parsed(context.footnotes);
  const reused =
    name === "block" && !reusing.includes(ref) && reusing.length < MAX_REUSES ? context.reusable(ref) : undefined;
  if (reused !== undefined) return withoutBlocks(reused, context, [...reusing, ref]);
  if (name === "footnotes" && Array.isArray(notes)) {
    const items = notes.map((note) => `<li id="${escapeHtml(valueIn(note, "id"))}">${valueIn(note, "content")}</li>`);
    return `<ol class="wp-block-footnotes">${items.join("")}</ol>`;
  }
  if (url) {
    const text = link(url, valueIn(settings, "label") || valueIn(settings, "service") || url);
    return /-link$/.test(name) ? `<li>${text}</li>` : `<p>${text}</p>`;
  }
  context.unconverted.add(
    name === "block"
      ? "a synced pattern that is not in the export"
      : `the block ${name}, which only WordPress can render`,
  );
  return "";
}

/** Removes the comments that delimit blocks. Content outside any block is from the classic editor. */
export function withoutBlocks(html: string, context: BlockContext, reusing: string[] = []): string {
  const open: string[] = [];
  let output = "";
  let at = 0;
  const textUpTo = (end?: number) => {
    const text = html.slice(at, end);
    return open.length === 0 || /^(?:freeform|shortcode)$/.test(open.at(-1) ?? "") ? withParagraphs(text) : text;
  };
  for (const { 0: whole, 1: isEnd, 2: name = "", 3: json, 4: isVoid, index } of html.matchAll(DELIMITER)) {
    output += `${textUpTo(index)}\n`;
    at = index + whole.length;
    if (isVoid) output += drawn(name, parsed(json), context, reusing);
    else if (isEnd) open.pop();
    else open.push(name);
    // These blocks have no element to separate them from their neighbours.
    if (!isVoid && /^(?:html|freeform|shortcode)$/.test(name)) output += "<p></p>";
  }
  return output + textUpTo();
}

const captionOf = (block: Element) =>
  innerHtml(
    partsOf(block)
      .filter(isElement)
      .find(({ tagName }) => tagName === "figcaption"),
  );

function plainBlock(block: Element): string | undefined {
  const classes = classesOf(block);
  const is = (name: string) => classes.includes(`wp-block-${name}`);
  if (is("gallery") || is("jetpack-tiled-gallery") || is("jetpack-slideshow")) {
    const figures = findAll(block, "figure").filter((inner) => findAll(inner, "img").length === 1);
    return gallery((figures.length > 0 ? figures : findAll(block, "img")).map(outerHtml), captionOf(block));
  }
  if (is("embed") || classes.some((name) => name.startsWith("wp-block-embed-"))) {
    const text = lineIn(findIn(block, ".wp-block-embed__wrapper") ?? partsOf(block)[0]);
    return /^https?:\S+$/.test(text) ? figure(embedded(text), captionOf(block)) : undefined;
  }
  // An embedded file duplicates its link.
  if (is("file__embed") || is("spacer")) return "";
  if (is("file__button")) return ` ${link(attributeOf(block, "href"), lineIn(block))}`;
  if (is("columns") || is("column"))
    return `<div class="${is("column") ? "column" : "columns"}">${innerHtml(block)}</div>`;
  const background =
    is("cover") || is("cover__image-background")
      ? /url\(["']?([^"')]+)/.exec(attributeOf(block, "style"))?.[1]
      : undefined;
  return background && `<div>${picture(background)}${innerHtml(block)}</div>`;
}

export function simplifyBlocks(body: Element): void {
  rewrite(body, (element): Node[] | undefined => {
    if (!attributeOf(element, "class").includes("wp-block-")) return undefined;
    // The text was coloured to be legible on the picture.
    if (classesOf(element).includes("wp-block-cover"))
      for (const text of findAll(element, "p")) setAttribute(text, "style", "");
    const html = plainBlock(element);
    return html === undefined ? undefined : parseBody(html).childNodes;
  });
}
