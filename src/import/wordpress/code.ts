import { decoded, withFormulas } from "../blog/formulas.js";
import { codeBlock } from "../blog/markup.js";
import { TEX } from "../markdown/inline.js";
import { readAttributes } from "./shortcode-syntax.js";

const LANGUAGES =
  "bash|shell|c|cpp|csharp|css|diff|go|groovy|html|java|javascript|js|perl|php|powershell|ps|py|python|r|ruby|scala|sql|swift|text|plain|vb|xml|yaml";
const CODE = new RegExp(
  String.raw`<(pre|code)(\s[^<>]*)?>(.*?)</\1>|(?<!\[)\[(sourcecode|source|code|cc|${LANGUAGES})(\s[^[\]]*)?\](.*?)\[/\4\]`,
  "gis",
);
/** Matches a `<` that does not start one of the tags that editors and highlighters put in code. */
const OTHER_THAN_MARKUP =
  /<(?!\/?(?:a|abbr|b|big|br|cite|code|del|div|em|font|i|img|ins|kbd|mark|p|q|s|samp|small|span|strike|strong|sub|sup|tt|u|var)(?:\s[^<>]*)?\/?>)/i;

/** Plugins store code as it was typed, or with entities. A bare `<` shows which. */
const asTyped = (code: string) => (code.includes("<") ? code : decoded(code));

function codeOfElement(tag: string, attributes: string, inner: string): string {
  const [, opening = "", text = inner, closing = ""] = /^(\s*<code\b[^<>]*>)(.*)(<\/code>\s*)$/is.exec(inner) ?? [];
  // WP-Syntax treats everything between its tags as text.
  const isRaw = OTHER_THAN_MARKUP.test(text) || (/\slang=/.test(attributes) && !/escaped=/.test(attributes));
  const html = `<${tag}${attributes}>${opening}${isRaw ? text.replaceAll("<", "&lt;") : text}${closing}</${tag}>`;
  return html.replace(/\[\[((?:gallery|caption|embed|audio|video)\b[^[\]]*)\]\]/g, "[$1]");
}

function codeOfShortcode(name: string, attributes: string, body: string): string {
  const given = readAttributes(attributes);
  const language = given.get("language") ?? given.get("lang") ?? (/^(?:source|code|cc$)/i.test(name) ? "" : name);
  // The visual editor turns lines of code into paragraphs.
  const isEdited = /^\s*<(?:br|\/p)\b/.test(body);
  const text = isEdited ? decoded(body.replace(/<br\s*\/?>\n?|<\/p>\n?|<p>/g, "\n")) : asTyped(body);
  return codeBlock(text, language, given.get("title"));
}

/**
 * Converts plugins' code and formulas to HTML, and escapes raw text inside `pre` and `code`. Every `[` in them is
 * escaped, so that none is read as a shortcode.
 */
export function withCodeEscaped(html: string): string {
  let output = "";
  let at = 0;
  const prose = (text: string) =>
    withFormulas(text).replace(new RegExp(`<${TEX}.*?</${TEX}>`, "g"), (tex) => tex.replaceAll("[", "&#91;"));
  for (const match of html.matchAll(CODE)) {
    const [whole, tag, attributes = "", inner = "", name = "", written = "", body = ""] = match;
    const code = tag ? codeOfElement(tag, attributes, inner) : codeOfShortcode(name, written, body);
    output += prose(html.slice(at, match.index)) + code.replaceAll("[", "&#91;");
    at = match.index + whole.length;
  }
  return output + prose(html.slice(at));
}
