import { type DefaultTreeAdapterTypes, parse } from "parse5";

export type Element = DefaultTreeAdapterTypes.Element;
export type Node = DefaultTreeAdapterTypes.ChildNode;

export const isElement = (node: Node | DefaultTreeAdapterTypes.ParentNode | null): node is Element =>
  node !== null && "tagName" in node;

export const attributeOf = ({ attrs }: Element, name: string): string | undefined =>
  attrs.find((attribute) => attribute.name === name)?.value;

export const classesOf = (element: Element): string[] => attributeOf(element, "class")?.match(/\S+/g) ?? [];

/** Parses a page as a browser without scripts does, and returns its body. */
export function parseBody(html: string): Element {
  const root = parse(html, { scriptingEnabled: false }).childNodes.find(isElement) as Element;
  return root.childNodes.findLast(isElement) as Element;
}

/** The element and those around it, innermost first. */
export function lineageOf(element: Element): Element[] {
  const lineage = [element];
  for (let parent = element.parentNode; isElement(parent); parent = parent.parentNode) lineage.push(parent);
  return lineage;
}

/** The element and those inside it, in the order of the page. */
export function* elementsIn(root: Element): Generator<Element> {
  const waiting = [root];
  for (let element = waiting.pop(); element; element = waiting.pop()) {
    yield element;
    for (const child of element.childNodes.toReversed()) if (isElement(child)) waiting.push(child);
  }
}

/** Such as `div.post-content`. Digits are left out, because they often number the post. */
export function selectorOf(element: Element): string {
  const [name] = classesOf(element);
  const id = attributeOf(element, "id");
  return element.tagName + (name ? `.${name}` : id ? `#${id}` : "").replace(/\d+/g, "");
}
