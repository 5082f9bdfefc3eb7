import { convert, type FormatCallback } from "html-to-text";

type Element = Parameters<FormatCallback>[0];

const textOf = (element: Element): string => element.data ?? element.children.map(textOf).join("");

const surrounded =
  (marksOf: (text: string) => [before: string, after: string]): FormatCallback =>
  (element, walk, builder) => {
    const [before, after] = marksOf(textOf(element).trim());
    builder.addInline(before, { noWordTransform: true });
    walk(element.children, builder);
    builder.addInline(after, { noWordTransform: true });
  };

/** A footnote's number in brackets, or the ending of an ordinal, reads well without a sign. */
const NEEDS_NO_SIGN = /^(?:\[.*\]|st|nd|rd|th|[™®*†]*)$/;
const shifted = (sign: string) =>
  surrounded((text) => {
    if (NEEDS_NO_SIGN.test(text)) return ["", ""];
    return /^(?:[-−]?\d+|.)$/u.test(text) ? [sign, ""] : [`${sign}(`, ")"];
  });

const formatters: Record<string, FormatCallback> = {
  struck: surrounded(() => ["~~", "~~"]),
  raised: shifted("^"),
  lowered: shifted("_"),
  embedded: ({ attribs }, _, builder) => builder.addInline(`[${attribs.alt || "🖼"}]`),
};

/** The text part of a mail, from its HTML. It marks the formatting that changes what the words mean. */
export const mailText = (html: string): string =>
  convert(html, {
    wordwrap: 72,
    formatters,
    selectors: [
      { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: ["<", ">"] } },
      { selector: "sup > a", format: "inline" },
      { selector: "table", format: "dataTable", options: { uppercaseHeaderCells: false } },
      { selector: "figcaption", format: "block" },
      { selector: "del", format: "struck" },
      { selector: "s", format: "struck" },
      { selector: "sup", format: "raised" },
      { selector: "sub", format: "lowered" },
      { selector: 'img[src^="data:"]', format: "embedded" },
      ...["h1", "h2", "h3", "h4", "h5", "h6"].map((selector) => ({ selector, options: { uppercase: false } })),
    ],
  });
