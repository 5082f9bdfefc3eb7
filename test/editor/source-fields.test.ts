import { describe, expect, test } from "vitest";
import { splitFrontMatter } from "../../src/content/front-matter/split.js";
import { ContentError } from "../../src/content/problems.js";
import { bodyOf, editFields, replaceBody, type Syntax } from "../../src/editor/source/fields.js";

type Case = [before: string, path: string, value: unknown, after: string];

const set = (text: string, path: string, value: unknown, syntax: Syntax = "yaml") =>
  editFields(text, [{ path: path.split("."), value, isDate: path.endsWith("date") }], syntax);

function examples(name: string, wrap: (source: string) => string, cases: Case[]) {
  describe(name, () => {
    test.each(cases)("%j with %s = %j", (before, path, value, after) => {
      expect(set(wrap(before), path, value)).toBe(wrap(after));
    });
  });
}

examples("YAML", (source) => `---\n${source}\n---\n\nText\n`, [
  ["# top\ntitle:   Old  # why\nx: 1", "title", "New", "# top\ntitle:   New  # why\nx: 1"],
  ["title: 'Old'", "title", "It's", "title: 'It''s'"],
  ['title: "Old" #why', "title", "New", 'title: "New" #why'],
  ["title: Old", "title", "a\n---\ndraft: true", 'title: "a\\n---\\ndraft: true"'],
  ["title: Old", "title", "Mambo #5", 'title: "Mambo #5"'],
  ["title: Old", "title", "10 things", "title: 10 things"],
  ["title: Old", "title", "no", 'title: "no"'],
  ["title: Old", "title", "1:30", 'title: "1:30"'],
  ["title: Old", "title", "1,000", 'title: "1,000"'],
  ["title: Old", "title", ":symbol", 'title: ":symbol"'],
  ["title: Old", "title", "2020-01-01", 'title: "2020-01-01"'],
  ["title: Mambo #5\nx: 1", "title", "New", "title: New\nx: 1"],
  ["title: a: b\n# note\nx: 1", "title", "New", "title: New\n# note\nx: 1"],
  ["title: a: b\nx: 1 # one", "x", 2, "title: a: b\nx: 2 # one"],
  ["title: ! 'Old' # why", "title", "New", "title: 'New' # why"],
  ["title: One\n  two\nx: 1", "title", "New", "title: New\nx: 1"],
  ["title:\nx: 1", "title", "New", "title: New\nx: 1"],
  ["title: # why\nx: 1", "title", "New", "title: New # why\nx: 1"],
  ["summary: > # why\n    Old\n\nx: 1", "summary", "a\nb", "summary: >- # why\n    a\n\n    b\n\nx: 1"],
  ["summary: |\n  Old\nx: 1", "summary", "a\n---\n", "summary: |\n  a\n  ---\nx: 1"],
  ["summary: | # why\n  Old\nx: 1", "summary", " a", 'summary: " a" # why\nx: 1'],
  ["summary: |\n  Old\n  # text", "x", 1, "summary: |\n  Old\n  # text\nx: 1"],
  ["date: 2020-01-01", "date", "2021-02-03 04:05:06 +0100", "date: 2021-02-03 04:05:06 +0100"],
  ["date: '2020-01-01'", "date", "2021-02-03", "date: '2021-02-03'"],
  ["date: 2020-01-01", "date", "x\ny: 1", 'date: "x\\ny: 1"'],
  ['published: "false"', "published", false, "published: false"],
  ["tags: [ a, 'b' ] # why", "tags", ["a", "b", "c"], "tags: [ a, 'b', 'c' ] # why"],
  ["tags: [a, b, c]", "tags", ["x, y", "a", "c"], 'tags: ["x, y", a, c]'],
  ["tags: [a,b]", "tags", ["a", "b", "c"], "tags: [a,b,c]"],
  ["tags: [a, b]", "tags", [], "tags: []"],
  ["tags:\n- a # one\n# two\n- b\nx: 1", "tags", ["z", "a", "c", "d"], "tags:\n- z\n- a # one\n# two\n- c\n- d\nx: 1"],
  ["tags:\n  - a\n  - b # two", "tags", ["b"], "tags:\n  - b # two"],
  ["tags: # why\n  - a\nx: 1", "tags", [], "tags: [] # why\nx: 1"],
  ["tags:\n  - #bread\nx: 1", "tags", ["rye"], "tags: [rye]\nx: 1"],
  ["tags: a b", "tags", ["a", "b c"], "tags: [a, b c]"],
  ["x: 1\n# end", "tags", ["a"], "x: 1\ntags: [a]\n# end"],
  ["  x: 1", "y.z", 2, '  x: 1\n  "y":\n    z: 2'],
  ["x: 1\n# about\ndraft: true\n\n# next\nz: 2", "draft", undefined, "x: 1\n# about\n\n# next\nz: 2"],
  ["Redirect-From: /a", "redirect_from", "/b", "Redirect-From: /b"],
  ["draft: true\nx: 1\nDraft: true", "draft", undefined, "x: 1"],
  ["tags: [a]\nx: 1\ntags: [b]", "tags", ["c"], "tags: [c]\nx: 1"],
  ["extra:\n    a: 1 # one\nx: 1", "extra.b", 2, "extra:\n    a: 1 # one\n    b: 2\nx: 1"],
  ["extra:\n  a: 1 # one\n  b: 2", "extra", { a: 3, c: 4 }, "extra:\n  a: 3 # one\n  c: 4"],
  ["extra:\n  a: 1", "extra.a", undefined, "extra: {}"],
  ["extra: {a: 1}", "extra.b", "c", "extra: {a: 1, b: c}"],
  ["a: &x 1\nb: *x\ntitle: Old", "title", "New", "a: &x 1\nb: *x\ntitle: New"],
]);

