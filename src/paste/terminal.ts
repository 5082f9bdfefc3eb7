import { escapeHtml } from "../support/text.js";
import { classesOf, restyle, type TerminalStyle } from "./terminal-style.js";

/** Tokens of ECMA-48. A truncated sequence ends with its line, so that it cannot hide the rest. */
const TOKEN = new RegExp(
  [
    String.raw`\x1b\[(?<parameters>[0-?]*)[ -/]*(?<command>[@-~])?`,
    // Titles, links and other strings.
    String.raw`\x1b[\]PX^_k][^\x07\x1b]*`,
    String.raw`\x1b[ -/]*[0-~]?`,
    String.raw`(?<text>[\t\P{Cc}]+)`,
    String.raw`\p{Cc}`,
  ].join("|"),
  "gu",
);

interface Span {
  classes: string;
  text: string;
}

/** Spans are joined only here, because each backspace would copy one long string. */
function htmlOf(spans: Span[]): string {
  const parts = spans.map(({ classes, text }, at) => {
    const opening = classes && classes !== spans[at - 1]?.classes ? `<span class="${classes}">` : "";
    const closing = classes && classes !== spans[at + 1]?.classes ? "</span>" : "";
    return opening + escapeHtml(text) + closing;
  });
  return parts.join("");
}

function backspace(spans: Span[]): void {
  const last = spans.pop();
  const isPair = (last?.text.codePointAt(last.text.length - 2) ?? 0) > 0xffff;
  const text = last?.text.slice(0, isPair ? -2 : -1);
  if (last && text) spans.push({ ...last, text });
}

/** Converts each line to self-contained HTML, in the final state that a terminal would show. */
export function terminalLines(lines: string[]): string[] {
  let style: TerminalStyle = {};
  let classes = "";
  return lines.map((line) => {
    let spans: Span[] = [];
    let isAtStart = false;
    for (const { 0: token, groups: { text, command, parameters = "" } = {} } of line.matchAll(TOKEN)) {
      if (text) {
        if (isAtStart) spans = [];
        isAtStart = false;
        spans.push({ classes, text });
      } else if (command === "m" && /^[\d:;]*$/.test(parameters)) {
        style = restyle(style, parameters);
        classes = classesOf(style);
      } else if (token === "\r" || (command === "G" && Number(parameters) <= 1)) isAtStart = true;
      else if (command === "K" && (isAtStart ? parameters !== "1" : Number(parameters) > 0)) spans = [];
      else if (token === "\b" && !isAtStart) backspace(spans);
    }
    return htmlOf(spans);
  });
}
