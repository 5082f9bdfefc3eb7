import fc from "fast-check";
import { parse as parseToml } from "smol-toml";
import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { decodeText } from "../../src/content/decode.js";
import { asList } from "../../src/content/fields.js";
import { findFrontMatter, splitFrontMatter } from "../../src/content/front-matter/split.js";
import { ContentError } from "../../src/content/problems.js";
import { bodyOf, editFields, replaceBody } from "../../src/editor/source/fields.js";

const RUNS = { seed: 7, numRuns: 250 };
const PIECES = [
  ..."\n\r\t\0 \"'\\#:,;-=[]{}&*!|>%@`?~.\u0085\u00a0\u2028\uFEFF\uFDD0é😀a1",
  ...["\n---\n", "\n+++\n", "---", "+++", ";;;", '"""', "'''", ": ", " #", "$&", "Title: ", "x = 1", '{"x": 1}'],
  ...["\ndraft: true\n", "no", "null", "1:30", "2020-01-01", "1e3", "0x1", "=?utf-8?Q?a?=", "word"],
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(""));
const tags = fc.array(fc.oneof(fc.constantFrom("a", "b", "c"), hostile), { maxLength: 5 });
const values = fc.oneof(hostile, tags, fc.boolean(), fc.constant(undefined));

const tableOf = (text: string) =>
  Object.fromEntries(findFrontMatter(decodeText(Buffer.from(text)).text)?.fields.map((f) => [f.key, f.value]) ?? []);

const FORMS = {
  YAML: {
    top: "---\n# top\nfirst:   'kept' # one\n",
    bottom: "last: [ 1.10 ]\n---\n\nText\n",
    middles: [
      "",
      "KEY:\n",
      "KEY: plain # why\n",
      "KEY: 'single'\n",
      'KEY: "double" #why\n',
      "KEY: >\n  folded\n",
      "KEY: |-\n  literal\n",
      "KEY: [a, 'b', c]\n",
      "KEY: [\n  a, # one\n  b\n  ]\n",
      "KEY:\n- a # one\n- 'b'\n- c\n",
    ],
    parsers: [(source: string) => parseYaml(source), (source: string) => parseYaml(source, { version: "1.1" })],
  },
  TOML: {
    top: "+++\n# top\nfirst  = 'kept' # one\n",
    bottom: "[extra]\nlast = [ 1 ]\n+++\n\nText\n",
    middles: [
      "",
      'KEY = "basic" # why\n',
      "KEY = 'literal'\n",
      'KEY = """\nlong"""\n',
      "KEY = '''long'''\n",
      `KEY = [ "a", 'b', "c" ]\n`,
      'KEY = [\n  "a", # one\n  "b", "c",\n]\n',
      'KEY = [ "a"\n  , "b"\n  , "c"\n]\n',
    ],
    parsers: [(source: string) => parseToml(source)],
  },
  JSON: {
    top: '{\n  "first":  "kept",\n',
    bottom: '  "last": [ 1 ]\n}\n\nText\n',
    middles: ['  "KEY": null,\n', '  "KEY": ["a","b","c"],\n', '  "KEY": [\n    "a",\n    "b",\n    "c"\n  ],\n'],
    parsers: [(source: string) => JSON.parse(source)],
  },
};

test.each(Object.entries(FORMS))("no value leaves its place in %s, for any parser", (_, form) => {
  const { top, bottom, middles, parsers } = form;
  const keys = fc.constantFrom("title", "slug", "tags", "image", "other");
  const property = fc.property(fc.constantFrom(...middles), keys, values, (middle, key, value) => {
    // The reader takes a title for prose, and these other keys for text.
    fc.pre(typeof value === "boolean" ? key === "other" : !Array.isArray(value) || key !== "title");
    const before = top + middle.replace("KEY", key) + bottom;
    const after = editFields(before, [{ path: [key], value }], "yaml");
    const [head, tail] = middle ? [top, bottom] : [top, bottom.slice(bottom.search(/^(?:---|\[extra)/m))];
    expect([after.slice(0, head.length), after.slice(-tail.length)]).toEqual([head, tail]);
    expect(tableOf(after)).toEqual({ ...tableOf(before), [key]: value });
    const sourceOf = (text: string) => text.slice(findFrontMatter(text)?.start, findFrontMatter(text)?.end);
    for (const parse of parsers) expect(parse(sourceOf(after))).toEqual({ ...parse(sourceOf(before)), [key]: value });
  });
  fc.assert(property, RUNS);
});

test("a header holds its value on one line, or refuses it", () => {
  const property = fc.property(fc.oneof(hostile, tags), (value) => {
    let after: string;
    try {
      after = editFields("Title: T\nTags: a, b\nSlug: s\n\nText\n", [{ path: ["tags"], value }], "yaml");
    } catch (error) {
      expect(error).toBeInstanceOf(ContentError);
      return;
    }
    expect(after).toMatch(/^Title: T\nTags:.*\nSlug: s\n\nText\n$/);
    const read = tableOf(after).Tags ?? "";
    if (Array.isArray(value)) expect(asList(read, /,/)).toHaveLength(value.length);
    else expect(read).toBe(value);
  });
  fc.assert(property, RUNS);
});

test("no body becomes front matter, or extends it", () => {
  const heads = ["", "---\nx: 1\n---\n", "+++\nx = 1\n+++", '{"x": 1}', "Title: T\n", "title: T\n---\n"];
  const property = fc.property(
    fc.constantFrom(...heads),
    fc.constantFrom("", "\nOld\n"),
    hostile,
    (head, old, words) => {
      fc.pre(!words.includes("draft"));
      const after = replaceBody(head + old, words);
      expect(after.startsWith(head)).toBe(true);
      expect(tableOf(after)).toEqual(tableOf(head));
      expect(bodyOf(after).trim()).toBe(words.replace(/\r\n?/g, "\n").trim());
      expect(replaceBody(after, bodyOf(after))).toBe(after);
      expect(() => splitFrontMatter(after)).not.toThrow();
    },
  );
  fc.assert(property, { ...RUNS, numRuns: 1000 });
});
