import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Blob, Face, Font, Variation } from "harfbuzzjs";
import decompress from "woff2-encoder/decompress";
import { isLanguage } from "../../content/languages.js";

const require = createRequire(import.meta.url);

/** Fonts are scaled to this many units per em. */
export const EM = 1000;

const ALPHABETS = ["noto-sans", "noto-sans-hebrew", "noto-sans-thai", "noto-sans-arabic"];
/** The East Asian families by script. They share the Han characters, but each draws them in its own regional style. */
const EAST_ASIAN: Record<string, string> = {
  Hans: "noto-sans-sc",
  Hant: "noto-sans-tc",
  Jpan: "noto-sans-jp",
  Kore: "noto-sans-kr",
};

/** Fontsource splits a family into small files by code point range. A file is read only when a text needs it. */
interface Subset {
  file: string;
  ranges: [first: number, last: number][];
  face?: Face;
  fontsByWeight: Map<number, Font>;
}

const subsetsByFamily = new Map<string, Subset[]>();

function subsetsOf(family: string): Subset[] {
  const known = subsetsByFamily.get(family);
  if (known) return known;
  const index = require.resolve(`@fontsource-variable/${family}/unicode.json`);
  const listed = Object.entries(JSON.parse(readFileSync(index, "utf8")) as Record<string, string>);
  // As in the family's style sheet, the last one listed wins.
  const subsets = listed.reverse().map(
    ([name, ranges]): Subset => ({
      file: join(dirname(index), "files", `${family}-${name.replace(/[[\]]/g, "")}-wght-normal.woff2`),
      ranges: ranges.split(",").map((range) => {
        const [first = "", last = first] = range.replace("U+", "").split("-");
        return [Number.parseInt(first, 16), Number.parseInt(last, 16)];
      }),
      fontsByWeight: new Map(),
    }),
  );
  subsetsByFamily.set(family, subsets);
  return subsets;
}

async function openFont(subset: Subset, weight: number): Promise<Font> {
  const known = subset.fontsByWeight.get(weight);
  if (known) return known;
  subset.face ??= new Face(new Blob(await decompress(readFileSync(subset.file))));
  const font = new Font(subset.face);
  font.setScale(EM, EM);
  font.setVariations([new Variation("wght", weight)]);
  subset.fontsByWeight.set(weight, font);
  return font;
}

/** The families to try for a text, in order. */
export function familiesFor(text: string, language: string): string[] {
  const ofLanguage = isLanguage(language) ? new Intl.Locale(language).maximize().script : undefined;
  const ofText = /[\p{sc=Hiragana}\p{sc=Katakana}]/u.test(text) ? "Jpan" : /\p{sc=Hangul}/u.test(text) ? "Kore" : "";
  const preferred = EAST_ASIAN[ofLanguage ?? ""] ?? EAST_ASIAN[ofText] ?? [];
  return [...new Set([...ALPHABETS, preferred, ...Object.values(EAST_ASIAN)].flat())];
}

/**
 * Finds the first font that covers a whole grapheme, because a mark can be placed only on a letter of the same font.
 */
export async function findFont(grapheme: string, families: string[], weight: number): Promise<Font | undefined> {
  const drawn = grapheme.replace(/\p{Default_Ignorable_Code_Point}/gu, "") || " ";
  const codePoints = [...drawn].map((character) => character.codePointAt(0) ?? 0);
  const [base = 0] = codePoints;
  for (const family of families) {
    for (const subset of subsetsOf(family)) {
      if (!subset.ranges.some(([first, last]) => first <= base && base <= last)) continue;
      const font = await openFont(subset, weight);
      if (codePoints.every((codePoint) => font.nominalGlyph(codePoint))) return font;
    }
  }
  return undefined;
}
