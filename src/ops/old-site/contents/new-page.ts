import { allTermsOf } from "../../../content/terms.js";
import type { CatalogEntry } from "../../../db/catalog.js";
import { DIAGRAM_START } from "../../../pages/diagrams/markup.js";
import type { Edition } from "../../../pages/edition.js";
import { urlFor } from "../../../pages/entries/body.js";
import { coverOf } from "../../../pages/entries/cover.js";
import { bodyOf } from "../../../pages/entries/view.js";
import { decodePath, encodePath, isExternal, withoutBase } from "../../../support/urls.js";
import { destinationOf } from "../compare.js";
import { keyOf, wordsOf } from "../words.js";
import { attributeOf, classesOf, type Element, elementsIn, isElement, lineageOf, parseBody } from "./elements.js";
import { ofKind, piecesIn, valuesOf } from "./pieces.js";
import { linkKey, originalStemOf, stemOf } from "./urls.js";

const FORMULA = /\$\$.+?\$\$|\$[^$\n]+\$|\\\[.+?\\\]|\\\(.+?\\\)|\\begin\{(\w+\*?)\}.+?\\end\{\1\}/gs;
const TAG = /\{\{[<%]\s*\/?\s*[\w./-]+|\{%-?\s*\w+|\{\{\s*(?:<\w+|\w+\()/g;

/** The start of each tag or shortcode that a reader would see outside code. */
export function rawTagsIn(root: Element): string[] {
  const isCode = (element: Element) =>
    lineageOf(element).some(({ tagName }) => /^(?:pre|code|kbd|script|textarea)$/.test(tagName));
  return [...elementsIn(root)].flatMap((element) => {
    const text = element.childNodes
      .map((child) => (!isElement(child) && "value" in child ? child.value : " "))
      .join("");
    const tags = text.match(TAG);
    return tags && !isCode(element) ? tags : [];
  });
}

/** What an entry's page gives a reader, apart from the theme. `source` is the text of its file. */
export function readNewPage(edition: Edition, entry: CatalogEntry, source: string) {
  const html = bodyOf(edition, entry, "page");
  const body = parseBody(`<body>${html}`);
  const pieces = piecesIn(body, true);
  const elements = [...elementsIn(body)];
  const attributes = (...names: string[]) =>
    elements.flatMap((element) => names.flatMap((name) => attributeOf(element, name) ?? []));
  const { title, description, authors, image, link, episode } = entry;
  const cover = coverOf(edition, entry, "single");
  const terms = Object.values(allTermsOf(entry)).flatMap((all) => all.map(({ name }) => name));
  const languages = elements.flatMap(classesOf).flatMap((name) => /^language-(.+)/.exec(name)?.[1] ?? []);
  const urls = [
    ...attributes("href", "src", "data", "poster", "videoid"),
    ...[link, episode?.audio].flatMap((url) => url ?? []),
  ];
  const embedded = elements
    .filter(
      (element) =>
        element.tagName === "a" && isElement(element.parentNode) && /embed/.test(classesOf(element.parentNode).join()),
    )
    .map((element) => decodePath(attributeOf(element, "href") ?? ""));

  // A large picture is served only as a copy, whose address does not have its name.
  const writtenAs = (src: string) =>
    Object.entries(entry.links).flatMap(([written, { picture }]) =>
      picture && src.includes(picture.hash) ? written : [],
    );
  function loads(src: string): boolean {
    const path = URL.parse(src, `http://new${edition.base}${encodePath(entry.url)}`)?.pathname ?? "";
    return isExternal(src) || destinationOf(edition, decodePath(withoutBase(path, edition.base))) !== undefined;
  }
  const pictureOf = (src: string, alt = "") => ({
    names: [src, ...writtenAs(src)].flatMap((url) => [stemOf(url), originalStemOf(url)]),
    alt: keyOf(alt),
    loads: loads(src),
    isCover: false,
  });

  return {
    words: valuesOf(pieces, "word"),
    /** A link that stands for an embed has its address as its text. */
    unlinkedWords: valuesOf(
      pieces.filter(({ href }) => !href),
      "word",
    ),
    /** Those that the theme shows around the body, or that an old theme may have shown as a caption. */
    otherWords: wordsOf(
      [title, description, cover?.caption, ...authors, ...terms, ...languages, ...attributes("alt", "title")].join(" "),
    ),
    /** The old site may have left its formulas to a script. */
    formulaWords: new Set(html.includes("<math") ? wordsOf(source.match(FORMULA)?.join(" ") ?? "") : []),
    hasDiagram: html.includes(DIAGRAM_START),
    pictures: [
      ...ofKind(pieces, "picture").map(({ value, text }) => pictureOf(value, text)),
      ...(image && cover ? [{ ...pictureOf(urlFor(edition, entry, image, "page")), isCover: true }] : []),
    ],
    urls: decodePath(urls.join(" ")),
    links: new Set(urls.map(linkKey)),
    hasEmbedOf: (id: string) => embedded.some((url) => url.includes(id)),
    headings: ofKind(piecesIn(body), "heading"),
    ids: new Set(attributes("id", "name").map((id) => id.normalize())),
    rawTags: rawTagsIn(body),
  };
}

export type NewPage = ReturnType<typeof readNewPage>;
