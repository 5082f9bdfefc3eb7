import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { readDocuments } from "../../src/content/document.js";
import { splitFrontMatter } from "../../src/content/front-matter/split.js";
import { ContentError } from "../../src/content/problems.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

const FILE = "posts/2020-02-19-hello.md";
const one = (text) => read({ [FILE]: text });
const CAFE = post("title: Café", "Déjà vu");

describe("however it was saved", () => {
  test.each([
    ["a byte-order mark", `\uFEFF${CAFE}`],
    ["CRLF", CAFE.replaceAll("\n", "\r\n")],
    ["CR", CAFE.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(`\uFEFF${CAFE}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\uFEFF${CAFE}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(CAFE, "utf16le")],
    ["blank lines first", `\n \n${CAFE}`],
    ["spaces at line ends", CAFE.replaceAll("\n", " \t\n")],
    ["an indented block", "  ---\n  title: Café\n  ---\nDéjà vu\n"],
    ["dots as the end", "---\ntitle: Café\n...\nDéjà vu\n"],
    ["no opening dashes", "title: Café\n---\nDéjà vu\n"],
    ["TOML", '+++\ntitle = "Café"\n+++\nDéjà vu\n'],
    ["JSON", '{\n"title": "Café", "x": {"y": "}"}\n}\nDéjà vu\n'],
    ["JSON indented with tabs", '{\n\t"title":"Café"\n}\nDéjà vu\n'],
    ["JSON between semicolons", ';;;\n"title": "Café"\n;;;\nDéjà vu\n'],
    ["mail headers", "Subject: Other\nTitle: Café\n\nDéjà vu\n"],
    ["an encoded subject", "Subject: =?utf-8?Q?Caf=C3=A9?=\n\nDéjà vu\n"],
    ["a mangled subject first", "Subject: Caf\uFFFD\nSubject: Café\n\nDéjà vu\n"],
    ["a heading", "# Café\n\nDéjà vu\n"],
    ["an underlined heading", "Café\n====\n\nDéjà vu\n"],
    ["a heading that repeats the title", post("title: Café", "# Café\n\nDéjà vu")],
  ])("%s", async (_, text) => {
    expect(await one(text)).toMatchObject({
      entry: { title: "Café", html: "<p>Déjà vu</p>\n" },
      errors: [],
      warnings: [],
    });
  });

  test("Windows-1252 is read with a warning, even beside UTF-8", async () => {
    const { entry, warnings } = await one(
      Buffer.concat([Buffer.from("---\ntitle: Café\n---\n"), Buffer.from("\x93D\xe9j\xe0\x94 \x80", "latin1")]),
    );
    expect(entry).toMatchObject({ title: "Café", html: "<p>“Déjà” €</p>\n" });
    expect(warnings).toEqual([expect.stringMatching(/:4: .*Windows-1252/)]);
  });
});

test.each([
  "404",
  "1.10",
  "007",
  "true",
  "No",
  "2020-02-19",
  "Lisp: a love story",
  "Mambo #5 again",
  "[WIP]",
  "[WIP] More",
  '"Hello" she said',
  "@home",
  "*args and **kwargs",
  "`code` first",
  "100% done",
  "!important is harmful",
  "&c and so on",
])("the title %s is text as typed", async (title) => {
  expect(await one(post(`title: ${title}`))).toMatchObject({ entry: { title }, errors: [] });
});

test.each([
  ["tags: [2020, 1.10, true]", ["2020", "1.10", "true"]],
  ["Tags: web dev, git", ["web dev", "git"]],
  ["tags:\n\t- a\n\t- b", ["a", "b"]],
  ["tags: #a #b", ["a", "b"]],
  ["tags: [C, C#, C++, c]\ncategories: [[x, y]]", ["C", "C#", "C++", "x", "y"]],
  ["tags:", []],
])("%j gives its tags", async (front, labels) => {
  expect((await one(post(`title: T\n${front}`))).entry.labels).toEqual(labels);
});

test("in Jekyll's _posts, spaces part tags", async () => {
  expect((await read({ "_posts/2020-02-19-a.md": post("tags: a b\ncategory: Web dev") })).entry.labels).toEqual([
    "a",
    "b",
    "Web dev",
  ]);
});

test("synonyms are read, and unknown keys are kept", async () => {
  const { entry } = await one(
    post("Excerpt: Short.\nlastmod: 2021-01-01\nauthor: {name: A}\nMood: calm\nversion: 1.10\ncomments: False"),
  );
  expect(entry).toMatchObject({ description: "Short.", updated: { iso: "2021-01-01T00:00:00Z" }, authors: ["A"] });
  expect(entry.meta).toMatchObject({ mood: "calm", Mood: "calm", version: "1.10", comments: false });
});

describe("a draft never goes public", () => {
  test.each([
    ...[
      "draft: true",
      "Draft: Yes",
      'draft: "true"',
      "draft: on",
      "draft: 1",
      "draft:true",
      "draft:\u00a0true",
      "draft: true # soon",
    ].map((line) => post(`title: T\n${line}`)),
    ...["published: false", "published: no", "status: Draft", "status: hidden", "private: true", "password: x"].map(
      (line) => post(line),
    ),
    post("draft: true\ndraft: false"),
    post("draft = true"),
    "+++\ndraft = true\n+++\n",
    "+++\ndraft: true\n+++\n",
    '{"draft": true}\n',
    "Title: T\nStatus: draft\n\nText.\n",
    "Title: T\n Status: draft\nText.\n",
    "Status: draft\n\nText.\n",
  ])("%j", async (text) => {
    expect(await one(text)).toMatchObject({ entry: { draft: true }, errors: [] });
  });

  test.each([
    ["---\ntitle: T\ndraft: true\n\nSecret.\n", /:1: .*never closed/],
    [post("title: T\ndraft: maybe"), /:3: .*neither true nor false/],
    [post("title: T\n  draft: true"), /:2: .*YAML/],
    [`<!-- note -->\n${post("draft: true")}`, /:3: .*outside the front matter/],
    ["Title: T\n\nStatus: draft\n\nText.\n", /:3: .*outside the front matter/],
    ["—\ntitle: T\ndraft: true\n—\n", /outside the front matter/],
    [post("title: T\ntags: [a, b"), /:3: .*YAML/],
    ['+++\ntitle = "T"\ndraft = yes\n+++\n', /:3: .*TOML/],
  ])("%j is an error", async (text, message) => {
    expect(await one(text)).toMatchObject({ entries: [], errors: [expect.stringMatching(message)] });
  });

  test.each(["draft: false", "draft: no", "draft:", "published: true", "published: 2020-02-19", "status: published"])(
    "but %s is public",
    async (line) => {
      expect(await one(post(line, "```\ndraft: true\n```"))).toMatchObject({
        entry: { draft: false },
        errors: [],
        warnings: [],
      });
    },
  );
});

test.each([
  "Warning: this is prose.\n\nMore.\n",
  "Note: one\nUpdate: two\n",
  "---\n\nAfter a rule.\n",
  "https://example.org/ is good\n",
  "{braces} first\n",
])("%j is prose", (text) => expect(splitFrontMatter(text)).toEqual({ fields: null, body: text, bodyLine: 1 }));

describe("properties", () => {
  const options = { seed: 20_260_101, numRuns: 400 };
  const line = fc
    .string({ unit: "grapheme", minLength: 1 })
    .map((text) => text.replace(/\s+/g, " ").trim().normalize())
    .filter((text) => text !== "" && text !== "~" && text !== "null");
  const writers = [
    (fields) => `---\n${toYaml(fields)}---\n`,
    (fields) => `+++\n${toToml(fields)}\n+++\n`,
    (fields) => `${JSON.stringify(fields, null, 2)}\n`,
  ];

  test("what a serialiser writes is read back, in any encoding and line end", () => {
    const saved = fc.tuple(fc.constantFrom("\n", "\r\n", "\r"), fc.constantFrom("utf8", "utf16le"));
    const property = fc.property(
      fc.oneof(
        line,
        fc.stringMatching(/^[!-~][ -~]{0,20}[!-~]$/).filter((text) => !text.includes("  ")),
      ),
      fc.array(line),
      fc.constantFrom(...writers),
      saved,
      (title, tags, write, [end, encoding]) => {
        const bytes = Buffer.from(`\uFEFF${write({ title, tags })}Body\n`.replaceAll("\n", end), encoding);
        const [{ info, text }] = readDocuments([
          { bytes, format: "markdown", dialect: { breaks: false, typographer: false } },
        ]);
        expect([info.title, info.fields[1].value, text]).toEqual([title, tags, "Body"]);
      },
    );
    fc.assert(property, options);
  });

  test("any text is split or refused with a line inside it, and its body is its own end", () => {
    const pieces = fc.constantFrom(
      "---",
      "+++",
      "{",
      "}",
      "\n",
      "\n",
      "title",
      "draft",
      ": ",
      "=",
      '"',
      "[",
      " ",
      "\t",
      "#",
      "*a",
      "&a",
      "true",
    );
    const property = fc.property(fc.array(pieces, { maxLength: 30 }), (parts) => {
      const text = parts.join("");
      let split = { body: "" };
      try {
        split = splitFrontMatter(text);
      } catch (error) {
        expect(error).toBeInstanceOf(ContentError);
        expect(error.line).toBeLessThanOrEqual(text.split("\n").length);
      }
      expect(text.endsWith(split.body)).toBe(true);
    });
    fc.assert(property, { ...options, numRuns: 3000 });
  });
});
