import { FORMATS, type Format } from "../formats.js";
import { codeLines } from "./markdown.js";

/** Returns a test for whether an offset is inside a code block or a code span. */
export function codeFinder(source: string, format: Format, onlyFenced = false): (offset: number) => boolean {
  const inCode = new Uint8Array(source.length);
  const { isMarkdown } = FORMATS[format];
  if (isMarkdown) {
    const starts = [0, ...[...source.matchAll(/\n/g)].map(({ index }) => index + 1)];
    for (const [start, end] of codeLines(source, onlyFenced))
      inCode.fill(1, starts[start], starts[end] ?? source.length);
  }
  const spans = isMarkdown
    ? /(?<![`\\])(`+)(?!`)(?:[^\n]|\n(?!\s*\n)){1,2000}?(?<!`)\1(?!`)|<(pre|code)\b.*?<\/\2>/gs
    : format === "rst"
      ? /(``)[^`]+``|^([ \t]).*/gm
      : /<(pre|code)\b.*?<\/\1>/gs;
  for (let span = spans.exec(source); span; span = spans.exec(source)) {
    if (inCode[span.index] || (onlyFenced && !span[1])) spans.lastIndex = span.index + 1;
    else inCode.fill(1, span.index, spans.lastIndex);
  }
  return (offset) => inCode[offset] === 1;
}
