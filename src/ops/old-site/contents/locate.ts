import { phrasesOf } from "../words.js";
import { type Element, elementsIn, isElement, lineageOf, selectorOf } from "./elements.js";
import { ofKind, piecesIn } from "./pieces.js";

export const PHRASE_WORDS = 3;
/** An element holds the entry if it has this share of the phrases that the old page and the entry have in common. */
const MOST = 0.9;
const WRAPPER = /^(?:body|main|article|section|div|center|table|tbody|tr|td|\w+-[\w-]+)$/;

/** Tells apart the elements of a theme well enough to find the same one on another page. */
export const signatureOf = (element: Element): string =>
  `${isElement(element.parentNode) ? selectorOf(element.parentNode) : ""} > ${selectorOf(element)}`;

/** The innermost wrapper that has most of these words. Undefined if the page has none of them. */
export function holderOf(body: Element, words: string[]): Element | undefined {
  const length = Math.min(PHRASE_WORDS, words.length);
  if (length === 0) return undefined;
  const wanted = new Set(phrasesOf(words, length));
  const old = ofKind(piecesIn(body, true), "word");
  const held = new Map<Element, Set<string>>();
  for (const [at, phrase] of [
    ...phrasesOf(
      old.map(({ value }) => value),
      length,
    ),
  ].entries()) {
    const word = wanted.has(phrase) ? old[at + length - 1] : undefined;
    for (const element of word ? lineageOf(word.element) : [])
      held.get(element)?.add(phrase) ?? held.set(element, new Set([phrase]));
  }
  const total = held.get(body)?.size ?? 0;
  if (total === 0) return undefined;
  let holder = body;
  for (let element: Element | undefined = body; element; ) {
    if (WRAPPER.test(element.tagName)) holder = element;
    // The last one is taken, because a summary or a table of contents usually comes before the text.
    element = element.childNodes.filter(isElement).findLast((child) => (held.get(child)?.size ?? 0) >= MOST * total);
  }
  return holder;
}

/**
 * The element that has an old page's own content. The holder of the entry's words may be too small, as when a picture
 * or a paragraph beside it is lost. So `votes` says how many other pages have their words in an element like each one.
 */
export function contentOf(body: Element, holder: Element | undefined, votes: Map<string, number>): Element | undefined {
  const votesFor = (element: Element) => votes.get(signatureOf(element)) ?? 0;
  const candidates = holder ? lineageOf(holder) : [...elementsIn(body)];
  const best = candidates.reduce((most, element) => (votesFor(element) > votesFor(most) ? element : most));
  if (holder || votesFor(best) > 0) return best;
  return ["article", "main"].map((tag) => candidates.find(({ tagName }) => tagName === tag)).find(Boolean);
}
