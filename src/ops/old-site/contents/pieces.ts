import { wordsOf } from "../words.js";
import { attributeOf, classesOf, type Element, elementsIn, isElement, type Node } from "./elements.js";

/** One thing that a reader gets from a page. */
export interface Piece {
  kind: "word" | "picture" | "embed" | "link" | "heading";
  /** A word in lower case, a URL as written, or a heading's id. */
  value: string;
  /** A picture's alternative text, or a heading's words. */
  text?: string;
  /** Where the link around it leads. */
  href?: string;
  element: Element;
}

/** These can start or end in the middle of a word. */
const INLINE = /^(?:abbr|b|big|code|del|em|font|i|ins|kbd|mark|q|s|samp|small|span|strike|strong|tt|u|var|wbr)$/;
/** Their text is not prose. A formula or a diagram is written differently by each renderer. */
const WITHOUT_WORDS = /^(?:script|style|svg|math|mjx-container|iframe|video|audio|object|canvas|select|textarea)$/;
const CONTROLS = /^(?:nav|form|button|dialog)$/;
/** The classes and ids that themes and highlighters give to what they put among the author's text. */
const DECORATION = new RegExp(
  `^(?:${[
    "(?:[\\w-]+[-_])?(?:toc|table-?of-?contents)(?:[-_]+(?:wrapper|container|nav|content|article|inner))?",
    "gutter|(?:rouge-)?gutter|lnt?|linenos?|line-?number|code-header|code-title|code-lang|copy-?(?:code|button)",
    "sr-only|visually-?hidden|screen-reader-text|anchor|headerlink|header-anchor|hash-link|footnote-backref|reversefootnote",
    "(?:post|entry|article)[-_](?:info|meta|tags|footer)",
    "katex(?:-display)?|mathjax|math|emoji",
    "(?:[\\w-]+[-_])?(?:share|sharing|comments|related|pagination|paginav|pager|next-?prev|prev-?next|breadcrumbs?|backlinks)(?:[-_][\\w-]+)?",
  ].join("|")})$`,
  "i",
);
const LAZY_SOURCES = ["data-src", "data-original", "data-lazy-src", "data-srcset", "src", "srcset"];

function isDecoration(element: Element): boolean {
  if (/^(?:h[1-6]|section)$/.test(element.tagName))
    return classesOf(element).some((name) => /share|related|comments|^sr-only$/.test(name));
  return (
    CONTROLS.test(element.tagName) ||
    attributeOf(element, "aria-hidden") === "true" ||
    /user-select:\s*none/.test(attributeOf(element, "style") ?? "") ||
    [...classesOf(element), attributeOf(element, "id") ?? ""].some((name) => DECORATION.test(name))
  );
}

function mediumOf(element: Element): Pick<Piece, "kind" | "value" | "text"> | undefined {
  const { tagName, parentNode } = element;
  const sources = LAZY_SOURCES.map(
    (name) =>
      attributeOf(element, name)
        ?.trim()
        .split(/\s+\d+[wx]\b/)[0],
  );
  const source = sources.find((url) => url && !url.startsWith("data:"));
  if (tagName === "img")
    return source ? { kind: "picture", value: source, text: attributeOf(element, "alt") } : undefined;
  const isPlayed = tagName === "source" && isElement(parentNode) && parentNode.tagName !== "picture";
  const value =
    /^(?:iframe|video|audio|embed|script)$/.test(tagName) || isPlayed
      ? source
      : attributeOf(element, tagName === "object" ? "data" : "videoid");
  return value ? { kind: "embed", value } : undefined;
}

/** Generators put a heading's id on the heading, on a link in it, or on the section that it opens. */
function headingIdOf(heading: Element): string | undefined {
  const { parentNode: parent } = heading;
  const opens =
    isElement(parent) &&
    (parent.tagName === "section" || classesOf(parent).includes("section")) &&
    parent.childNodes.find((child) => isElement(child) && child.childNodes.length > 0) === heading;
  return [...elementsIn(heading), ...(opens ? [parent] : [])]
    .map(
      (element) => attributeOf(element, "id") ?? (element.tagName === "a" ? attributeOf(element, "name") : undefined),
    )
    .find(Boolean);
}

/** Lists what is inside an element, in order. `isWhole` keeps what a theme adds, such as a table of contents. */
export function piecesIn(root: Element, isWhole = false): Piece[] {
  const pieces: Piece[] = [];
  let text = "";
  function endText(element: Element, href: string | undefined): void {
    for (const value of wordsOf(text)) pieces.push({ kind: "word", value, href, element });
    text = "";
  }

  function visit(node: Node, block: Element, href: string | undefined, hasWords: boolean): void {
    if (node.nodeName === "#text" && hasWords) text += (node as { value: string }).value;
    if (!isElement(node)) return;
    if (!isWhole && node !== root && isDecoration(node)) {
      endText(block, href);
      return;
    }
    const isInline = INLINE.test(node.tagName);
    if (!isInline) endText(block, href);
    const ownHref = node.tagName === "a" ? attributeOf(node, "href")?.trim() : undefined;
    if (ownHref) pieces.push({ kind: "link", value: ownHref, element: node });
    const medium = mediumOf(node);
    if (medium) pieces.push({ ...medium, href, element: node });

    const start = pieces.length;
    for (const child of node.childNodes)
      visit(child, isInline ? block : node, ownHref ?? href, hasWords && !WITHOUT_WORDS.test(node.tagName));
    if (!isInline) endText(node, ownHref ?? href);
    const id = /^h[1-6]$/.test(node.tagName) ? headingIdOf(node) : undefined;
    if (id)
      pieces.push({ kind: "heading", value: id, text: valuesOf(pieces.slice(start), "word").join(" "), element: node });
  }
  visit(root, root, undefined, true);
  return pieces;
}

export const ofKind = (pieces: Piece[], kind: Piece["kind"]): Piece[] => pieces.filter((piece) => piece.kind === kind);

export const valuesOf = (pieces: Piece[], kind: Piece["kind"]): string[] =>
  ofKind(pieces, kind).map(({ value }) => value);
