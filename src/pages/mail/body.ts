import { convert } from "html-to-text";
import sanitize from "sanitize-html";
import { mathText } from "../../content/render/mathml.js";
import { escapeHtml } from "../../support/text.js";

const MONO = "font-family:Menlo,Consolas,monospace;font-size:14px";
const CELL = "padding:6px 10px;border-bottom:1px solid #ddd;text-align:start";
/** Many mail clients drop a style sheet, and keep only these. */
const STYLES: Record<string, string> = {
  pre: `${MONO};padding:12px;background:#f4f2ed;color:#22252a;white-space:pre-wrap;direction:ltr;text-align:left`,
  code: MONO,
  img: "max-width:100%;height:auto",
  blockquote: "margin:16px 0;padding:0 16px;border-left:3px solid #ddd;color:#5c626b",
  figure: "margin:16px 0",
  figcaption: "font-size:14px;color:#5c626b",
  summary: "font-weight:bold",
  table: "border-collapse:collapse",
  th: CELL,
  td: CELL,
};
/** Mail cannot fold. */
const STAND_INS: Record<string, string> = { details: "div", summary: "p" };
const alignmentOf = ({ style = "", align = "" }: Record<string, string>) =>
  /text-align: *(left|right|center)/.exec(`${style};text-align:${align}`)?.[0];
const EMBED = /<(iframe|video|audio)\b[^>]*>.*?<\/\1>/gis;
/** Outlook takes a picture's width as it is written. */
const MOST_WIDTH = 600;

/** An entry's HTML as mail clients can show it. Maths becomes text, and what is embedded becomes a link. */
export function mailHtml(html: string): string {
  const plain = html
    .replace(
      /<math[\s>].*?<\/math>/gs,
      (math) => `<i>${escapeHtml(mathText(math))}</i>${/^[^>]*"block"/.test(math) ? "<br>" : ""}`,
    )
    .replace(/<input [^>]*type="checkbox"[^>]*>/g, (box) => (box.includes("checked") ? "☑" : "☐"))
    .replace(EMBED, (embed) => {
      const [, url] = /\ssrc="([^"<>]+)"/.exec(embed) ?? [];
      return url ? `<a href="${url}">${url}</a>` : "";
    });
  return sanitize(plain, {
    allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins"],
    allowedAttributes: {
      "*": ["style", "hidden", "dir", "lang", "colspan", "rowspan"],
      a: ["href"],
      img: ["src", "alt", "width"],
      ol: ["start"],
    },
    nonTextTags: ["script", "style", "textarea", "option", "svg", "noscript"],
    exclusiveFilter: ({ attribs }) => "hidden" in attribs,
    transformTags: {
      "*": (tagName, { width, ...attribs }) => ({
        tagName: STAND_INS[tagName] ?? tagName,
        attribs: {
          ...attribs,
          // The library drops an attribute with no value before its filter sees it.
          ...("hidden" in attribs && { hidden: "hidden" }),
          style: [STYLES[tagName], alignmentOf(attribs)].filter(Boolean).join(";"),
          ...(Number(width) && { width: String(Math.min(Number(width), MOST_WIDTH)) }),
        },
      }),
    },
  });
}

const heading = (selector: string) => ({ selector, options: { uppercase: false } });

export const mailText = (html: string): string =>
  convert(html, {
    wordwrap: 72,
    selectors: [
      { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: ["<", ">"] } },
      { selector: "table", format: "dataTable", options: { uppercaseHeaderCells: false } },
      { selector: "figcaption", format: "block" },
      ...["h1", "h2", "h3", "h4", "h5", "h6"].map(heading),
    ],
  });
