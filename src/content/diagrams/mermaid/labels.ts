import { DomUtils, parseDocument } from "htmlparser2";

/** The library would read these as syntax, so noncharacters stand in for them until the SVG is cleaned. */
const SIGNS = ' [](){}|"&*\\:<>';
const FIRST_STAND_IN = 0xfde0;
/** The label of an element that is only there for the layout. */
export const SPACER = "\uFDEF";

const standIn = (sign: string) => String.fromCharCode(FIRST_STAND_IN + SIGNS.indexOf(sign));
const shield = (text: string) => text.replace(/[[\](){}|"&*\\:<>]/g, standIn);

export const restoreSigns = (text: string): string =>
  text.replace(/[\uFDE0-\uFDEE]/g, (sign) => SIGNS[sign.charCodeAt(0) - FIRST_STAND_IN] ?? "");

export const unquoted = (text: string): string => text.trim().replace(/^"(.*)"$/s, "$1");

/** Text that the library takes as one word, and shows as it is. */
export const verbatim = (text: string): string => shield(text).replace(/\s+/g, standIn(" "));

const DRAWN_TAG = /(<\/?(?:br|b|strong|i|em|u|s|del)\s*\/?>)/i;
const DROPPED = /<\/?(?:a|big|center|code|div|font|mark|p|small|span|su[bp])(?:\s[^<>]*)?>|\bfa[bklrs]?:fa-[\w-]+ ?/g;

/** Mermaid writes an entity as `#quot;` or `#35;`, and also accepts HTML's. */
const decodeEntities = (text: string) =>
  text.replace(/&#?\w+;|#(\w+);/g, (written, name?: string) => {
    const entity = name ? `&${/^\d+$/.test(name) ? "#" : ""}${name};` : written;
    const decoded = DomUtils.textContent(parseDocument(entity));
    return decoded === entity ? written : decoded.replace(/\s/g, " ");
  });

const fromMarkdown = (text: string) =>
  text.replace(/\*\*(.+?)\*\*/g, "<b>$1</b>").replace(/(?<!\w)([*_])(\S(?:.*?\S)?)\1(?!\w)/g, "<i>$2</i>");

/** A label on one line, with its line breaks and emphasis as tags. It is never empty. */
export function label(written: string): string {
  const text = unquoted(written).replace(/^`(.*)`$/s, (_, markdown: string) => fromMarkdown(markdown));
  const parts = text
    .replace(DROPPED, "")
    .trim()
    .replace(/(?:<br\s*\/?>)? *\n\s*|\\n|<\/br>/g, "<br>")
    .split(DRAWN_TAG);
  return parts.map((part, at) => (at % 2 === 1 ? part : shield(decodeEntities(part)))).join("") || standIn(" ");
}
