/** Final changes to a body's HTML that depend on where it is shown. */

const LONE_PICTURE = /<p>((?:<a [^<>]*>)?<img [^<>]*?) title="([^"]+)"([^<>]*>(?:<\/a>)?)<\/p>/g;

/** A picture that is alone in its paragraph shows its title as a caption. */
export const withCaptions = (html: string): string =>
  html.replace(LONE_PICTURE, "<figure>$1$3<figcaption>$2</figcaption></figure>");

/** In a list, a body's ids could clash with another entry's, and its links lead to its own page anyway. */
export const withoutIds = (html: string): string =>
  html.replace(/(<(?:h[1-6]|a|em|strong|s|li|p|span|sup|mtr)\b[^<>]*?) id=(?:"[^"]*"|'[^']*'|[^\s<>]+)/g, "$1");

/** The widths of the text and of a wide picture in public/style.css, rounded up. */
export const TEXT_SIZES = "(max-width: 44rem) 100vw, 44rem";
const WIDE_SIZES = "(max-width: 56rem) 100vw, 56rem";

/** A smaller picture gains nothing from more room, and a taller one would not fit on the screen. */
const isWidePicture = (width: number, height: number): boolean => width >= 1200 && width / height >= 1.3;

const CONTAINER_OR_PICTURE =
  /<(\/?)(?:aside|blockquote|details|div|dl|ol|section|table|ul)\b|<(p|figure)>((?:<a [^<>]*>)?<img [^<>]*>(?:<\/a>)?)(?=<\/p>|<\/figure>|<figcaption>)/g;

/** Gives the class `overhang` to a large picture that stands alone, unless it is inside something such as a list. */
function withWidePictures(html: string): string {
  let depth = 0;
  return html.replace(CONTAINER_OR_PICTURE, (whole, slash: string, tag?: string, picture = "") => {
    if (!tag) depth = Math.max(0, depth + (slash ? -1 : 1));
    const [, width, height] = / width="(\d+)" height="(\d+)"/.exec(picture) ?? [];
    if (depth > 0 || !isWidePicture(Number(width), Number(height))) return whole;
    return `<${tag} class="overhang">${picture.replace(TEXT_SIZES, WIDE_SIZES)}`;
  });
}

const GALLERY_PICTURE =
  /(<figure style="--ratio:[^<>]*>(?:<a [^<>]*>)?<img [^<>]* width="\d+" height="\d+"[^<>]* sizes=")/g;

/** A gallery's pictures are narrower than the text. A browser that knows `auto` then loads smaller copies. */
const withSmallerCopies = (html: string): string => html.replace(GALLERY_PICTURE, "$1auto, ");

/** A cell runs to the next tag of its table, because its end tag is optional. A script is matched only to skip it. */
const CELL =
  /<(script|textarea)\b[\s\S]*?(?:<\/\1|$)|<t[dh](?=[\s>])(?=[^<>]*>((?:[^<]+|<(?!\/?t(?:[dhr]|able)\b)){0,200}))/g;

/**
 * A browser narrows every column to its longest word before it lets a table scroll. CSS cannot tell a sentence from a
 * number, so this marks the cells that need a minimum width.
 */
function withReadableCells(html: string): string {
  if (!html.includes("<table")) return html;
  return html.replace(CELL, (start, _, content = "") => {
    const { length } = content.replace(/<[^<>]*>/g, "").trim();
    return length < 25 ? start : `${start} data-text="${length < 80 ? "phrase" : "prose"}"`;
  });
}

function finishPictures(html: string, placement: "page" | "list" | "feed"): string {
  const captioned = withCaptions(html);
  if (placement === "feed") return captioned;
  return withSmallerCopies(placement === "page" ? withWidePictures(captioned) : captioned);
}

/** Captions pictures, and adds the hints that the theme's styles need. Feeds and mail do without those. */
export function finishBody(html: string, placement: "page" | "list" | "feed"): string {
  const shown = html.includes("<img ") ? finishPictures(html, placement) : html;
  return placement === "feed" ? shown : withReadableCells(shown);
}

export const withoutContents = (html: string): string => html.replace(/<nav class="toc".*?<\/nav>\n/, "");