examples("TOML", (source) => `+++\n${source}\n+++\n\nText\n`, [
  ['title  =  "Old" # why', "title", 'a"\n+++', 'title  =  "a\\"\\n+++" # why'],
  ["title = 'Old'", "title", "a\\b", "title = 'a\\b'"],
  ["title = 'Old'", "title", "It's", 'title = "It\'s"'],
  ['summary = """\nx = 1\n[y]"""\nx = 2', "x", 3, 'summary = """\nx = 1\n[y]"""\nx = 3'],
  ['summary = """\nOld"""', "summary", "a\nb", 'summary = """\na\nb"""'],
  ["date = 2020-01-01 # why", "date", "2021-02-03T04:05:06Z", "date = 2021-02-03T04:05:06Z # why"],
  ["date = 2020-01-01", "date", "2021-02-03 04:05", 'date = "2021-02-03 04:05"'],
  ['date = "2020-01-01"', "date", "2021-02-03", 'date = "2021-02-03"'],
  ["x = 1\n\n[extra]\ny = 2", "draft", true, "x = 1\ndraft = true\n\n[extra]\ny = 2"],
  ["[extra]\ny = 2", "draft", true, "draft = true\n[extra]\ny = 2"],
  ["x = 1", "taxonomies.tags", ["a"], 'x = 1\n\n[taxonomies]\ntags = ["a"]'],
  ["[taxonomies]\n[extra]", "taxonomies.tags", ["a"], '[taxonomies]\ntags = ["a"]\n[extra]'],
  ["taxonomies.x = 1", "taxonomies.tags", ["a"], 'taxonomies.x = 1\ntaxonomies.tags = ["a"]'],
  ["taxonomies = { tags = ['a'] }", "taxonomies.tags", ["a", "b"], "taxonomies = { tags = ['a', 'b'] }"],
  ["taxonomies = { x = 1, tags = [] }", "taxonomies.tags", undefined, "taxonomies = { x = 1 }"],
  ['tags = [\n  "a", # one\n  "b",\n]', "tags", ["a", "c", "d"], 'tags = [\n  "a", # one\n  "c",\n  "d",\n]'],
  ['tags = [\n  "a" # one\n]', "tags", ["a", "b"], 'tags = [\n  "a", # one\n  "b"\n]'],
  ["x = 1\n[extra]\ny = 2\n[extra.z]\nw = 1", "extra", undefined, "x = 1"],
  ["x = 1\n[[photo]]\nurl = 'a'", "photo", [{ url: "b" }], 'x = 1\nphoto = [{ url = "b" }]'],
]);

examples("JSON", (source) => `${source}\n\nText\n`, [
  ['{\n  "title": "Old"\n}', "slug", "a", '{\n  "title": "Old",\n  "slug": "a"\n}'],
  ['{\n  "title": "Old",\n  "draft": true\n}', "draft", undefined, '{\n  "title": "Old"\n}'],
  ['{"title": null}', "title", "}\u2028", '{"title": "}\\u2028"}'],
  ['{"tags": []}', "tags", ["a", "b"], '{"tags": ["a", "b"]}'],
  ['---json\n{ "x": 1 }\n---', "date", "2020-01-01", '---json\n{ "x": 1, "date": "2020-01-01" }\n---'],
  [';;;\n"title": "Old"\n;;;', "x", 1, ';;;\n"title": "Old",\n"x": 1\n;;;'],
]);

examples("headers, and YAML with no opening dashes", (source) => `${source}\n\nText\n`, [
  ["TITLE:  Old\nSlug: a", "title", "a: #b", "TITLE:  a: #b\nSlug: a"],
  ["Title: Old\n    and long\nSlug: a", "title", "New", "Title: New\nSlug: a"],
  ["Title: Old", "tags", ["a", "b c"], "Title: Old\nTags: a, b c"],
  ["title: Old", "status", "draft", "title: Old\nstatus: draft"],
  ["Tags: a; b", "tags", ["a", "c"], "Tags: a; c"],
  ["Tags: a ,b", "tags", ["a", "b"], "Tags: a ,b"],
  ["Title: Old\nStatus: draft", "status", undefined, "Title: Old"],
  ["title: Old\n---", "tags", ["a"], "title: Old\ntags: [a]\n---"],
]);

