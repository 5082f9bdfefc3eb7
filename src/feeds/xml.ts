import { lazyPackage, once } from "../support/lazy.js";

const library = lazyPackage<typeof import("fast-xml-builder")>("fast-xml-builder");

/** Characters that XML 1.0 (section 2.2) forbids, even as a character reference. */
const FORBIDDEN = /[^\t\n\r\x20-\ufffd]/g;

export const legalXmlText = (text: string): string => text.toWellFormed().replace(FORBIDDEN, "").trim();

const legalText = (_name: string, value: unknown) => legalXmlText(String(value));

const builder = once(
  () =>
    new (library().default)({
      format: true,
      ignoreAttributes: false,
      attributeNamePrefix: "@",
      suppressEmptyNode: true,
      suppressBooleanAttributes: false,
      tagValueProcessor: legalText,
      attributeValueProcessor: legalText,
    }),
);

/** Keys are element names, `@name` is an attribute and `#text` is text. An array repeats its element, and undefined omits it. */
export const xmlDocument = (root: object): string => `<?xml version="1.0" encoding="utf-8"?>\n${builder().build(root)}`;
