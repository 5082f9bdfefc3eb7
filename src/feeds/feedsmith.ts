import { lazyPackage } from "../support/lazy.js";

export const feedsmith = lazyPackage<typeof import("feedsmith")>("feedsmith");

/** What XML 1.0 (section 2.2) forbids, even as a character reference. */
const FORBIDDEN = /[^\t\n\r\x20-\ufffd]/g;
const PADDED_CDATA = /(?<=>)\s*<!\[CDATA\[(.*?)\]\]>\s*/gs;

/** feedsmith indents a CDATA section as if it were an element, which adds white space to an id, a link or a title. */
export function wellFormed(xml: string): string {
  // Taking a character out may join the text around it into the end of a section.
  const section = (text: string) => `<![CDATA[${text.replace(FORBIDDEN, "").replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  return xml
    .toWellFormed()
    .replace(PADDED_CDATA, (_, text: string) => section(text))
    .replace(FORBIDDEN, "");
}
