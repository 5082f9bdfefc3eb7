import { splitFrontMatter } from "../../../content/front-matter/split.js";
import { type Call, HUGO, replaceCalls, TEMPLATE, ZOLA } from "../../../engines/tags/calls.js";
import { orElse } from "../../../support/errors.js";
import { decodePath } from "../../../support/urls.js";
import { keyOf, tally, wordsOf } from "../words.js";
import { classesOf, lineageOf, selectorOf } from "./elements.js";
import type { Loss } from "./losses.js";
import type { Pair } from "./pairs.js";
import { identifiersOf, linkKey, originalStemOf } from "./urls.js";

/** The calls that have no `Syntax`: an include, and a component of MDX or Zola. */
const OTHER_CALL =
  /\{%-?\s*(?:include|render)\w*\s+["']?([\w./-]+).*?%\}|\{\{\s*<(\w[\w.]*)\s[^>]*>|<([A-Z][a-z][\w.]*)(?:\s[^>]*)?>(?:(?<!\/>).*?<\/\3>)?/gs;
const HTML_ELEMENT =
  /<(iframe|video|audio|object|embed|script|img|a|table|div|figure|details|span|p)\b.*?(?:<\/\1>|\/>|\n\n|$)/gs;

/** A part of an entry's file that can explain a loss. */
interface Part {
  cause: string;
  text: string;
}

/** The shortest come first, so that a call is found before the one around it. */
function callsIn(body: string): Part[] {
  const calls: Part[] = [];
  const note = (call: Call) => {
    calls.push({ cause: `the shortcode \`${call.name}\``, text: `${call.opening} ${call.inner ?? ""}` });
    return call.body();
  };
  for (const syntax of [HUGO, ZOLA, TEMPLATE]) replaceCalls(body, syntax, note);
  for (const [text, include, zola, mdx] of body.matchAll(OTHER_CALL))
    calls.push({ cause: include ? `the include \`${include}\`` : `the component \`${zola ?? mdx}\``, text });
  return calls.sort((a, b) => a.text.length - b.text.length);
}

const partsOf = (body: string): Part[] => [
  ...callsIn(body),
  ...[...body.matchAll(HTML_ELEMENT)].map(([text, tag]) => ({ cause: `raw HTML (\`<${tag}>\`)`, text })),
];

/** Names the shortcode, include or component of a file that has these words. */
export const callWith = (source: string, words: string): string | undefined =>
  callsIn(source).find(({ text }) => testFor({ kind: "word", value: words })(text))?.cause;

/** Whether some source text could have produced what was lost. */
function testFor({ kind, value }: Pick<Loss, "kind" | "value">): (text: string) => boolean {
  if (kind === "word") {
    const words = value.split(" ");
    return (text) => {
      const has = new Set(wordsOf(text));
      return words.filter((word) => has.has(word)).length >= 0.75 * words.length;
    };
  }
  const names =
    kind === "picture" ? [originalStemOf(value)] : kind === "link" ? [linkKey(value)] : identifiersOf(value);
  const ids = kind === "picture" ? [] : identifiersOf(value).filter((id) => /\d/.test(id) && id.length > 7);
  return (text) =>
    [...names, ...ids].some((name) => name && decodePath(text).toLowerCase().includes(name.toLowerCase()));
}

/** Looks for each loss in the entry's file. `isWritten` is false for one that a template or a plugin produced. */
export function explainerOf({ source, now }: Pair): (loss: Loss) => { cause: string; isWritten: boolean } {
  const { fields, body } = orElse(undefined, () => splitFrontMatter(source)) ?? { fields: null, body: source };
  const ofFields = (fields ?? []).map(({ key, value }) => ({
    cause: `\`${key}\` in front matter`,
    text: JSON.stringify(value, null, 1)?.replace(/^ *"[^"]*":/gm, "") ?? "",
  }));
  const parts = [...partsOf(body), ...ofFields];
  const shown = tally([...now.words, ...now.otherWords]);
  // A word that the page shows as often as the file has it cannot be the one that is lost.
  const unshown = [...tally(wordsOf([body, ...ofFields.map(({ text }) => text)].join(" ")))]
    .flatMap(([word, count]) => (count > (shown.get(word) ?? 0) ? word : []))
    .join(" ");

  return (loss) => {
    if (loss.kind === "heading")
      return { cause: "another rule for ids; `inkhook adopt` keeps the old ones", isWritten: true };
    if (loss.isBroken) return { cause: "the file is not in the repository, or is not served", isWritten: true };
    const isIn = testFor(loss);
    const isWritten =
      loss.kind === "word"
        ? isIn(unshown) || (loss.value.includes(" ") && keyOf(body).includes(loss.value))
        : isIn(source);
    if (isWritten) {
      const cause = parts.find(({ text }) => isIn(text))?.cause ?? "the text is read differently";
      return { cause, isWritten };
    }
    const named = lineageOf(loss.piece.element)
      .slice(0, 3)
      .find((element) => classesOf(element).length > 0);
    return { cause: `a template or a plugin wrote it, in ${selectorOf(named ?? loss.piece.element)}`, isWritten };
  };
}
