import { shorten } from "../../../support/text.js";
import { ContentError } from "../../problems.js";

export interface Statement {
  text: string;
  line: number;
}

/**
 * Rewrites one kind of diagram in the subset of Mermaid that beautiful-mermaid reads correctly. That library skips or
 * misreads whatever it does not know, even `A-->B`, so each statement is either translated here or refused.
 */
export type Translate = (statements: Statement[], header: string) => string[];

/** A pattern for a whole statement, and what to write for its groups. */
export type Rule = [pattern: RegExp, rewrite: (groups: string[], statement: Statement) => string | string[]];

export const IGNORED = () => [];
/** Links and callbacks need a script. Only flowcharts are drawn with the author's styles. */
export const DECORATION: Rule = [/^(?:click|callback|link|style|classDef|cssClass)\s+(?![-<.:*|}])/, IGNORED];
export const NOTE: Rule = [
  /^note\s+(?:"|for\s|(?:left|right) of\s)/i,
  (_, { line }) => {
    throw new ContentError("Inkhook draws notes only in sequence diagrams; move the note into the text", line);
  },
];

export const unreadable = ({ text, line }: Statement) =>
  new ContentError(`Inkhook cannot draw "${shorten(text, 60)}"; check its syntax, or write it another way`, line);

export const unclosed = ({ text, line }: Statement) =>
  new ContentError(`"${shorten(text, 60)}" is never closed; add its end`, line);

/** Applies the first rule that matches. A group that took no part is empty. */
export function rewrite(statement: Statement, rules: Rule[]): string[] {
  for (const [pattern, write] of rules) {
    const groups = pattern.exec(statement.text)?.slice(1);
    if (groups)
      return [
        write(
          Array.from(groups, (group = "") => group.trim()),
          statement,
        ),
      ].flat();
  }
  throw unreadable(statement);
}

/** Tracks the blocks that are open, each with a value of the caller's. */
export function createBlocks<Value>() {
  const open: { statement: Statement; value: Value }[] = [];
  return {
    open: (statement: Statement, value: Value) => void open.push({ statement, value }),
    innermost: () => open.at(-1)?.value,
    close(statement: Statement): Value {
      const block = open.pop();
      if (!block) throw unreadable(statement);
      return block.value;
    },
    finish(): void {
      if (open[0]) throw unclosed(open[0].statement);
    },
  };
}

/** Gives each name a plain id, because the library reads only ASCII ones, and mistakes some for keywords. */
export function createIds(): (name: string) => string {
  const ids = new Map<string, string>();
  return (name) => {
    if (!ids.has(name)) ids.set(name, `n${ids.size}`);
    return ids.get(name) ?? "";
  };
}
