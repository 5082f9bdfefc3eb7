import { Parser } from "htmlparser2";
import sanitize from "sanitize-html";
import { collapseSpaces, escapeHtml, shorten } from "../support/text.js";
import { cleanText, cleanUrl, LINK_RELATION, MAX_TEXT } from "./text.js";

const BLOCKS = ["p", "blockquote", "pre", "ul", "ol", "li", "br"];
const TAGS = [...BLOCKS, "a", "em", "i", "strong", "b", "code", "s", "del", "q"];
const AS_PARAGRAPHS = ["div", "h1", "h2", "h3", "h4", "h5", "h6", "tr", "dt", "dd", "figcaption"];

const EMOJI_CLASS = /emoji|smiley/i;

/** A picture becomes a link to it, with its description or its address as the text. An emoji becomes its text alone. */
function withPicturesAsLinks(html: string, base: string | undefined): string {
  let output = "";
  let copied = 0;
  let isInLink = false;
  const parser: Parser = new Parser({
    onopentag(tag, { href, src, alt = "", class: classes = "" }) {
      if (tag === "a") isInLink = cleanUrl(href, base) !== null;
      if (tag !== "img") return;
      const url = cleanUrl(src, base);
      const text = escapeHtml(alt.trim() || url || "");
      const isLink = url && !isInLink && !(alt && EMOJI_CLASS.test(classes));
      output += html.slice(copied, parser.startIndex);
      // The link must not run into the word before it.
      if (isLink && /[^\s>]$|<\/(?:b|i|em|strong|a)>$/.test(output.slice(-10))) output += " ";
      output += isLink ? `<a href="${escapeHtml(url)}">${text}</a>` : text;
      copied = parser.endIndex + 1;
    },
    onclosetag(tag) {
      if (tag === "a") isInLink = false;
    },
  });
  parser.end(html);
  return output + html.slice(copied);
}

function textOf(html: string): string {
  const parts: string[] = [];
  const breakAt = (tag: string) => BLOCKS.includes(tag) && parts.push("\n");
  new Parser({ ontext: (text) => parts.push(text), onopentagname: breakAt, onclosetag: breakAt }).end(html);
  return cleanText(parts.join("")).replace(/[ \t]*\n\s*/g, "\n");
}

export const plainContent = (text: string, max = MAX_TEXT): { text: string; html: string } => {
  const kept = shorten(cleanText(text), max);
  return { text: kept, html: kept && `<p>${escapeHtml(kept).replaceAll("\n", "<br>\n")}</p>` };
};

/**
 * Sanitises untrusted HTML to what a comment may contain. Content over `max` characters is truncated to plain text.
 */
export function cleanContent(html: string, base: string | undefined, max = MAX_TEXT): { text: string; html: string } {
  const options: sanitize.IOptions = {
    allowedTags: TAGS,
    allowedAttributes: { a: ["href", "rel"], pre: ["tabindex"] },
    nestingLimit: 12,
    transformTags: {
      ...Object.fromEntries(AS_PARAGRAPHS.map((tag) => [tag, "p"])),
      pre: () => ({ tagName: "pre", attribs: { tabindex: "0" } }),
      a(_, { href }): sanitize.Tag {
        const url = cleanUrl(href, base);
        return url ? { tagName: "a", attribs: { href: url, rel: LINK_RELATION } } : { tagName: "span", attribs: {} };
      },
    },
    exclusiveFilter: ({ tag, text }) => (tag === "a" || tag === "p") && collapseSpaces(text) === "",
  };
  const worded = withPicturesAsLinks(html, base).replace(/<\/t[dh]>/gi, " $&");
  // The second pass closes the paragraphs that the first has put inside one another.
  const clean = cleanText(sanitize(sanitize(worded, options), options));
  const text = textOf(clean);
  return text.length > max || clean.length > max * 4 ? plainContent(text, max) : { text, html: clean };
}
