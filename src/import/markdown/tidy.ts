import { attributeOf, classesOf, type Element, holdsBlocks, type Node, partsOf, setAttribute } from "./tree.js";

/** Classes that editors and word processors leave behind, or that only the old theme used. */
const USELESS_CLASS =
  /^(?:(?:wp|has|is|kg|size|attachment|are|columns|blocks-gallery|graf|markup|tadv|mce|lazy|gmail|cke)[-_].*|Mso\w*|Apple-.*|align(?:none|wide|full)|graf|[ps]\d|odd|even|separator|external|lazyload)$/;
const USELESS_ATTRIBUTE =
  /^(?:target|loading|decoding|fetchpriority|srcset|sizes|border|[hv]space|spellcheck|contenteditable|draggable|tabindex|imageanchor|role|aria-(?:level|hidden|describedby)|data-(?:id|type|align|link|full-url|start|end|object-\w+|(?:mce|kg|rich-text|wp|image|original|lazy)-.*))$/;
const USELESS_STYLE =
  /^(?:(?:font-family|font-size|font-variant.*|line-height|letter-spacing|word-spacing|white-space|vertical-align|margin.*|padding(?!-left).*|clear|cursor|orphans|widows|box-sizing|outline|flex.*|-.*|mso-.*):|[\w-]+: ?(?:inherit|initial|normal|transparent|400|0(?:px)?)$|(?!display)[\w-]+: ?none$|text-align: ?(?:left|start|justify)|color: ?(?:black|#000|#000000|#([1-4])\1\1(?:\1\1\1)?)$|background(?:-color)?: ?(?:white|#fff|#ffffff)$)/i;
/** These elements have no effect without attributes. */
const WRAPPERS = new Set(["span", "font"]);
/** The attributes of these elements affect behaviour, so they are kept. */
const VERBATIM = new Set(["iframe", "script", "source", "input", "button", "form", "object", "embed"]);

function tidyStyle(element: Element): string {
  const written = attributeOf(element, "style");
  // A data: URL contains a semicolon.
  const declarations = written.split(/;(?!base64)/).map((declaration) => declaration.trim());
  const alignment = classesOf(element).flatMap((name) => /^has-text-align-(\w+)$/.exec(name)?.[1] ?? []);
  return [...declarations, ...alignment.map((side) => `text-align: ${side}`)]
    .filter((declaration) => declaration && !USELESS_STYLE.test(declaration) && !declaration.includes("var(--wp"))
    .join("; ");
}

/** Inkhook sets a picture's size, unless the author made it small. */
function tidyPicture(picture: Element): void {
  const width = attributeOf(picture, "width");
  const isNatural = new RegExp(`-${Number(width)}x\\d+\\.\\w+(?:$|\\?)`).test(attributeOf(picture, "src"));
  if (isNatural || !(Number(width) < 500) || classesOf(picture).some((name) => /^(?:size-full|kg-image)$/.test(name)))
    for (const name of ["width", "height"]) setAttribute(picture, name, "");
  // Old editors gave each picture its file's name as a title.
  const bare = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const title = bare(attributeOf(picture, "title"));
  if (title === bare(attributeOf(picture, "alt")) || bare(attributeOf(picture, "src")).includes(title))
    setAttribute(picture, "title", "");
}

/** Removes attributes that readers would not miss. An element with any other attributes stays HTML. */
export function tidy(element: Element): Node[] | undefined {
  const { tagName } = element;
  if (VERBATIM.has(tagName) || !element.namespaceURI.endsWith("xhtml")) return undefined;
  if (tagName === "img") tidyPicture(element);
  if (element.attrs.length > 0) {
    const isEditors =
      classesOf(element).some((name) => /^(?:wp-block|kg)-/.test(name)) && /^(?:div|span|figure|a)$/.test(tagName);
    setAttribute(element, "style", isEditors ? "" : tidyStyle(element));
    const isCentred = (name: string) => name === "aligncenter" && /^(?:img|figure)$/.test(tagName);
    const classes = classesOf(element).filter((name) => !USELESS_CLASS.test(name) && !isCentred(name));
    setAttribute(element, "class", classes.join(" "));
    setAttribute(
      element,
      "rel",
      attributeOf(element, "rel")
        .match(/\b(?:nofollow|sponsored|ugc|me)\b/g)
        ?.join(" ") ?? "",
    );
    element.attrs = element.attrs.filter(
      ({ name, value }) =>
        !USELESS_ATTRIBUTE.test(name) &&
        !/^(?:dir=ltr|align=(?:left|justify)|(?:class|style|rel|title|id)=|id=(?:docs-internal|wp-block-).*)$/.test(
          `${tagName === "img" && name === "align" ? "" : name}=${value}`,
        ),
    );
  }
  const isBare = element.attrs.length === 0;
  if (isBare && (WRAPPERS.has(tagName) || tagName === "a" || tagName === "o:p")) return element.childNodes;
  // Google Docs wraps a whole paste in <b style="font-weight: normal">.
  if (isBare && tagName === "b" && partsOf(element).some(holdsBlocks)) return element.childNodes;
  return undefined;
}
