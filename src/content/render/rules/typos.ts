import type { StateInline, Token } from "markdown-it";
import { countLines, shorten } from "../../../support/text.js";
import { type Finding, warning } from "../../problems.js";

/** Mistyped markup, at an offset in one paragraph's source. */
export interface Typo {
  source: string;
  offset: number;
  message: string;
}

/** Not a class of characters, such as `[^a-z]`, and not a link's text. */
const FOOTNOTE = /\[\^(?![^\]]*\b\w-\w\b)([\p{L}\p{N}_-]{1,60})\](?![(*+?{])/uy;
const SPACE_IN_PATH =
  /(?<![\w\]])\[[^\]\n]{0,300}\]\(((?=[^()\n"]*\S \S)[^\n<>"]{1,300}?\.[a-z][a-z0-9]{1,4})(?: +(?:"[^"\n]*"|'[^'\n]*'))?\)/iy;
const BRACKETED_MATH = /\\[([](?=(?:(?!\\[)\]])[^`]){0,300}?(?:\\[a-z]{2}|\^|_\{))[^`]{1,300}?\\[)\]]/y;

/** An inline rule that consumes nothing. It runs after the link and footnote rules, so it sees what they rejected. */
export function bracketTypos(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== "[") return false;
  const label = matchAt(FOOTNOTE, state)?.[1];
  const path = matchAt(SPACE_IN_PATH, state)?.[1];
  if (label) note(state, `the footnote [^${label}] is not defined; add a paragraph that begins with [^${label}]:`);
  else if (path)
    note(state, `the path ${path} has a space, so this stays as text; write (<${path}>), or %20 for the space`);
  return false;
}

/** Runs after the maths rule and before the escape rule. */
export function mathTypos(state: StateInline, silent: boolean): boolean {
  const isOff = !silent && state.src[state.pos] === "\\" && state.env.math && !state.env.bracketMath;
  const found = isOff && !state.env.hasMathSlip ? matchAt(BRACKETED_MATH, state)?.[0] : undefined;
  if (!found) return false;
  state.env.hasMathSlip = true;
  note(
    state,
    `${shorten(found.replace(/\s+/g, " "), 40)} is shown as text; for maths, add \`math: true\` to the front matter`,
  );
  return false;
}

function matchAt(pattern: RegExp, { src, pos }: StateInline): RegExpExecArray | null {
  pattern.lastIndex = pos;
  return pattern.exec(src);
}

function note({ env, src, pos, tokens }: StateInline, message: string): void {
  const lastTag = tokens.slice(-20).findLast(({ type }) => type === "html_inline")?.content ?? "";
  if (!/^<(?:code|kbd|samp|tt)\b/i.test(lastTag)) (env.typos as Typo[]).push({ source: src, offset: pos, message });
}

/** Finds each typo's line, which the parser keeps only for blocks. */
export function locateTypos(typos: Typo[], tokens: Token[]): Finding[] {
  if (typos.length === 0) return [];
  const firstLines = new Map<string, number>();
  let line = 0;
  for (const { map, type, content } of tokens) {
    line = map?.[0] ?? line;
    if (type === "inline" && !firstLines.has(content)) firstLines.set(content, line);
  }
  const distinct = new Map(typos.toReversed().map((typo) => [typo.message, typo]));
  return [...distinct.values()]
    .slice(-100)
    .map(({ source, offset, message }) =>
      warning((firstLines.get(source) ?? 0) + countLines(source, offset) + 1, message),
    );
}
