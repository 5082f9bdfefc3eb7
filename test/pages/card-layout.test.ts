import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chooseTexts, layOutCard } from "../../src/pages/cards/layout.js";
import { prepareText, shapeLine, textOf } from "../../src/pages/cards/shape.js";
import { MAX_CARDS, makeRoomForCard } from "../../src/pages/cards/stored.js";
import { createWrapper } from "../../src/pages/cards/wrap.js";
import { createPictureMaker } from "../../src/pages/files/picture-maker.js";
import { tempFolder } from "../helpers/files.js";

const CARD = {
  title: "Tea",
  siteName: "Notes",
  date: "",
  host: "a.example",
  isoDate: "2020-01-02",
  language: "en",
  direction: "ltr",
};
const prepare = (text, language = "en", direction = "ltr") => prepareText(text, { weight: 700, language, direction });
const glyphsOf = async (...given) => {
  const { graphemes, language } = await prepare(...given);
  return shapeLine(graphemes, language).glyphs.map(({ font, id }) => (id === 0 ? null : font.glyphToPath(id)));
};

test.each([
  "Đà Nẵng",
  "ἐν ἀρχῇ",
  "ґанок",
  "السَّلَامُ",
  "می\u200cشود",
  "שָׁלוֹם",
  "क्षत्रिय।",
  "น้ำป่า",
  "春天，",
  "臺灣",
  "さくら",
  "서울",
])("%s has a glyph for every letter", async (text) => expect(await glyphsOf(text)).not.toContain(null));

test("Arabic is joined, and runs from the right around a Latin word", async () => {
  const [[alone], joined] = [await glyphsOf("ع"), await glyphsOf("ععع")];
  expect(new Set([alone, ...joined]).size).toBe(4);
  const [latin, hebrew] = [await glyphsOf("ab"), await glyphsOf("א")];
  expect(await glyphsOf("ab א", "he", "rtl")).toEqual([...hebrew, "", ...latin]);
  expect(await glyphsOf("ab א")).toEqual([...latin, "", ...hebrew]);
});

test("a Han character takes the form of the entry's language", async () => {
  expect(await glyphsOf("直", "ja")).not.toEqual(await glyphsOf("直", "zh"));
});

test.each([
  [{ title: "🎉 Tea 👨‍👩‍👧 time" }, ["Tea time", "Notes", "2020-01-02"]],
  [{ title: "Tea ሰላም", date: "ጥር 2" }, ["Notes", "a.example", "2020-01-02"]],
  [{ title: "🎉", siteName: "ብሎግ", date: "2 May" }, ["a.example", undefined, "2 May"]],
])("%j leaves no hole", async (card, expected) => {
  const texts = Object.values(await chooseTexts({ ...CARD, ...card }));
  expect(texts.map((text) => text && textOf(text.graphemes))).toEqual(expected);
  expect(await layOutCard({ ...CARD, ...card })).not.toContain("<text");
});

test.each([
  ["one two three four", 6000, 2, ["one two", "three four"]],
  ["one two three four", 5000, 1, ["one two…"]],
  ["我们喜欢春天，出门", 6500, 2, ["我们喜欢", "春天，出门"]],
  ["ภาษาไทยง่าย", 4500, 2, ["ภาษา", "ไทยง่าย"]],
  ["mmmmm", 3000, 2, ["mmm", "mm"]],
])("%s wraps", async (text, room, mostLines, lines) => {
  expect(
    createWrapper(await prepare(text))
      .lines(room, mostLines)
      .map(textOf),
  ).toEqual(lines);
});

test("a card that cannot be drawn fails alone", async () => {
  const make = createPictureMaker();
  await expect(make({ card: { ...CARD, title: null } })).rejects.toThrow("null");
  expect((await make({ card: CARD })).toString("latin1", 1, 4)).toBe("PNG");
});

test("a full folder of cards loses its older half", async () => {
  const cache = tempFolder();
  mkdirSync(join(cache, "cards"));
  for (let age = 0; age < MAX_CARDS; age += 1) {
    writeFileSync(join(cache, "cards", String(age)), "");
    utimesSync(join(cache, "cards", String(age)), 1e6 - age, 1e6 - age);
  }
  await makeRoomForCard(cache);
  expect(Math.max(...readdirSync(join(cache, "cards")).map(Number))).toBe(MAX_CARDS / 2 - 1);
});
