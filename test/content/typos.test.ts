import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const OTHER = { "b.md": post("title: B", "x\n\n## Set up\n\n## 春天\n\n<a name=old></a>") };
const warningsOf = async (front, body) => (await read({ "a.md": post(front, body), ...OTHER })).warnings;

test.each([
  ["title: A\ndarft: true", "x", "3: `darft` hides nothing, so this entry is public; did you mean `draft`?"],
  ["title: A\npublised: false", "x", "3: `publised` hides nothing, so this entry is public; did you mean `published`?"],
  ["draft: false\ndarft: true", "x", "3: `darft` hides nothing, so this entry is public; did you mean `draft`?"],
  ["dir: rlt", "x", '2: `dir` is ignored; write "rtl", "ltr" or "auto"'],
  [
    "title: A",
    "![z](图片 1.png 't')",
    "4: the path 图片 1.png has a space, so this stays as text; write (<图片 1.png>), or %20 for the space",
  ],
  ["Titel: A", "x", "2: `Titel` has no effect; did you mean `title`?"],
  ["data: 2020-01-01", "x", "2: `data` has no effect; did you mean `date`?"],
  ["tgas: [a]", "x", "2: `tgas` has no effect; did you mean `tags`?"],
  ["catagorys: a\ndiscription: b", "x", "3: `discription` has no effect; did you mean `description`?"],
  ["redirect-form: /a/", "x", "2: `redirect-form` has no effect; did you mean `redirect_from`?"],
  ["lang: Deutsch", "x", '2: `lang` is ignored; write a language tag such as "de" or "pt-BR"'],
  [
    "title: A",
    "`[^b]`\n\nOne\ntwo[^b].",
    "7: the footnote [^b] is not defined; add a paragraph that begins with [^b]:",
  ],
  ["title: A", "|a|\n|-|\n|b[^1]|", "6: the footnote [^1] is not defined; add a paragraph that begins with [^1]:"],
  [
    "title: A",
    "x\n\n[^b]: Aside.",
    "6: nothing cites the footnote [^b], so it is not shown; write [^b] where it belongs",
  ],
  [
    "title: A",
    "x\n\n## Usage\n\n[a](#usgae)",
    "8: the link to #usgae points to a heading that does not exist; did you mean #usage?",
  ],
  [
    "title: A",
    "[a](b.md#Set%20Up)",
    "4: the link to b.md#Set Up points to a heading that does not exist; did you mean #set-up?",
  ],
  [
    "title: A",
    "[a](/b/#gone)",
    "4: the link to /b/#gone points to a heading that does not exist; fix the link, or end the heading with {#gone}",
  ],
  [
    "title: A",
    "x\n![a *b*](my pot.jpg)",
    "5: the path my pot.jpg has a space, so this stays as text; write (<my pot.jpg>), or %20 for the space",
  ],
  [
    "title: A",
    '![](img/a (1).PNG "T")',
    "4: the path img/a (1).PNG has a space, so this stays as text; write (<img/a (1).PNG>), or %20 for the space",
  ],
  [
    "title: A",
    "So \\(x^2\\), \\(y^2\\).",
    "4: \\(x^2\\) is shown as text; for maths, add `math: true` to the front matter",
  ],
])("%j with %j is a slip", async (front, body, warning) => {
  expect(await warningsOf(front, body)).toEqual([`a.md:${warning}`]);
});

test.each([
  [
    "title: A\ntop: true\ndata: x\nlayout: post\nweight: 1\npublisher: P\nimage2: a\nseries: s\ntype: t\nlinks: []",
    "x",
  ],
  ["title: A\npublished_at: x\npublishedOn: x\ndescription_en: x\nlng: 2", "a[i](x + y.foo)"],
  ["title: A\ntitles: [b]\nDraft: false", "x"],
  ["title: A", "Match [^a-z] or [^0-9]+, \\[^a], <code>[^b]</code>.\n\n    [^c] ![a](b c.png)"],
  ["title: A", "A[^a] [b](b.md#春天) [c](b.md#old) [d](#) [e](#top) [f](#fn1) [g](b.md#:~:text=x)\n\n[^a]: x"],
  ["title: A", "[a](#made-by-a-script)\n\n<script>make()</script>"],
  ["title: A", "As [they](the people in it) say."],
])("%j with %j is none", async (front, body) => {
  expect(await warningsOf(front, body)).toEqual([]);
});

test("a link is warned of when its heading goes, and no longer when it returns", async () => {
  const site = await serveFiles({ "a.md": post("title: A", "[b](b.md#set-up)"), ...OTHER });
  expect(site.report).not.toContain("warning");
  expect(await site.change({ "b.md": post("title: B", "x\n\n## Setup") })).toMatch(/a\.md:4: .*did you mean #setup\?/);
  expect(await site.change(OTHER)).not.toContain("warning");
});

test.each([
  ["tags:\n  - #bread\n  - rye", ["bread", "rye"]],
  ["tags: [#bread, #rye]", ["bread", "rye"]],
  ["tags:\n- #bread #rye\ntitle: A", ["bread", "rye"]],
  ["tags:\n  # - wheat\n  - rye # the best\n  - C#", ["rye", "C#"]],
])("%j keeps the tags that YAML would take for comments", async (front, labels) => {
  expect((await read({ "a.md": post(front) })).entry.labels).toEqual(labels);
});
