import type { Code } from "mdast";
import { TAG_IN_CODE } from "./inline.js";
import { attributeOf, descendantsOf, type Element, textIn } from "./tree.js";

/** Reads the language as Prism, SyntaxHighlighter, Crayon, Enlighter and WP-Syntax mark it. */
function languageOf(element: Element): string {
  const inClass = /(?:^|\s)(?:lang(?:uage)?[-:]|brush: ?)([\w+#-]+)/.exec(attributeOf(element, "class"))?.[1];
  const named = ["data-enlighter-language", "data-language", "data-lang", "lang"].map((name) =>
    attributeOf(element, name),
  );
  const language = (inClass ?? named.find((name) => /^[\w+#-]+$/.test(name)) ?? "").toLowerCase();
  return /^(?:default|generic|none|plain)$/.test(language) ? "" : language;
}

/** Returns undefined for a `pre` with links or emphasis, which a code fence cannot contain. */
export function fenceOf(pre: Element): Code | undefined {
  const inner = descendantsOf(pre);
  const value = textIn(pre)
    .replace(/^\n+|(?<!\s)\s+$/g, "")
    .replaceAll("\u00a0", " ");
  if (inner.some(({ tagName }) => !/^(?:code|span|br|tt)$/.test(tagName)) || TAG_IN_CODE.test(value)) return undefined;
  const lang = [...inner.filter(({ tagName }) => tagName === "code"), pre].map(languageOf).find(Boolean);
  const title = attributeOf(pre, "title").replace(/["`\\\s]+/g, " ");
  return { type: "code", value, lang: lang ?? (title && "text"), meta: title && `title="${title}"` };
}
