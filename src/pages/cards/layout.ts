import type { Card } from "./card.js";
import { EM } from "./fonts.js";
import { type Grapheme, type Paragraph, prepareText, shapeLine, textOf } from "./shape.js";
import { createWrapper } from "./wrap.js";

const WIDTH = 1200;
const HEIGHT = 630;
const MARGIN = 88;
const MEASURE = WIDTH - 2 * MARGIN;
const TITLE = { top: 156, height: 330, sizes: [92, 80, 70, 62, 54, 48] };
const COLOURS = {
  ground: "#14264a",
  ring: "#182e59",
  disc: "#1d386b",
  accent: "#8db8f7",
  title: "#fff",
  soft: "#bcc9e0",
};
/** These scripts reach further above and below the line. */
const TALL = /[\p{sc=Arabic}\p{sc=Devanagari}\p{sc=Thai}\p{sc=Han}\u1ea0-\u1ef9]/u;

/** In pixels. */
interface Placement {
  size: number;
  baseline: number;
  colour: string;
  isFromRight: boolean;
}

const roomAt = (size: number) => (MEASURE * EM) / size;

function drawLine(line: Grapheme[], language: string, { size, baseline, colour, isFromRight }: Placement): string {
  const { glyphs, width } = shapeLine(line, language);
  const scale = size / EM;
  const left = isFromRight ? WIDTH - MARGIN - width * scale : MARGIN;
  const paths = glyphs.map(
    ({ font, id, x, y }) => `<path transform="translate(${x} ${y})" d="${font.glyphToPath(id)}"/>`,
  );
  return `<g fill="${colour}" transform="translate(${left} ${baseline}) scale(${scale} ${-scale})">${paths.join("")}</g>`;
}

function drawOneLine(text: Paragraph | undefined, placement: Placement): string {
  if (!text) return "";
  const [line = []] = createWrapper(text).lines(roomAt(placement.size), 1);
  return drawLine(line, text.language, placement);
}

/** Uses the largest font size that fits, or else truncates the text at the smallest. */
function drawTitle(title: Paragraph): string {
  const wrapper = createWrapper(title);
  const leading = TALL.test(textOf(title.graphemes)) ? 1.42 : 1.2;
  const mostLinesAt = (size: number) => Math.floor(TITLE.height / (size * leading));
  const size = TITLE.sizes.find((tried) => wrapper.fits(roomAt(tried), mostLinesAt(tried))) ?? Math.min(...TITLE.sizes);
  const lines = wrapper.lines(roomAt(size), mostLinesAt(size));
  // The middle of a capital is about 0.36 em above its baseline.
  const first = TITLE.top + TITLE.height / 2 - ((lines.length - 1) * size * leading) / 2 + 0.36 * size;
  const placement = { size, colour: COLOURS.title, isFromRight: title.isRightToLeft };
  return lines
    .map((line, at) => drawLine(line, title.language, { ...placement, baseline: first + at * size * leading }))
    .join("");
}

function drawBackground(isFromRight: boolean): string {
  const [start, end] = isFromRight ? [WIDTH - 16, 40] : [0, WIDTH - 40];
  return `<rect width="${WIDTH}" height="${HEIGHT}" fill="${COLOURS.ground}"/>
    <circle cx="${end}" cy="${HEIGHT}" r="430" fill="${COLOURS.ring}"/>
    <circle cx="${end}" cy="${HEIGHT}" r="250" fill="${COLOURS.disc}"/>
    <rect x="${start}" width="16" height="${HEIGHT}" fill="${COLOURS.accent}"/>`;
}

/** Chooses the card's text. If the fonts lack a letter of the title, the site's name replaces the title. */
export async function chooseTexts(card: Card) {
  const prepare = (text: string, weight: number) => prepareText(text, { ...card, weight });
  const title = await prepare(card.title, 700);
  const siteName = await prepare(card.siteName, 700);
  const host = await prepare(card.host, 700);
  const [headline, byline] = [title, siteName, host].filter((text) => text !== undefined);
  return { headline, byline, date: (await prepare(card.date, 400)) ?? (await prepare(card.isoDate, 400)) };
}

/** The SVG has only outlines, so that it does not depend on the machine's fonts. */
export async function layOutCard(card: Card): Promise<string> {
  const { headline, byline, date } = await chooseTexts(card);
  const isFromRight = headline?.isRightToLeft ?? false;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
    ${drawBackground(isFromRight)}
    ${drawOneLine(byline, { size: 36, baseline: 108, colour: COLOURS.accent, isFromRight })}
    ${headline ? drawTitle(headline) : ""}
    ${drawOneLine(date, { size: 32, baseline: 552, colour: COLOURS.soft, isFromRight })}
  </svg>`;
}
