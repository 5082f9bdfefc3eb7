import { isExternal } from "../../../support/urls.js";
import { keyOf, phrasesOf, tally } from "../words.js";
import { classesOf, isElement, lineageOf } from "./elements.js";
import { PHRASE_WORDS } from "./locate.js";
import type { NewPage } from "./new-page.js";
import { ofKind, type Piece, valuesOf } from "./pieces.js";
import { identifiersOf, linkKey, originalStemOf, stemOf } from "./urls.js";

/** Something that the old page has and the new one lacks. Words that follow each other are one loss. */
export interface Loss {
  kind: Piece["kind"];
  value: string;
  /** The first piece. */
  piece: Piece;
  /** It comes before or after all that the two pages share. */
  isAtEdge: boolean;
  /** The new page names this picture, but the file is not served. */
  isBroken?: true;
}

/** Fewer new words are taken for a label, such as the title of an alert. */
const ADDED_WORDS = 4;
const DIAGRAM = /^(?:language-)?(?:mermaid|dot|graphviz)$/;
const isDiagram = ({ element }: Piece) =>
  [...lineageOf(element), ...element.childNodes.filter(isElement)].some((one) =>
    classesOf(one).some((name) => DIAGRAM.test(name)),
  );

/** Whether each word is part of a phrase that the new page has too. */
function sharedWords(words: string[], theirs: string[]): boolean[] {
  const phrases = new Set(phrasesOf(theirs, PHRASE_WORDS));
  const isShared = words.map(() => false);
  for (const [at, phrase] of [...phrasesOf(words, PHRASE_WORDS)].entries())
    if (phrases.has(phrase)) isShared.fill(true, at, at + PHRASE_WORDS);
  return isShared;
}

/** The passages of the new page that the old one does not have. */
export function findAdditions(oldWords: string[], { unlinkedWords: words }: NewPage): string[] {
  const isShared = sharedWords(words, oldWords);
  const passages = words
    .map((word, at) => (isShared[at] ? "\n" : word))
    .join(" ")
    .split(/\s*\n\s*/);
  return passages.filter((passage) => passage.split(" ").length >= ADDED_WORDS);
}

/** Words may move, as footnotes and captions do. A word is lost only if the new page has it less often. */
function lostRuns(words: Piece[], isShared: boolean[], now: NewPage): Piece[][] {
  const left = tally([...now.words, ...now.otherWords]);
  const take = ({ value }: Piece) => (left.get(value) ?? 0) > 0 && Boolean(left.set(value, (left.get(value) ?? 0) - 1));
  const runs: Piece[][] = [];
  for (const [at, word] of words.entries()) {
    const previous = words[at - 1];
    if (isShared[at]) take(word);
    else if (previous && runs.at(-1)?.at(-1) === previous && blockOf(previous) === blockOf(word))
      runs.at(-1)?.push(word);
    else runs.push([word]);
  }
  const joined = now.words.join("");
  return runs.filter((run) => {
    const lacking = run.filter((word) => !take(word) && !/^\d+$/.test(word.value) && !now.formulaWords.has(word.value));
    const letters = run.map(({ value }) => value).join("");
    // Another highlighter may split the same code into other words.
    return (
      lacking.length > 0 &&
      !(letters.length > 3 && joined.includes(letters)) &&
      !(now.hasDiagram && run.every(isDiagram))
    );
  });
}

const blockOf = ({ element }: Piece) => (element.tagName === "a" ? element.parentNode : element);

/** A resized copy may have any name, so the pictures that cannot be told by name are paired by their number. */
function lostPictures(pictures: Piece[], now: NewPage, isAtEdge: (piece: Piece) => boolean) {
  const unpaired = new Set(now.pictures);
  const distinct = new Map(pictures.toReversed().map((piece) => [originalStemOf(piece.value), piece]));
  const unnamed: Piece[] = [];
  const lost: { piece: Piece; isBroken?: true }[] = [];
  for (const [stem, piece] of [...distinct].reverse()) {
    const alt = keyOf(piece.text ?? "");
    const byName = now.pictures.filter(({ names }) =>
      names.some((name) => name === stem || name === stemOf(piece.value)),
    );
    const same = byName.length > 0 ? byName : [...unpaired].filter((picture) => alt && picture.alt === alt).slice(0, 1);
    for (const picture of same) unpaired.delete(picture);
    if (same.length === 0) unnamed.push(piece);
    else if (!same.some(({ loads }) => loads)) lost.push({ piece, isBroken: true });
  }
  const spare = [...unpaired].filter(({ loads }) => loads);
  const isShownOtherwise = ({ value }: Piece) =>
    isExternal(value) && identifiersOf(value).some((id) => now.urls.includes(id) && now.hasEmbedOf(id));
  const left = unnamed
    .filter((piece) => !isShownOtherwise(piece))
    .sort((a, b) => Number(isAtEdge(a)) - Number(isAtEdge(b)))
    .slice(spare.filter(({ isCover }) => !isCover).length);
  // A cover does not stand in for a picture among the text.
  const cover = spare.some(({ isCover }) => isCover) ? left.find(isAtEdge) : undefined;
  return [...lost, ...left.flatMap((piece) => (piece === cover ? [] : { piece }))];
}

/** `isLive` tells whether a URL worked on the old site, and `isOutbound` whether it leads to another site. */
export function findLosses(
  old: Piece[],
  now: NewPage,
  { isLive, isOutbound }: Record<"isLive" | "isOutbound", (url: string) => boolean>,
): Loss[] {
  const words = ofKind(old, "word");
  const isShared = sharedWords(valuesOf(words, "word"), now.words);
  const places = new Map(old.map((piece, at) => [piece, at]));
  const placeOf = (piece: Piece | undefined) => (piece ? (places.get(piece) ?? -1) : -1);
  const first = placeOf(words[isShared.indexOf(true)]);
  const last = placeOf(words[isShared.lastIndexOf(true)]);
  const isAtEdge = (piece: Piece) => placeOf(piece) < first || placeOf(piece) > last;
  const lossOf = (piece: Piece, value = piece.value): Loss => ({
    kind: piece.kind,
    value,
    piece,
    isAtEdge: isAtEdge(piece),
  });
  const live = (kind: Piece["kind"]) => ofKind(old, kind).filter(({ value }) => isLive(value));
  const hasId = (url: string) => identifiersOf(url).some((id) => now.urls.includes(id));

  const losses = [
    ...lostRuns(words, isShared, now).map((run) => lossOf(run[0] as Piece, valuesOf(run, "word").join(" "))),
    ...lostPictures(live("picture"), now, isAtEdge).map(({ piece, ...rest }) => ({ ...lossOf(piece), ...rest })),
    ...live("embed")
      .filter(({ value, element }) => !hasId(value) && (element.tagName !== "script" || isOutbound(value)))
      .map((piece) => lossOf(piece)),
    ...ofKind(old, "link")
      .filter(({ value }) => isOutbound(value) && !now.links.has(linkKey(value)))
      // The same post or video may be linked in another form.
      .filter(({ value }) => !identifiersOf(value).some((id) => now.hasEmbedOf(id)))
      .map((piece) => lossOf(piece)),
    ...ofKind(old, "heading")
      .filter(({ value }) => !now.ids.has(value.normalize()))
      .map((piece) => lossOf(piece)),
  ];
  return losses.filter(
    ({ kind, value }, at) =>
      kind === "word" || losses.findIndex((other) => other.kind === kind && other.value === value) === at,
  );
}
