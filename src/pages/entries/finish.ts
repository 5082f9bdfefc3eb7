/** Final changes to a body's HTML that depend on where it is shown. */

const LONE_PICTURE = /<p>((?:<a [^<>]*>)?<img [^<>]*?) title="([^"]+)"([^<>]*>(?:<\/a>)?)<\/p>/g;

/** A picture that is alone in its paragraph shows its title as a caption. */
export const withCaptions = (html: string): string =>
  html.replace(LONE_PICTURE, "<figure>$1$3<figcaption>$2</figcaption></figure>");

/** In a list, a body's ids could clash with another entry's, and its links lead to its own page anyway. */
export const withoutIds = (html: string): string =>
  html.replace(/(<(?:h[1-6]|a|li|p|span|sup|mtr)\b[^<>]*?) id=(?:"[^"]*"|'[^']*'|[^\s<>]+)/g, "$1");
