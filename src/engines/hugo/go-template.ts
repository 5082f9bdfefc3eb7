import { buildTree, type TemplateNode, type Token } from "../template-tree.js";

const QUOTED = String.raw`"(?:\\.|[^"\\\n])*"|\x60[^\x60]*\x60`;
const ACTION = new RegExp(String.raw`\{\{(-\s)?\s*(?:/\*.*?\*/|((?:${QUOTED}|[^"\x60])*?))\s*?(\s-)?\}\}`, "gs");
const WORD = new RegExp(String.raw`${QUOTED}|:?=|[()|,]|[^\s()|,:=]+`, "g");

/** Parses Go's text/template syntax. Comments are dropped. */
export function parseGoTemplate(source: string): TemplateNode[] {
  const tokens: Token[] = [];
  let rest = 0;
  let trimsNext = false;
  for (const { 0: whole, 1: trimsBefore, 2: code, 3: trimsAfter, index } of source.matchAll(ACTION)) {
    const text = trimsNext ? source.slice(rest, index).trimStart() : source.slice(rest, index);
    tokens.push(trimsBefore ? text.trimEnd() : text, ...(code ? [code.match(WORD) ?? []] : []));
    rest = index + whole.length;
    trimsNext = Boolean(trimsAfter);
  }
  tokens.push(trimsNext ? source.slice(rest).trimStart() : source.slice(rest));
  return buildTree(tokens);
}
