import createBidi from "bidi-js";
import { Direction, type Font, Buffer as GlyphBuffer, shape } from "harfbuzzjs";
import { familiesFor, findFont } from "./fonts.js";

/** One user-perceived character. An odd `level` means right-to-left (Unicode's UAX #9). */
export interface Grapheme {
  text: string;
  font: Font;
  level: number;
}

export interface Paragraph {
  graphemes: Grapheme[];
  ellipsis: Grapheme;
  language: string;
  isRightToLeft: boolean;
}

export interface TextStyle {
  weight: number;
  language: string;
  /** The language's direction. A text with no right-to-left letter is still set left-to-right. */
  direction: "ltr" | "rtl";
}

/** In font units, with y upwards from the baseline. */
export interface ShapedLine {
  glyphs: { font: Font; id: number; x: number; y: number }[];
  width: number;
}

const EMOJI = /\p{Extended_Pictographic}|\p{Emoji_Presentation}/u;
/** No language stacks this many marks on a letter, and they would cover the lines around it. */
const STACKED_MARKS = /\p{Mn}{6}/u;

const bidi = createBidi();
const segmenter = new Intl.Segmenter("en", { granularity: "grapheme" });
const buffer = new GlyphBuffer();

/** Assigns each character a font and a direction. An emoji with no glyph is dropped; any other missing glyph fails. */
export async function prepareText(written: string, style: TextStyle): Promise<Paragraph | undefined> {
  const families = familiesFor(written, style.language);
  const plain = written
    .normalize()
    .replace(/\u20e3/g, "")
    .replace(/(?!\u00a0)[\s\p{Cc}]/gu, " ");
  const kept: Omit<Grapheme, "level">[] = [];
  for (const { segment: text } of segmenter.segment(plain)) {
    // The East Asian fonts have outline versions of a few colour emoji.
    if (/\p{Emoji_Presentation}/u.test(text) || (text === " " && (kept.at(-1)?.text ?? " ") === " ")) continue;
    const font = STACKED_MARKS.test(text) ? undefined : await findFont(text, families, style.weight);
    if (font) kept.push({ text, font });
    else if (!EMOJI.test(text)) return undefined;
  }
  if (kept.at(-1)?.text === " ") kept.pop();
  const text = textOf(kept);
  const ellipsisFont = await findFont("…", families, style.weight);
  if (!ellipsisFont || !/[\p{L}\p{N}\p{P}\p{S}]/u.test(text)) return undefined;

  const isRightToLeft = style.direction === "rtl" && /[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(text);
  // The plus signs of "C++" keep the direction of its letter.
  const asLetters = text.replace(/(?<=[a-z])[+#]+/gi, (signs) => "a".repeat(signs.length));
  const { levels, paragraphs } = bidi.getEmbeddingLevels(asLetters, isRightToLeft ? "rtl" : undefined);
  const baseLevel = paragraphs[0]?.level ?? 0;
  let offset = 0;
  const graphemes = kept.map((grapheme) => {
    const level = levels[offset] ?? baseLevel;
    offset += grapheme.text.length;
    return { ...grapheme, level };
  });
  const ellipsis = { text: "…", font: ellipsisFont, level: baseLevel };
  return { graphemes, ellipsis, language: style.language, isRightToLeft: baseLevel === 1 };
}

export const textOf = (graphemes: { text: string }[]): string => graphemes.map(({ text }) => text).join("");

/** Adjacent characters with one font and direction, which are shaped together. `start` is relative to the line. */
type Run = Grapheme & { start: number };

function runsOf(line: Grapheme[]): Run[] {
  const runs: Run[] = [];
  for (const grapheme of line) {
    const last = runs.at(-1);
    if (last?.font === grapheme.font && last.level === grapheme.level) last.text += grapheme.text;
    else runs.push({ ...grapheme, start: last ? last.start + last.text.length : 0 });
  }
  return runs;
}

/** UAX #9, rule L2: each run above a level is ordered separately, and an odd level reverses the runs. */
function fromLeftToRight(runs: Run[], level = 0): Run[] {
  const stretches: Run[][] = [];
  for (const run of runs) {
    const last = stretches.at(-1);
    if (run.level > level && last?.[0] && last[0].level > level) last.push(run);
    else stretches.push([run]);
  }
  if (level % 2 === 1) stretches.reverse();
  return stretches.flatMap((stretch) => (stretch.length > 1 ? fromLeftToRight(stretch, level + 1) : stretch));
}

export function shapeLine(line: Grapheme[], language: string): ShapedLine {
  const shaped: ShapedLine = { glyphs: [], width: 0 };
  const wholeText = textOf(line);
  for (const { text, start, font, level } of fromLeftToRight(runsOf(line))) {
    buffer.reset();
    buffer.addText(wholeText, start, text.length);
    buffer.setDirection(level % 2 === 1 ? Direction.RTL : Direction.LTR);
    buffer.setLanguage(language);
    buffer.guessSegmentProperties();
    shape(font, buffer);
    for (const { codepoint: id, xAdvance = 0, xOffset = 0, yOffset = 0 } of buffer.getGlyphInfosAndPositions()) {
      shaped.glyphs.push({ font, id, x: shaped.width + xOffset, y: yOffset });
      shaped.width += xAdvance;
    }
  }
  return shaped;
}
