import { ContentError } from "../../problems.js";
import { unquoted } from "./labels.js";
import type { Statement } from "./statements.js";

const FRONT_MATTER = /^\s*---\n.*?\n\s*---[ \t]*\n/s;
const DIRECTIVE_OR_COMMENT = /%%\{.*?\}%%|^[ \t]*%%[^\n]*/gms;
const ACCESSIBLE = /^[ \t]*acc(Title|Descr)[ \t]*(?::([^\n]*)|\{([^}]*)\})/gm;

/** Removed text leaves its line ends, so that a warning names the right line. */
const blank = (text: string) => text.replace(/[^\n]/g, "");

/** Separates what any kind of diagram may have from its statements. Settings and themes are ignored. */
export function readSource(source: string) {
  const said: Record<string, string> = {};
  const title = /^ *title:(.*)/m.exec(FRONT_MATTER.exec(source)?.[0] ?? "")?.[1];
  const body = source
    .replace(FRONT_MATTER, blank)
    .replace(DIRECTIVE_OR_COMMENT, blank)
    .replace(ACCESSIBLE, (whole, name: string, line?: string, block?: string) => {
      said[name] = (line ?? block ?? "").trim().replace(/\s+/g, " ");
      return blank(whole);
    });
  const kind = /[^\s;:]+/.exec(body)?.[0];
  if (!kind) throw new ContentError("it is empty");
  const description = [said.Title, said.Descr].filter(Boolean).join(": ") || undefined;
  return { kind, body, description, title: title && unquoted(title).replace(/^'(.*)'$/, "$1") };
}

/** In a flowchart, a semicolon ends a statement, and a label may hold one or run over several lines. */
const FLOWCHART_STATEMENT =
  /(?:"[^"]*"|@\{[^}]*\}|\[[^\]["]*\]|\([^()"\n]*\)|\|[^|"\n]*\||[&#]\w+;(?=[^\n]*[\])}|>])|%%.*|[^;\n])+/g;

export function statementsOf(body: string, isFlowchart: boolean): Statement[] {
  let line = 1;
  let counted = 0;
  return [...body.matchAll(isFlowchart ? FLOWCHART_STATEMENT : /.+/g)].flatMap(({ 0: written, index }) => {
    line += blank(body.slice(counted, index)).length;
    counted = index;
    const text = written
      .replace(/"[^"]*"|%%.*/g, (part) => (part.startsWith("%%") ? "" : part))
      .trim()
      .replace(/(?<![&#]\w+);$/, "");
    return text ? { text, line } : [];
  });
}
