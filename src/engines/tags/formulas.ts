/** Matches TeX in a body. Its double braces are groups, and no template's. */
export const FORMULA =
  /\$\$[^$]{1,5000}\$\$|\$(?!\s)[^$\n]{1,2000}(?<!\s)\$(?!\d)|\\\(.{1,2000}?\\\)|\\\[.{1,5000}?\\\]|\\begin\{([a-z]+\*?)\}.{1,5000}?\\end\{\1\}/gs;
