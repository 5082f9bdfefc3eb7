import { codeFinder } from "../../content/render/find-code.js";

const LOADS_KATEX = /\{\{<\s*katex\s*\/?>\}\}/;
const ESCAPED_FORMULA = /\\\\\(([^$\n]{1,2000}?)\\\\\)/g;

/**
 * With Congo's and Blowfish's `katex` shortcode, the browser finds the formulas after Markdown has run,
 * so an inline one is written as `\\(x\\)`. This rewrites those between dollar signs.
 */
export function withEscapedFormulas(body: string): string {
  if (!LOADS_KATEX.test(body) || /\{\{<\s*\/katex/.test(body)) return body;
  const isCode = codeFinder(body, "markdown");
  return body.replace(ESCAPED_FORMULA, (whole, tex: string, at: number) =>
    isCode(at) ? whole : `$${tex.trim().replace(/\\([\\_*[\]])/g, "$1")}$`,
  );
}
