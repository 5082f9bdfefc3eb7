import sanitize from "sanitize-html";
import { mathText } from "../../content/render/mathml.js";
import { playersAsLinks } from "../../content/render/media/players.js";
import { MB } from "../../support/sizes.js";
import { escapeHtml } from "../../support/text.js";
import type { PortablePicture } from "../entries/portable-picture.js";
import { sizeInMail } from "./pictures.js";

const MONO = "font-family:Menlo,Consolas,monospace;font-size:14px";
const CELL = "padding:6px 10px;border-bottom:1px solid #ddd;text-align:start";
/** Many mail clients drop a style sheet, and keep only inline styles. */
const STYLES: Record<string, string> = {
  pre: `${MONO};padding:12px;background:#f4f2ed;color:#22252a;white-space:pre-wrap;direction:ltr;text-align:left`,
  code: MONO,
  blockquote: "margin:16px 0;padding:0 16px;border-left:3px solid #ddd;color:#5c626b",
  figure: "margin:16px 0",
  figcaption: "font-size:14px;color:#5c626b",
  summary: "font-weight:bold",
  table: "border-collapse:collapse",
  th: CELL,
  td: CELL,
};
/** The light theme's colours for the classes of highlight.js. */
const CODE_COLOURS: [classes: RegExp, colour: string][] = [
  [/\bhljs-(?:comment|quote|meta)\b/, "#5c626b"],
  [/\bhljs-(?:keyword|selector-tag|name|deletion)\b/, "#b02a37"],
  [/\bhljs-(?:string|regexp|addition)\b/, "#1c6b3a"],
  [/\bhljs-(?:title|section|selector-class)\b/, "#7038b0"],
  [/\bhljs-(?:number|literal|attr|attribute|symbol)\b/, "#1f56ad"],
  [/\bhljs-(?:type|built_in|template-variable)\b/, "#8a5200"],
];
/** Mail clients cannot fold text, so these tags are replaced. */
const STAND_INS: Record<string, string> = { details: "div", summary: "p", strike: "s" };
/** The sanitiser drops a tag that it does not allow, and keeps its text. */
const TEXT_ONLY = { tagName: "unwrapped", attribs: {} };
const EMBED = /<(iframe|video|audio)\b[^>]*>.*?<\/\1>/gis;
/** Pictures written as data: URLs become attachments, and relays refuse a mail of over 10 MB. */
const MAX_EMBEDDED = 5 * MB;

export interface MailBodyOptions {
  /** Resolves a picture's `src`. Null if mail clients cannot show it. */
  pictureAt(src: string): PortablePicture | null;
  /** The entry's address, which is linked in place of such a picture. */
  url: string;
  hasColours: boolean;
}

const alignmentOf = ({ style = "", align = "" }: sanitize.Attributes) =>
  /text-align: *(left|right|center)/.exec(`${style};text-align:${align}`)?.[0];

/** Maths becomes text, a checkbox a sign, and a player a link. */
const simplify = (html: string) =>
  playersAsLinks(html)
    .replace(
      /<math[\s>].*?<\/math>/gs,
      (math) => `<i>${escapeHtml(mathText(math))}</i>${/^[^>]*"block"/.test(math) ? "<br>" : ""}`,
    )
    .replace(/<input [^>]*type="checkbox"[^>]*>/g, (box) => (box.includes("checked") ? "☑" : "☐"))
    .replace(EMBED, (embed) => {
      const [, url] = /\ssrc="([^"<>]+)"/.exec(embed) ?? [];
      return url ? `<a href="${url}">${url}</a>` : "";
    });

/** An entry's HTML as mail clients can show it. */
export function mailHtml(html: string, { pictureAt, url, hasColours }: MailBodyOptions): string {
  let embedded = 0;
  let openLinks = 0;

  function picture(tagName: string, attribs: sanitize.Attributes): sanitize.Tag {
    if ("hidden" in attribs) return { tagName, attribs };
    const { src = "", alt = "" } = attribs;
    // A browser ignores white space in base64, but the library that attaches it stops there.
    const found = src ? pictureAt(/^data:[^,]*;base64,/.test(src) ? src.replace(/\s/g, "") : src) : null;
    const size = found?.url.startsWith("data:") ? found.url.length : 0;
    if (found && embedded + size <= MAX_EMBEDDED) {
      embedded += size;
      return { tagName: "img", attribs: { src: found.url, alt, ...sizeInMail(attribs, found) } };
    }
    const text = `[${alt || "🖼"}]`;
    return openLinks > 0 ? { tagName: "i", attribs: {}, text } : { tagName: "a", attribs: { href: url }, text };
  }

  function transform(tagName: string, attribs: sanitize.Attributes): sanitize.Tag {
    // The library drops an attribute with no value before its filter sees it.
    if ("hidden" in attribs) return { tagName: "span", attribs: { hidden: "hidden" } };
    if (tagName === "img") return { tagName, attribs };
    if (tagName === "span" && attribs.class?.includes("hljs-")) {
      const [, colour] = CODE_COLOURS.find(([classes]) => hasColours && classes.test(attribs.class ?? "")) ?? [];
      return colour ? { tagName, attribs: { style: `color:${colour}` } } : TEXT_ONLY;
    }
    if ("reversed" in attribs) attribs.reversed = "reversed";
    const style = [STYLES[tagName], alignmentOf(attribs)].filter(Boolean).join(";");
    return { tagName: STAND_INS[tagName] ?? tagName, attribs: { ...attribs, style } };
  }

  const clean = sanitize(simplify(html), {
    allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins"],
    allowedAttributes: {
      "*": ["style", "hidden", "dir", "lang", "colspan", "rowspan"],
      a: ["href"],
      img: ["src", "alt", "width", "height"],
      ol: ["start", "reversed"],
    },
    allowedSchemesByTag: { img: ["http", "https", "data"] },
    nonTextTags: ["script", "style", "textarea", "option", "svg", "noscript"],
    exclusiveFilter: ({ attribs }) => "hidden" in attribs,
    onOpenTag(tag) {
      if (tag === "a") openLinks += 1;
    },
    onCloseTag(tag) {
      if (tag === "a") openLinks -= 1;
    },
    // Only the transform of a named tag can give it text. It runs before the general one.
    transformTags: { img: picture, "*": transform },
  });
  // A wide table scrolls in a box of its own.
  return clean
    .replaceAll("<table", '<div style="max-width:100%;overflow-x:auto"><table')
    .replaceAll("</table>", "</table></div>");
}
