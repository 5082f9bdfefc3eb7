import { lazyPackage } from "../support/lazy.js";
import { escapeHtml } from "../support/text.js";

export const feedsmith = lazyPackage<typeof import("feedsmith")>("feedsmith");

/** What XML 1.0 (section 2.2) forbids, even as a character reference. */
const FORBIDDEN = /[^\t\n\r\x20-\ufffd]/g;
const PADDED_CDATA = /(?<=>)\s*<!\[CDATA\[(.*?)\]\]>\s*/gs;

/** Written as other engines write it, for the readers that compare an id's markup. */
const ID_IN_CDATA = /(<(?:guid|id)\b[^<>]*>)\s*<!\[CDATA\[([^\n]*?)\]\]>\s*(?=<\/(?:guid|id)>)/g;

/** feedsmith indents a CDATA section as if it were an element, which adds white space to an id, a link or a title. */
export function wellFormed(xml: string): string {
  // Taking a character out may join the text around it into the end of a section.
  const section = (text: string) => `<![CDATA[${text.replace(FORBIDDEN, "").replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  return xml
    .toWellFormed()
    .replace(ID_IN_CDATA, (_, tag: string, id: string) => tag + escapeHtml(id.replaceAll("]]]]><![CDATA[>", "]]>")))
    .replace(PADDED_CDATA, (_, text: string) => section(text))
    .replace(FORBIDDEN, "");
}
