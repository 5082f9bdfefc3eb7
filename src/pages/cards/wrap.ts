import { type Grapheme, type Paragraph, shapeLine, textOf } from "./shape.js";

const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\uff01-\uff60]/u;
const NEVER_FIRST = /^(?:[\s\p{Pe}\p{Pf}\p{Pd}.,:;!?%…、。，．：；！？・ーๆฯ]|\p{sc=Hiragana}{1,2}$)/u;
const NEVER_LAST = /[\p{Ps}\p{Pi}\u00a0]/u;

const segmenter = new Intl.Segmenter("en", { granularity: "word" });

/**
 * `before` is one grapheme, and `after` is a word. A short word in hiragana is usually a suffix of the previous one.
 */
function mayBreakBetween(before: string, after: string): boolean {
  if (before === " ") return !/^[!?:;»]/.test(after);
  if (NEVER_FIRST.test(after) || NEVER_LAST.test(before)) return false;
  return /[-–—/]/.test(before) || UNSPACED.test(before + after);
}

/** Splits text into unbreakable segments, each with its trailing space. */
function wordsOf({ graphemes }: Paragraph): Grapheme[][] {
  const segments = new Map([...segmenter.segment(textOf(graphemes))].map(({ index, segment }) => [index, segment]));
  const words: Grapheme[][] = [];
  let offset = 0;
  for (const grapheme of graphemes) {
    const word = words.at(-1);
    const segment = segments.get(offset);
    if (!word || (segment && mayBreakBetween(word.at(-1)?.text ?? "", segment))) words.push([grapheme]);
    else word.push(grapheme);
    offset += grapheme.text.length;
  }
  return words;
}

const trimEnd = (line: Grapheme[]) => line.slice(0, line.findLastIndex(({ text }) => text !== " ") + 1);

/** Breaks one paragraph into lines. Widths are in font units, so one measurement serves every font size. */
export function createWrapper(paragraph: Paragraph) {
  const widthOf = (line: Grapheme[]) => shapeLine(line, paragraph.language).width;
  const measure = (graphemes: Grapheme[]) => ({
    graphemes,
    width: widthOf(trimEnd(graphemes)),
    advance: widthOf(graphemes),
  });
  const words = wordsOf(paragraph).map(measure);
  const widestWord = Math.max(...words.map(({ width }) => width));

  function wrap(room: number): Grapheme[][] {
    const pieces = words.flatMap((word) => (word.width > room ? word.graphemes.map((one) => measure([one])) : word));
    const lines: Grapheme[][] = [];
    let used = Number.POSITIVE_INFINITY;
    for (const { graphemes, width, advance } of pieces) {
      if (width > 0 && used + width > room) {
        lines.push([]);
        used = 0;
      }
      lines.at(-1)?.push(...graphemes);
      used += advance;
    }
    return lines.map(trimEnd);
  }

  /** Narrows the lines without adding one, so that the last line is not a single word. */
  function wrapEvenly(room: number, count: number): Grapheme[][] {
    const step = room / 40;
    let narrowest = room;
    while (narrowest - step >= widestWord && wrap(narrowest - step).length === count) narrowest -= step;
    return wrap(narrowest);
  }

  return {
    /** Whether the text fits without truncation or a break inside a word. */
    fits: (room: number, mostLines: number) => widestWord <= room && wrap(room).length <= mostLines,

    /** Replaces what does not fit with an ellipsis. */
    lines(room: number, mostLines: number): Grapheme[][] {
      const lines = wrap(room);
      if (lines.length <= mostLines) return wrapEvenly(room, lines.length);
      let last = lines[mostLines - 1] ?? [];
      while (last.length > 0 && widthOf([...last, paragraph.ellipsis]) > room) {
        const space = last.findLastIndex(({ text }) => text === " ");
        last = last.slice(0, space > last.length / 2 ? space : -1);
      }
      return [...lines.slice(0, mostLines - 1), [...last, paragraph.ellipsis]];
    },
  };
}
