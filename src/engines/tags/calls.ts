import { argumentsOf } from "./arguments.js";

/** The tags of Liquid and Nunjucks themselves, which no shortcode can define. */
export const LANGUAGE_TAGS =
  "if|elsif|elif|elseif|else|unless|case|when|for|break|continue|cycle|tablerow|assign|capture|increment|decrement|echo|liquid|" +
  "include|render|set|macro|call|filter|import|from|block|extends|layout|raw|verbatim|comment";

/** One use of a tag or a shortcode. */
export interface Call {
  name: string;
  /** What follows the name, as written. */
  words: string;
  positional: string[];
  named: Map<string, string>;
  opening: string;
  closing: string;
  offset: number;
  /** The text before it on its line. */
  lineStart: string;
  /** What it encloses, as written; undefined if it has no end tag. */
  inner: string | undefined;
  /** The same, with the calls in it replaced. */
  body(): string;
  /** The text that `offset` refers to. */
  source?: string;
  /** What its template prints, if that could be worked out, with BODY_START for the body and UNKNOWN for the gaps. */
  output?: string;
  /** The same, with only UNKNOWN for what it prints under a condition that could not be decided. */
  certainOutput?: string;
}

/** How an engine writes its calls. */
export interface Syntax {
  /** A match has the groups `name` and `words`, or `end` (possibly empty), or `escaped`. Any other match is skipped. */
  pattern: RegExp;
  /** Protects text from the template language that runs next. */
  quote(text: string): string;
}

const asItIs = (text: string) => text;
const QUOTED = String.raw`"(?:\\.|[^"\\])*"|\x60[^\x60]*\x60`;

export const HUGO: Syntax = {
  pattern: new RegExp(
    String.raw`\{\{[<%](?:(?<escaped>/\*.{0,5000}?\*/)|\s*/\s*(?<end>[\w./-]+)\s*|\s*(?<name>\w[\w./-]*?)(?<words>(?:\s(?:${QUOTED}|[^"\x60]){0,5000}?)??)/?\s*)[>%]\}\}`,
    "gs",
  ),
  quote: asItIs,
};

export const ZOLA: Syntax = {
  pattern: new RegExp(
    String.raw`\{[{%](?:(?<escaped>/\*.{0,5000}?\*/)|\s*end(?<end>)\s*|\s*(?<name>\w+)\((?<words>(?:${QUOTED}|'[^']*'|[^"'\x60)]){0,5000})\)\s*)[%}]\}`,
    "gs",
  ),
  quote: asItIs,
};

/** Matches Liquid and Nunjucks tags, except the languages' built-in ones. */
export const TEMPLATE: Syntax = {
  pattern: new RegExp(
    String.raw`\{%-?\s*(raw|comment|verbatim)\s*-?%\}.*?(?:\{%-?\s*end\1\s*-?%\}|$)|\{%-?\s*(?!(?:end)?(?:${LANGUAGE_TAGS})(?![\w-]))(?:end(?<end>[\w-]+)\s*|(?<name>\w[\w-]*)(?<words>.{0,5000}?))-?%\}`,
    "gs",
  ),
  quote: (text) => `{% raw %}${text}{% endraw %}`,
};

/**
 * Replaces each call by what `handle` makes of it. Calls at offsets that `isCode` accepts are left alone.
 * An end tag that closes nothing stays as text, unless `strayEnd` replaces it.
 */
export function replaceCalls(
  source: string,
  { pattern, quote }: Syntax,
  handle: (call: Call) => string,
  isCode: (offset: number) => boolean = () => false,
  strayEnd: (tag: Pick<Call, "opening" | "offset" | "source">) => string | undefined = () => undefined,
): string {
  const tags = [...source.matchAll(pattern)].filter(({ index }) => !isCode(index));
  const closers = new Map<number, number>();
  const open = new Map<string, number[]>();
  for (const [at, { 0: text, groups: { name, end } = {} }] of tags.entries()) {
    // Zola's end tag has no name, and only its `{%` opens a body.
    const key = pattern === ZOLA.pattern ? (text.startsWith("{%") ? "" : undefined) : name;
    if (end !== undefined) closers.set(open.get(end)?.pop() ?? -1, at);
    else if (name && key !== undefined && !/\/\s*[>%]\}\}$/.test(text)) open.get(key)?.push(at) ?? open.set(key, [at]);
  }
  const endOf = (tag: RegExpExecArray) => tag.index + tag[0].length;

  function replace(first: number, last: number, start: number, end: number): string {
    let output = "";
    let from = start;
    for (let at = first; at < last; at += 1) {
      const tag = tags[at] as RegExpExecArray;
      const { name, words = "", escaped, end: ended } = tag.groups ?? {};
      output += source.slice(from, tag.index);
      from = endOf(tag);
      if (!name) {
        output += escaped
          ? tag[0].replace(escaped, () => escaped.slice(2, -2))
          : ended === undefined
            ? tag[0]
            : (strayEnd({ opening: tag[0], offset: tag.index, source }) ?? quote(tag[0]));
        continue;
      }
      const opener = at;
      const closerAt = closers.get(at) ?? last;
      const closer = closerAt < last ? tags[closerAt] : undefined;
      output += handle({
        name,
        words: words.trim(),
        ...argumentsOf(words),
        opening: tag[0],
        closing: closer?.[0] ?? "",
        offset: tag.index,
        source,
        lineStart: source.slice(source.lastIndexOf("\n", tag.index) + 1, tag.index),
        inner: closer && source.slice(from, closer.index),
        body: () => (closer ? replace(opener + 1, closerAt, endOf(tag), closer.index) : ""),
      });
      if (!closer) continue;
      at = closerAt;
      from = endOf(closer);
    }
    return output + source.slice(from, end);
  }
  return replace(0, tags.length, 0, source.length);
}
