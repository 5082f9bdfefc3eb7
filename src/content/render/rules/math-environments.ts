import type { MarkdownIt, StateBlock, StateInline } from "markdown-it";

/** Only the environments that hold maths. Any other, such as `document`, is prose about LaTeX. */
const BEGIN =
  /\\begin\{((?:equation|align(?:at)?|gather|multline|[pbBvV]?matrix)\*?|aligned|gathered|split|[dr]?cases|array|CD)\}/y;
const MAX_LENGTH = 10_000;

/** The whole environment that begins at `start`, if it ends before `limit`. */
function environmentAt(source: string, start: number, limit: number): string | undefined {
  BEGIN.lastIndex = start;
  const name = BEGIN.exec(source)?.[1];
  if (!name) return undefined;
  const text = source.slice(start, Math.min(limit, start + MAX_LENGTH));
  let depth = 0;
  for (const { 0: written, 1: side, 2: found, index } of text.matchAll(/\\(begin|end)\{([\w*]+)\}|`/g)) {
    if (written === "`") return undefined;
    if (found === name) depth += side === "begin" ? 1 : -1;
    if (depth === 0) return text.slice(0, index + written.length);
  }
  return undefined;
}

/** What an environment holds, without its ends, any other environment's, and the words that a formula may have. */
const bodyOf = (environment: string) =>
  environment.replace(/\\(?:begin|end)\{[\w*]+\}/g, " ").replace(/\\[a-zA-Z]+\*?\s*\{(?:[^{}]|\{[^{}]*\})*\}/g, "\\x");

/** Three words in a row. Short ones do not suffice, as in `dx dy dz`. */
const hasPhrase = (body: string) =>
  (body.match(/(?<![\\\p{L}])\p{L}{2,}(?:[\s,.;:()]+\p{L}{2,}){2,}/gu) ?? []).some((run) => /\p{L}{3}/u.test(run));

/** A sentence may name both ends: "between \begin{align} and \end{align}". */
function isProse(environment: string): boolean {
  const body = bodyOf(environment);
  const hasOnlyWords = !/[\\&=^_+<>]/.test(body) && /\p{L}{2}|^[\p{L}\s,.…]*$/u.test(body);
  return hasOnlyWords || hasPhrase(body);
}

function block(state: StateBlock, start: number, end: number, silent: boolean): boolean {
  const from = (state.bMarks[start] ?? 0) + (state.tShift[start] ?? 0);
  if (!state.env.math || (state.sCount[start] ?? 0) - state.blkIndent >= 4) return false;
  const written = environmentAt(state.src, from, state.eMarks[end - 1] ?? 0);
  if (!written) return false;
  // An opening that has its line to itself is never part of a sentence.
  if (!/^\S+ *\n/.test(written) && hasPhrase(bodyOf(written))) return false;
  const last = start + written.split("\n").length - 1;
  if (state.src.slice(from + written.length, state.eMarks[last]).trim()) return false;
  if (silent) return true;
  const content = state.getLines(start, last + 1, state.blkIndent, false).trim();
  Object.assign(state.push("math", "math", 0), { content, info: "display", block: true });
  state.line = last + 1;
  return true;
}

function inline(state: StateInline, silent: boolean): boolean {
  const content = state.env.math ? environmentAt(state.src, state.pos, state.posMax) : undefined;
  if (!content || isProse(content)) return false;
  if (!silent) Object.assign(state.push("math", "math", 0), { content, info: "display" });
  state.pos += content.length;
  return true;
}

/** `\begin{align}…\end{align}` with no dollars around it, as MathJax and pandoc read it. */
export function mathEnvironments(md: MarkdownIt): void {
  md.block.ruler.before("table", "math_environment", block, { alt: ["paragraph", "blockquote", "list"] });
  md.inline.ruler.before("escape", "math_environment", inline);
}