test.each([
  ["yaml", "---\nslug: a\ntitle: New\ndate: 2020-01-02\n---\n"],
  ["toml", '+++\nslug = "a"\ntitle = "New"\ndate = 2020-01-02\n+++\n'],
  ["headers", "Title: New\nDate: 2020-01-02\nSlug: a\n"],
] as const)("a text with no front matter gets %s", (syntax, head) => {
  const changes = [
    { path: ["slug"], value: "a" },
    { path: ["title"], value: "New" },
    { path: ["date"], value: "2020-01-02", isDate: true },
    { path: ["draft"], value: undefined },
  ];
  expect(editFields("", changes, syntax)).toBe(head);
  expect(editFields("Text\n", changes, syntax)).toBe(`${head}\nText\n`);
  expect(editFields("Text\n", changes.slice(3), syntax)).toBe("Text\n");
});

test.each<[string, string, unknown, RegExp]>([
  ["---js\n{ title: 'Old' }\n---\n", "title", "New", /JavaScript/],
  ["---\nslug: &x old\nother: *x\n---\n", "slug", "New", /anchors/],
  ["---\ntitle: Old\ntags: [a\n---\n", "title", "New", /broken.*unreadable YAML/],
  ["---\nextra: text\n---\n", "extra.a", 1, /not a table/],
  ["---\ntitle: Old\n---\n", "title", "\ud800", /Unicode/],
  ["---\ntitle: Old\n---\n", "x", Number.NaN, /kind of value/],
  ["---\ntitle: Old\n---\n", "title", "x".repeat(300_000), /256 KB/],
  ["+++\nx = 1\n+++\n", "x", null, /no null/],
  ["Title: Old\n", "title", "a\nStatus: draft", /line break/],
  ["Title: Old\n", "tags", ["a, b"], /comma/],
  ["Title: Old\n", "extra.a", 1, /nested/],
  ["Title: Old\nSlug: a\n", "title", undefined, /not be recognised/],
])("an edit of %j at %s is refused with its cause", (text, path, value, cause) => {
  expect(() => set(text, path, value)).toThrow(ContentError);
  expect(() => set(text, path, value)).toThrow(cause);
  expect(() => set(text, path, value)).toThrow(/edit the whole file/);
});

describe("the body", () => {
  test("leaves out the gap, and keeps its own indent", () => {
    expect(bodyOf("---\nx: 1\n---\n\n \n    code\n")).toBe("    code\n");
    expect(bodyOf('{"x": 1}\nText')).toBe("Text");
  });

  test.each([
    ["---\nx: 1\n---\n\n\nOld\n\n\n", "Old", "---\nx: 1\n---\n\n\nOld\n\n\n"],
    ["---\nx: 1\n---\n\n\nOld", "a\r\nb\r\n\r\n", "---\nx: 1\n---\n\n\na\nb\n"],
    ["---\nx: 1\n---\nOld\n", "---\ny: 2\n---", "---\nx: 1\n---\n---\ny: 2\n---\n"],
    ["---\nx: 1\n---", "New", "---\nx: 1\n---\n\nNew\n"],
    ['{"x": 1}\n', "New", '{"x": 1}\n\nNew\n'],
    ["---js\n{ x: f() }\n---\nOld\n", "New", "---js\n{ x: f() }\n---\nNew\n"],
    ["Title: T\nOld\n", "Slug: a", "Title: T\n\nSlug: a\n"],
    ["Title: T\n\nOld\n", "---\nNew", "Title: T\n\n \n---\nNew\n"],
    ["Old\n", "New", "New\n"],
    ["Old\n", "Title: a", "---\n---\n\nTitle: a\n"],
    ["", '\uFEFF{"x": 1}', '---\n---\n\n{"x": 1}\n'],
    ["", " \n\uFEFFTitle: a", "---\n---\n\nTitle: a\n"],
    ["", "+++", "---\n---\n\n+++\n"],
  ])("of %j becomes %j", (text, body, expected) => {
    expect(replaceBody(text, body)).toBe(expected);
    expect(splitFrontMatter(expected).fields ?? []).toEqual(splitFrontMatter(text).fields ?? []);
  });

  test("is guarded by empty front matter in the site's syntax", () => {
    expect(set(replaceBody("", "Title: a", "toml"), "x", 1)).toBe("+++\nx = 1\n+++\n\nTitle: a\n");
  });

  test("is refused if the reader would take a line of it for a misplaced draft mark", () => {
    expect(() => replaceBody("---\nx: 1\n---\n", "draft: true")).toThrow(/outside the front matter/);
  });
});
