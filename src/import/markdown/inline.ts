import type { PhrasingContent as Phrase } from "mdast";
import { citedBy, type Footnotes, isBackLink } from "./footnotes.js";
import { inlineTag } from "./raw-html.js";
import {
  attributeOf,
  type Element,
  hasOnly,
  isComment,
  isElement,
  isText,
  type Node,
  openingTag,
  outerHtml,
  textIn,
} from "./tree.js";

type Mark = Extract<Phrase, { type: "emphasis" | "strong" | "delete" }>;

const MARKS = new Map<string, Mark["type"]>([
  ["em", "emphasis"],
  ["i", "emphasis"],
  ["strong", "strong"],
  ["b", "strong"],
  ["del", "delete"],
  ["s", "delete"],
  ["strike", "delete"],
]);
const TAGS = { emphasis: "em", strong: "strong", delete: "del" };
export const TEX = "inkhook-tex";

const BARE_URL = /(https?:\/\/[^\s<>"{}|\\^`[\]]*[\w/=#-])/;
const LETTER = /[\p{L}\p{N}\p{M}]/u;
/** Inkhook treats these as template tags, even in code. */
export const TAG_IN_CODE = /\{%-?\s*raw|\{\{[<%]\s*\/\*/;

const isMark = (phrase: Phrase | undefined): phrase is Mark => phrase !== undefined && phrase.type in TAGS;
const text = (value: string): Phrase => ({ type: "text", value });

interface Context {
  footnotes: Footnotes;
  within: string[];
}

function phrasesOfText(value: string, { within }: Context): Phrase[] {
  const collapsed = value.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " ");
  if (within.includes("link") || !collapsed.includes("://")) return [text(collapsed)];
  // Inkhook links bare URLs anyway, and would include a backslash escape in the URL.
  return collapsed
    .split(BARE_URL)
    .map((part, at) => (at % 2 ? { type: "link", url: part, children: [text(part)] } : text(part)));
}

function phrasesOfElement(element: Element, context: Context): Phrase[] {
  const { tagName, childNodes } = element;
  const inner = (...more: string[]) =>
    childNodes.flatMap((node) => phrasesOfNode(node, { ...context, within: [...context.within, ...more] }));
  const mark = MARKS.get(tagName);
  const note = citedBy(element, context.footnotes);
  const title = attributeOf(element, "title").replace(/\s+/g, " ");
  if (note) {
    context.footnotes.cited.add(note);
    return [{ type: "footnoteReference", identifier: context.footnotes.notes.get(note)?.label ?? "" }];
  }
  if (isBackLink(element, context.footnotes)) return [];
  if (tagName === "br") return [{ type: "break" }];
  if (tagName === TEX) {
    const fence = attributeOf(element, "display") ? "$$" : "$";
    return [{ type: "html", value: fence + textIn(element).replace(/\s+/g, " ").trim() + fence }];
  }
  if (mark && hasOnly(element))
    return context.within.includes(mark) ? inner() : [{ type: mark, children: inner(mark) }];
  if (tagName === "img" && attributeOf(element, "src") && hasOnly(element, "src", "alt", "title"))
    return [
      { type: "image", url: attributeOf(element, "src"), alt: attributeOf(element, "alt").replace(/\s+/g, " "), title },
    ];
  if (tagName === "a" && hasOnly(element, "href", "title") && !context.within.includes("link"))
    return [{ type: "link", url: attributeOf(element, "href"), title, children: inner("link") }];
  if (
    /^(?:code|tt)$/.test(tagName) &&
    hasOnly(element, "class") &&
    childNodes.every(isText) &&
    !TAG_IN_CODE.test(textIn(element))
  ) {
    const [, before = "", value = "", after = ""] = /^( ?)(.*?)( ?)$/s.exec(textIn(element).replace(/\s+/g, " ")) ?? [];
    return [text(before), ...(value ? [{ type: "inlineCode" as const, value }] : []), text(after)];
  }
  const opening = openingTag(element);
  const isVoid = childNodes.length === 0 && outerHtml(element) === opening;
  return isVoid
    ? [inlineTag(opening)]
    : [inlineTag(opening), ...inner(tagName === "a" ? "link" : ""), inlineTag(`</${tagName}>`)];
}

function phrasesOfNode(node: Node, context: Context): Phrase[] {
  if (isText(node)) return phrasesOfText(node.value, context);
  if (isElement(node)) return phrasesOfElement(node, context);
  return isComment(node) ? [inlineTag(outerHtml(node).replace(/\s+/g, " "))] : [];
}

/** Removes spaces and breaks from both ends, and returns them. */
function trim(phrases: Phrase[]): [before: Phrase[], after: Phrase[]] {
  const cut = (at: 0 | -1, space: RegExp) => {
    const taken: Phrase[] = [];
    for (let edge = phrases.at(at); edge; edge = phrases.at(at)) {
      const blank = edge.type === "text" ? (space.exec(edge.value)?.[0] ?? "") : "";
      if (edge.type === "break" || (edge.type === "text" && blank === edge.value)) taken.push(...phrases.splice(at, 1));
      else {
        if (edge.type === "text" && blank) edge.value = edge.value.replace(space, "");
        return blank ? [...taken, text(blank)] : taken;
      }
    }
    return taken;
  };
  return [cut(0, /^\s+/), cut(-1, /(?<!\s)\s+$/).reverse()];
}

/** Merges adjacent phrases of the same type, and drops the spaces that a browser would not show. */
function join(phrases: Phrase[]): Phrase[] {
  const joined: Phrase[] = [];
  for (const phrase of phrases) {
    const last = joined.at(-1);
    if (phrase.type === "text" && (last?.type === "break" || (last?.type === "text" && last.value.endsWith(" "))))
      phrase.value = phrase.value.replace(last.type === "break" ? /^ +/ : /^ /, "");
    if (phrase.type === "break" && last?.type === "text") last.value = last.value.replace(/ $/, "");
    if (phrase.type === "text" && phrase.value === "") continue;
    if ((phrase.type === "text" || phrase.type === "inlineCode") && last?.type === phrase.type)
      last.value += phrase.value;
    else if (isMark(phrase) && isMark(last) && last.type === phrase.type)
      last.children = join([...last.children, ...phrase.children]);
    else joined.push(phrase);
  }
  return joined;
}

/** Markdown emphasis cannot begin or end with a space. */
function withSpacesOutside(phrases: Phrase[]): Phrase[] {
  return join(
    phrases.flatMap((phrase) => {
      if (!("children" in phrase)) return phrase;
      phrase.children = withSpacesOutside(phrase.children);
      const [before, after] = trim(phrase.children);
      return [...before, ...(phrase.children.length > 0 ? [phrase] : []), ...after];
    }),
  );
}

/** Uses an HTML tag where Markdown emphasis would not parse, as in `**Note:**this`. */
function withTagsWhereNeeded(phrases: Phrase[]): Phrase[] {
  const edge = (phrase: Phrase | undefined, at: 0 | -1) =>
    (phrase?.type === "text" ? phrase.value.at(at) : undefined) ?? "";
  return phrases.flatMap((phrase, at) => {
    if ("children" in phrase) phrase.children = withTagsWhereNeeded(phrase.children);
    if (!isMark(phrase)) return phrase;
    const works = (outer: Phrase | undefined, side: 0 | -1) =>
      (!isMark(outer) && /^[\s\p{P}]?$/u.test(edge(outer, side === 0 ? -1 : 0))) ||
      (!isMark(outer) && LETTER.test(edge(phrase.children.at(side), side)) && !phrase.children.some(isMark));
    if (works(phrases[at - 1], 0) && works(phrases[at + 1], -1)) return phrase;
    return [inlineTag(`<${TAGS[phrase.type]}>`), ...phrase.children, inlineTag(`</${TAGS[phrase.type]}>`)];
  });
}

export function phrasesOf(nodes: Node[], footnotes: Footnotes): Phrase[] {
  const phrases = withSpacesOutside(nodes.flatMap((node) => phrasesOfNode(node, { footnotes, within: [] })));
  trim(phrases);
  return withTagsWhereNeeded(phrases);
}

/** Headings and table cells cannot contain line breaks. */
export const onOneLine = (phrases: Phrase[]): Phrase[] =>
  phrases.map((phrase) =>
    phrase.type === "break"
      ? inlineTag("<br>")
      : "children" in phrase
        ? { ...phrase, children: onOneLine(phrase.children) }
        : phrase,
  );
