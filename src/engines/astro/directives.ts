import { argumentsOf } from "../tags/arguments.js";
import type { Call, Syntax } from "../tags/calls.js";
import type { TagRun } from "../tags/run.js";

const NAME = String.raw`(?<name>[a-z][\w-]*)`;
const LABEL = String.raw`\[(?<label>(?:[^[\]\n]|\[[^[\]\n]*\]){0,1000})\]`;
const ATTRIBUTES = String.raw`(?:\{(?<words>[^{}\n]{0,1000})\})?`;
const BLOCK = new RegExp(
  String.raw`^(?<indent>[ \t]*)(?<colons>:{2,})(?:${NAME}(?:${LABEL})?${ATTRIBUTES})?[ \t]*$`,
  "gim",
);
const INLINE = new RegExp(String.raw`(?<=^|\s):${NAME}${LABEL}${ATTRIBUTES}`, "gim");
const SYNTAX: Syntax = { pattern: BLOCK, quote: (text) => text };

const endOf = (match: RegExpExecArray) => match.index + match[0].length;

function callOf(match: RegExpExecArray, source: string): Call {
  const { name = "", label, words = "", indent = "" } = match.groups ?? {};
  const { named } = argumentsOf(words);
  if (label) named.set("title", label);
  const offset = match.index + indent.length;
  const lineStart = source.slice(source.lastIndexOf("\n", offset) + 1, offset);
  const place = { opening: match[0].trimStart(), closing: "", offset, source, lineStart };
  return { name, words, positional: [], named, ...place, inner: undefined, body: () => "" };
}

/** Replaces remark-directive's `:::name[label]{key=value}` blocks, `::name` lines and `:name[label]` words. */
export function runDirectives(source: string, run: TagRun): string {
  const show = (call: Call) => run.own(call) ?? run.unknown(call, SYNTAX);
  const marks = [...source.matchAll(BLOCK), ...source.matchAll(INLINE)]
    .filter(({ index, 0: text }) => !run.isInCode({ source, offset: index + text.indexOf(":") }))
    .sort((a, b) => a.index - b.index);
  let next = 0;

  /** Reads up to the line that closes a block of so many colons. A block that is not closed ends with the text. */
  function readBlock(start: number, colons: number): { text: string; closer?: RegExpExecArray } {
    let text = "";
    let from = start;
    for (let mark = marks[next++]; mark; mark = marks[next++]) {
      if (mark.index < from) continue;
      const { name, label = "", colons: own = "" } = mark.groups ?? {};
      if (!name && own.length >= colons) return { text: text + source.slice(from, mark.index), closer: mark };
      if (!name) continue;
      const call = callOf(mark, source);
      text += source.slice(from, call.offset);
      from = endOf(mark);
      if (own.length > 2) {
        const { text: body, closer } = readBlock(from, own.length);
        const inner = source.slice(from, closer?.index);
        text += show({ ...call, inner, closing: closer?.[0] ?? ":::", body: () => body });
        from = closer ? endOf(closer) : source.length;
      } else if (own) text += show(call);
      else {
        call.named.delete("title");
        // A folded box would split the sentence.
        text += show({
          ...call,
          ...(name === "spoiler" && { name: "span" }),
          inner: label,
          closing: "]",
          body: () => label,
        });
      }
    }
    return { text: text + source.slice(from) };
  }
  return readBlock(0, Number.POSITIVE_INFINITY).text;
}
