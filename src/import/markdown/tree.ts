import { type DefaultTreeAdapterTypes as Html, parse, serializeOuter } from "parse5";
import { collapseSpaces } from "../../support/text.js";

export type Node = Html.ChildNode;
export type Element = Html.Element;

const BLOCKS = new Set(
  (
    "address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer form h1 h2 h3 " +
    "h4 h5 h6 header hgroup hr legend li main menu nav noscript ol p pre script section style summary table textarea ul"
  ).split(" "),
);

export const isElement = (node: Node): node is Element => "tagName" in node;
export const isText = (node: Node): node is Html.TextNode => node.nodeName === "#text";
export const isComment = (node: Node): node is Html.CommentNode => node.nodeName === "#comment";
export const isBlank = (node: Node): boolean => isText(node) && !/\S/.test(node.value);

export const holdsBlocks = (node: Node): node is Element =>
  isElement(node) && (BLOCKS.has(node.tagName) || node.childNodes.some(holdsBlocks));

export function parseBody(html: string): Element {
  // Parsing it as a fragment would take quadratic time.
  const root = parse(`<!doctype html><body>${html}`, { scriptingEnabled: false }).childNodes.at(-1) as Element;
  return root.childNodes.findLast(isElement) ?? root;
}

export const attributeOf = (element: Element | undefined, name: string): string =>
  element?.attrs.find((attribute) => attribute.name === name)?.value ?? "";

/** An empty value removes the attribute. */
export function setAttribute(element: Element, name: string, value: string): void {
  const attribute = element.attrs.find((other) => other.name === name);
  if (attribute && value) attribute.value = value;
  else if (value) element.attrs.push({ name, value });
  else if (attribute) element.attrs = element.attrs.filter((other) => other !== attribute);
}

export const hasOnly = ({ attrs }: Element, ...names: string[]): boolean =>
  attrs.every(({ name }) => names.includes(name));

export const classesOf = (element: Element): string[] => attributeOf(element, "class").split(/\s+/).filter(Boolean);

export function descendantsOf({ childNodes }: Element, found: Element[] = []): Element[] {
  for (const node of childNodes) {
    if (!isElement(node)) continue;
    found.push(node);
    descendantsOf(node, found);
  }
  return found;
}

/** `what` is a tag name, or a class name with a leading dot. */
export const findAll = (element: Element, what: string): Element[] =>
  descendantsOf(element).filter((other) =>
    what.startsWith(".") ? classesOf(other).includes(what.slice(1)) : other.tagName === what,
  );

export const findIn = (element: Element, what: string): Element | undefined => findAll(element, what)[0];

export const partsOf = ({ childNodes }: Element): Node[] => childNodes.filter((node) => !isBlank(node));

export function textIn(node: Node | undefined): string {
  if (!node || !isElement(node)) return node && isText(node) ? node.value : "";
  return node.tagName === "br" ? "\n" : node.childNodes.map(textIn).join("");
}

export const lineIn = (node: Node | undefined): string => collapseSpaces(textIn(node));

export const outerHtml = (node: Node): string => serializeOuter(node, { scriptingEnabled: false });
export const innerHtml = (element: Element | undefined): string => element?.childNodes.map(outerHtml).join("") ?? "";

export function openingTag(element: Element): string {
  return outerHtml({ ...element, childNodes: [] }).replace(/<\/[^<>]+>$/, "");
}

/** Replaces each element, innermost first, with the result of `change`. Undefined keeps the element. */
export function rewrite(parent: Element, change: (element: Element) => Node[] | undefined): void {
  parent.childNodes = parent.childNodes.flatMap((node) => {
    if (!isElement(node)) return node;
    rewrite(node, change);
    return change(node) ?? node;
  });
  for (const node of parent.childNodes) node.parentNode = parent;
}

const MARKUP =
  /<\/?(?:a|abbr|b|br|cite|code|del|div|em|font|i|ins|mark|p|q|s|small|span|strike|strong|sub|sup|tt|u)(?:\s[^<>]*)?\/?>/gi;

/** Converts a title or excerpt to plain text. Text that only looks like a tag, such as `List<String>`, is kept. */
export function plainText(html: string): string {
  if (!/[<&]/.test(html)) return collapseSpaces(html);
  const bare = html.replace(MARKUP, (tag) => (/^<\/?(?:br|p|div)\b/i.test(tag) ? " " : ""));
  return lineIn(parseBody(bare.replaceAll("<", "&lt;")));
}
