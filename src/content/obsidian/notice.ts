import { once } from "../../support/lazy.js";
import { countLines, shorten } from "../../support/text.js";
import { type Finding, warning } from "../problems.js";
import { codeFinder } from "../render/find-code.js";

/** Each has a text that is quick to search for, and a pattern that shell, TOML, C++ and Python in prose do not match. */
const SIGNS: [hint: string, pattern: RegExp, outcome: string][] = [
  ["![[", /(?<!\\)!\[\[[^[\]\n]{1,300}\]\]/g, "embed, and is shown as text"],
  [
    "[[",
    /(?<![\w\]\\!])\[\[(?=\p{Lu}\p{Ll}|\p{Lo}|\p{L}[^[\]\n]{0,300}[|#])[^[\]\n$"=]{1,300}\]\](?![([:])/gu,
    "link, and is shown as text",
  ],
  ["%%", /(?<![\w%\\{])%%(?=\s*\p{L})[^%]{1,5000}%%(?![\w%}])/gu, "comment, and is shown to readers"],
  [
    "[!",
    /(?<=^[ >]*> ?)\[!(?!(?:note|tip|important|warning|caution)\][ \t]*$)[a-z-]+\](?![([])[^\n]*/gim,
    "callout, and is shown as text",
  ],
];

/** Warns once of each kind of Obsidian's syntax, in a blog that does not read it. */
export function noticeObsidian(body: string): Finding[] {
  const isCode = once(() => codeFinder(body, "markdown"));
  return SIGNS.flatMap(([hint, pattern, outcome]) => {
    for (const { 0: text, index } of body.includes(hint) ? body.matchAll(pattern) : []) {
      if (isCode()(index)) continue;
      const fix = "to read that syntax, set obsidian = true under [markdown] in inkhook.toml";
      // A comment is not quoted, because the server logs warnings.
      const shown = hint === "%%" ? "%%…%%" : shorten(text, 80);
      return warning(countLines(body, index) + 1, `${shown} looks like Obsidian's ${outcome}; ${fix}`);
    }
    return [];
  });
}
