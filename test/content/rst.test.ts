import { expect, onTestFinished, test, vi } from "vitest";
import { splitRst } from "../../src/content/front-matter/rst.js";
import { read } from "../helpers/in-process.js";

const valuesIn = (text) => Object.fromEntries(splitRst(text).fields?.map(({ key, value }) => [key, value]) ?? []);

test.each([
  [
    "The ``hoe``\n###########\n\n:date: 2021-03-04\n:tags: a,\n  b\n\nText",
    { title: "The hoe", date: "2021-03-04", tags: "a, b" },
  ],
  ["--------\n A: hoe\n--------\n:status: draft", { title: "A: hoe", status: "draft" }],
  [".. a comment\n   more\n\n.. _top:\n\nHoe\n===\n\nSub\n---\n\n:slug: h", { title: "Hoe", slug: "h" }],
  [":title: Hoe\n:authors: - One\n          - Two\n\nPart\n====", { title: "Hoe", authors: "One; Two" }],
  ["+++\ntitle = 'Hoe'\n+++\n\nPart\n====", { title: "Hoe" }],
  [".. title: Hoe\n.. status: draft\n\nText", { title: "Hoe", status: "draft" }],
  ["Text\n\n:key: value", {}],
])("the front matter of %j is read without docutils", (text, values) => {
  expect(valuesIn(text)).toEqual(values);
});

test("a draft's status in the wrong place is refused", () => {
  expect(() => splitRst("Hoe\n===\n\nText\n\n:status: draft\n")).toThrow("outside the front matter");
});

test("without docutils, new entries wait with one warning, and drafts are known", async () => {
  vi.stubEnv("INKHOOK_PYTHON", "/no/such/python");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { entries, errors, warnings } = await read({
    "posts/a.rst": "Hoe\n===\n\n:date: 2021-03-04\n\nText",
    "posts/b.rest": "Rake\n====\n\n:date: 2021-03-04\n\nText",
    "posts/c.rst": "Spade\n=====\n\n:status: draft\n\nText\n\n.. secret\n   secret",
  });
  expect([errors, warnings]).toEqual([[], [expect.stringContaining("apt install python3-docutils")]]);
  expect(entries).toMatchObject([{ title: "Spade", draft: true, html: expect.not.stringContaining("secret") }]);
});

test("Pelican's menu, profile links and HTML pages are read", async () => {
  const { entry, settings } = await read({
    "content/a.html":
      '<html><head><title>Hoe</title><meta name="date" content="2021-03-04"></head><body><p>Dig</p></body></html>',
    "content/pages/about.md": "Title: About\n\nText",
    "content/pages/next.md": "Title: Next\nStatus: draft\n\nText",
    "pelicanconf.py": `MENUITEMS = (("Code", "https://example.org/code"), ("Tags", "tags/"))
LINKS = (("Pelican", "https://getpelican.com/"), ("Friend", "https://example.net/"))
SOCIAL = (("Me", "https://example.com/@me"), ("Another social link", "#"))`,
  });
  expect(entry).toMatchObject({ url: "/hoe.html", html: "<p>Dig</p>" });
  expect(settings.links).toEqual([{ title: "Me", url: "https://example.com/@me" }]);
  expect(settings.menu).toMatchObject([{ title: "Code" }, { url: "/tags/" }, "/pages/about.html", { title: "Friend" }]);
});

test("Pelican's admonitions and liquid_tags are read if the blog turns them on", async () => {
  const body =
    '!!! warning "<Sharp>"\n    Mind *it*.\n\n    Twice.\n\n{% img https://example.org/a.png %}\n\n    {% load a %}';
  const files = { "content/a.md": `Title: A\nDate: 2021-03-04\n\n${body}`, "pelicanconf.py": "" };
  expect((await read(files)).entry.html).toMatch(/!!! warning.*\{% img/s);
  const config = 'PLUGINS = ["liquid_tags.img"]\nMARKDOWN = {"extensions": ["admonition"]}';
  expect((await read({ ...files, "pelicanconf.py": config })).entry.html).toMatch(
    /alert-warning.*&lt;Sharp&gt;.*<em>it<\/em>.*<p>Twice.<\/p>\s*<\/blockquote>.*<img [^>]*a\.png.*<code>\{% load a %\}/s,
  );
});
