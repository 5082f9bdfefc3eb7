import type { CST, Document, Node } from "yaml";
import { messageOf } from "../../support/errors.js";
import { lazyPackage } from "../../support/lazy.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { createLineCounter } from "../lines.js";
import { ContentError } from "../problems.js";
import { canonicalKey, type Field, holdsFileName, holdsProse, holdsText, type Value } from "./field.js";

export const yaml = lazyPackage<typeof import("yaml")>("yaml");

const KEY_LINE = /^([\p{L}_][\p{L}\p{N}_ -]*?)[ \t]*:[ \t\u00a0]*(\S.*?)\s*$/u;
/** Up to the first extension that ends the value or comes before a comment. */
const FILE_NAME = /^.*?\.[a-z][a-z0-9]{1,4}(?=$|\s+#)/i;

function parse(source: string) {
  refuseDeepNesting(source);
  return yaml().parseDocument(source, { uniqueKeys: false, prettyErrors: false, resolveKnownTags: false, merge: true });
}

/** After a stack overflow the library continues near the stack's limit, and V8 then kills the process. */
export function refuseDeepNesting(source: string): void {
  if ((source.match(/[[{:?-]/g)?.length ?? 0) <= MAX_NESTING) return;
  const parser = new (yaml().Parser)();
  for (const lexeme of new (yaml().Lexer)().lex(source)) {
    Array.from(parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING && levelsOf(parser.stack) > MAX_NESTING) throw new ContentError(TOO_DEEP);
  }
}

/** Nested keys are counted from the top level, and lists and brackets from the start of their key's value. */
function levelsOf(stack: CST.Token[]): number {
  const styles = stack.flatMap((token) => {
    if (token.type === "flow-collection") return token.start.source;
    return token.type === "block-map" || token.type === "block-seq" ? token.type : [];
  });
  return styles.length - Number(styles[0] !== styles[1]);
}

/** Reads YAML or JSON whose first line is line `firstLine` of its file. */
export function readYaml(written: string, firstLine: number): Field[] {
  const isFlow = written.trimStart().startsWith("{");
  let source = isFlow ? written : quoteProse(quoteHashtags(dedent(written)));
  let document = parse(source);
  if (!isFlow && document.errors.length > 0) {
    source = indentContinuations(source);
    document = parse(source);
  }
  if (!isFlow && (document.errors.length > 0 || yaml().isScalar(document.contents))) {
    source = source.split("\n").map(repairLine).join("\n");
    document = parse(source);
  }
  const linesBefore = createLineCounter(source.trimEnd());
  const lineAt = (offset: number) => firstLine + linesBefore(offset);

  const [fault] = document.errors;
  if (fault) {
    const advice = "close every bracket and quote, and put quotes around text with punctuation";
    throw new ContentError(
      `unreadable ${isFlow ? "JSON" : "YAML"} (${fault.message}); ${advice}`,
      lineAt(fault.pos[0]),
    );
  }
  if (document.contents === null || (yaml().isScalar(document.contents) && document.contents.value === null)) return [];
  if (!yaml().isMap(document.contents)) throw new ContentError("expected lines of `key: value` here", firstLine);

  return document.contents.items.map((pair) => {
    const key = String(pair.key).trim();
    const line = lineAt(pair.key.range[0]);
    const isQuoted = key === "date" && yaml().isScalar(pair.value) && pair.value.type !== "PLAIN";
    const value = yaml().isNode(pair.value) ? plainValue(pair.value, holdsText(key), document, line) : null;
    return { key, line, value, ...(isQuoted && { isQuoted }) };
  });
}

/** YAML's types are kept only where they lose nothing: `1.10` and `007` stay as written. */
function plainValue(node: Node, asText: boolean, document: Document, line: number): Value {
  yaml().visit(node, {
    Scalar(_, scalar) {
      const { value, source = "" } = scalar;
      if (scalar.tag?.endsWith("binary")) scalar.value = Buffer.from(source, "base64").toString();
      else if (typeof value === "number" && (asText || String(value) !== source)) scalar.value = source;
      else if (asText && typeof value === "boolean") scalar.value = source;
      else if (asText && value === null && /^N/.test(source)) scalar.value = source;
    },
  });
  try {
    // The round trip refuses an alias that contains itself.
    return JSON.parse(JSON.stringify(node.toJS(document, { maxAliasCount: 100 }) ?? null)) as Value;
  } catch (error) {
    throw new ContentError(`unreadable YAML (${messageOf(error).split("\n")[0]}); put quotes around the value`, line);
  }
}

function dedent(source: string): string {
  const spaced = source.replace(/^[\t\u00a0]+/gm, (blanks) => "  ".repeat(blanks.length));
  const indent = /^( *)\S/m.exec(spaced)?.[1] ?? "";
  return indent ? spaced.replace(new RegExp(`^${indent}`, "gm"), "") : spaced;
}

/** YAML requires continuation lines in quotes or brackets to be indented. Ruby's, Go's and Python's parsers do not. */
function indentContinuations(source: string): string {
  const value = /^([ \t]*(?:[\w-]+:|-)[ \t]+)("(?:[^"\\]|\\[\s\S])*"|'(?:[^']|'')*'|\[[^[\]:]*\])(?=[ \t]*(?:#.*)?$)/gm;
  return source.replace(value, (whole, start: string, text: string) =>
    // A quote that was never closed would otherwise swallow the keys up to the next one.
    /\n(?:title|date|draft|published|tags|slug|layout|permalink):\s/.test(text)
      ? whole
      : start + text.replaceAll("\n", `\n${" ".repeat(start.length)}`),
  );
}

/** A list of tags, in brackets on its key's line or as items on the following lines. */
const TAG_LIST = /^tags?:[ \t]*(?:\[[^\]\n"']*\]|(?:#.*)?(?:\n[ \t]*(?:-[ \t].*|#.*)?$)+)/gim;
const HASHTAGS = /(?<=^[ \t]*-[ \t]+)#[^\s#].*?(?=[ \t]+#[ \t]|[ \t]*$)/gm;
const HASHTAGS_IN_BRACKETS = /(?<=[[,][ \t]*)#[^\s#,\]][^,\]]*/g;

/** YAML reads the item `#bread` as a comment, but people write tags that way. `# bread` stays a comment. */
function quoteHashtags(source: string): string {
  const quote = (item: string) => JSON.stringify(item.slice(1).split(/[\s,]+#/));
  return source.replace(TAG_LIST, (list) => list.replace(list.includes("\n") ? HASHTAGS : HASHTAGS_IN_BRACKETS, quote));
}

/** Quotes values that YAML would accept but misread, such as `title: Mambo #5` or `title: [WIP]`. */
function quoteProse(source: string): string {
  return source.replace(/^\w+:[ \t].*$(?!\n[ \t]+\S)/gm, (line) => {
    const [, key = "", value = ""] = KEY_LINE.exec(line) ?? [];
    if (holdsFileName(key)) return quoteFileName(key, value) ?? line;
    const hasHash = !/^["'[]/.test(value) && /(?:^|\s)#\S/.test(value);
    const misread = holdsProse(key)
      ? hasHash || /^(?:\[.*\]$|\{.*\}$|&\S|!(?!\s|!|binary)|\*.*[\s*])/.test(value)
      : hasHash && value.startsWith("#") && canonicalKey(key) === "tags";
    return misread ? `${key}: ${JSON.stringify(value)}` : line;
  });
}

/** `audio: ep #1.mp3` is one name, where `audio: a.mp3 #b.mp3` and `image: #a.jpg` end in comments. */
function quoteFileName(key: string, value: string): string | undefined {
  const name = FILE_NAME.exec(value)?.[0] ?? "";
  const isMisread = /^\[|^[^#].*\s#\S/.test(name) || (name.startsWith("#") && /^audio$/i.test(key));
  const isOtherValue = /^(?:["'{]|\[.*\]\s+#|(?:\w+:\/\/\S+|true|false|null|~)\s+#)|\s#\s/.test(name);
  return isMisread && !isOtherValue ? `${key}: ${JSON.stringify(name)}` : undefined;
}

/** Fixes common typos in a hand-written line. An unclosed bracket or quote is left to be reported. */
function repairLine(line: string, index: number, lines: string[]): string {
  const [, key, value] = KEY_LINE.exec(line) ?? [];
  if (key === undefined || value === undefined) return line;
  const spaced = `${key}: ${value}`;
  if (/^\s+\S/.test(lines[index + 1] ?? "") || parse(spaced).errors.length === 0) return spaced;
  const closer = { "[": "]", "{": "}", '"': '"', "'": "'" }[value.charAt(0)];
  if (closer && (!holdsProse(key) || !value.includes(closer, 1))) return spaced;
  const wrapped = /^(["'])(.*)\1$/.exec(value);
  return `${key}: ${JSON.stringify(wrapped?.[2] ?? value)}`;
}
