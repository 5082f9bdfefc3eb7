import { attributeOf, classesOf, descendantsOf, type Element, findAll, isElement, partsOf } from "./tree.js";

export interface Footnotes {
  parts: Set<Element>;
  notes: Map<string, { label: string; item: Element }>;
  cited: Set<string>;
}

const HOLDS_NOTES = /^(?:wp-block-)?footnotes(?:-sep)?$/;

export const noFootnotes = (): Footnotes => ({ parts: new Set(), notes: new Map(), cited: new Set() });

export function findFootnotes(body: Element): Footnotes {
  const parts = descendantsOf(body).filter((element) => classesOf(element).some((name) => HOLDS_NOTES.test(name)));
  const lists = parts.flatMap((part) => (part.tagName === "ol" ? part : findAll(part, "ol").slice(0, 1)));
  const items = lists.flatMap(partsOf).filter(isElement);
  const isPlain = (part: Element) =>
    part.tagName === "ol" || partsOf(part).every(({ nodeName }) => /^(?:ol|hr)$/.test(nodeName));
  const notes = new Map(items.map((item, at) => [attributeOf(item, "id"), { label: String(at + 1), item }]));
  if (notes.size === 0 || notes.size < items.length || !parts.every(isPlain)) return noFootnotes();
  return { parts: new Set(parts), notes, cited: new Set() };
}

export function citedBy(element: Element, { notes }: Footnotes): string | undefined {
  if (notes.size === 0 || !/^(?:sup|a)$/.test(element.tagName)) return undefined;
  const [link = element, other] = element.tagName === "a" ? [] : partsOf(element);
  const id = isElement(link) && !other ? /^#(.+)/.exec(attributeOf(link, "href"))?.[1] : undefined;
  return id && notes.has(id) ? id : undefined;
}

export const isBackLink = (element: Element, { notes }: Footnotes): boolean =>
  notes.size > 0 && element.tagName === "a" && /^#fnref/.test(attributeOf(element, "href"));
