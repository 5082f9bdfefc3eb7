import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText, type TextHints } from "../../src/content/decode.js";
import { readSource } from "../../src/editor/source/text.js";

function edit(bytes: Buffer, from: string, to: string, hints: TextHints = {}): Buffer {
  const { text, encode } = readSource(bytes, hints);
  expect(encode(text)).toEqual(bytes);
  return encode(text.replace(from, to));
}

test.each([
  ["a\r\nb\r\n", "a\r\nx\r\ny\r\n"],
  ["a\nb\r\nc\n", "a\nx\r\ny\nc\n"],
  ["a\rb", "a\rx\ry"],
  ["a\nb\r\nc\r\r\nd\r\n", "a\nx\r\ny\r\nc\r\r\nd\r\n"],
  ["\uFEFF\uFEFFa\0\nb", "\uFEFF\uFEFFa\0\nx\ny"],
])("%j keeps its line ends and marks", (before, after) => {
  expect(edit(Buffer.from(before), "b", "x\ny").toString()).toBe(after);
});

test.each([
  ["utf-16le", "\uFEFF", "Ċ😀"],
  ["utf-16be", "\uFEFF", "Ċ😀"],
  ["utf-16le", "", "é"],
  ["utf-32le", "\uFEFF", "😀"],
  ["utf-32be", "\uFEFF", "😀"],
  ["windows-1252", "", "café"],
  ["windows-1251", "", "Привет, это мой первый пост"],
  ["cp932", "", "これは日本語の文章です"],
])("a file in %s stays so", (encoding, mark, words) => {
  const file = (title: string) => iconv.encode(`${mark}title: ${title}\r\n\r\n${words}\r\n`, encoding);
  expect(edit(file("Old"), "Old", words)).toEqual(file(words));
});

test("text that the encoding lacks, or that would be misread in it, is saved as UTF-8", () => {
  const bytes = Buffer.from("café\r\nOld\r\n", "latin1");
  expect(edit(bytes, "Old", "日本").toString()).toBe("café\r\n日本\r\n");
  expect(edit(bytes, "café", "Ã©").toString()).toBe("Ã©\r\nOld\r\n");
  expect(edit(Buffer.from("Old"), "Old", "\x1b$B").toString()).toBe("\uFEFF\x1b$B");
});

test("stray bytes in other lines stay", () => {
  const file = (title: string) => Buffer.concat([Buffer.from(`${title}\n${"é".repeat(20)}\n`), Buffer.from([0x93])]);
  expect(edit(file("Old"), "Old", "日本")).toEqual(file("日本"));
});

test("a long file with mixed line ends keeps them between two distant edits", () => {
  const middle = Array.from({ length: 5000 }, (_, index) => `${index}${index % 3 ? "\n" : "\r\n"}`).join("");
  const { text, encode } = readSource(Buffer.from(`${middle}end`));
  expect(encode(`a\nb\n${text}!`).toString()).toBe(`a\nb\n${middle}end!`);
});

test("any edit reads back, and an added line leaves the others byte for byte", () => {
  const line = fc.tuple(fc.constantFrom("", "ab", "café", "x y"), fc.constantFrom("\n", "\r\n", "\r"));
  const encoding = fc.constantFrom("utf-8", "windows-1252", "utf-16le");
  const added = fc.string({ unit: fc.constantFrom("a", "é", "日", "\n") });
  const property = fc.property(fc.array(line), encoding, fc.nat(), added, (lines, name, place, words) => {
    const written = `top\n${lines.flat().join("")}`;
    const { text, encode } = readSource(iconv.encode(written, name));
    const at = text.indexOf("\n", place % text.length) + 1;
    const insert = (insertion: string) => `${text.slice(0, at)}${insertion}\n${text.slice(at)}`;
    expect(decodeText(encode(insert(words))).text).toBe(insert(words));
    expect(iconv.decode(encode(insert("NEW")), name).replace(/NEW(?:\r+\n|\r|\n)/, "")).toBe(written);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
