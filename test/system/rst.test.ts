import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkDocutils } from "../../src/ops/doctor/formats.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const article = (title, body, more = "") => `${title}\n########\n\n:date: 2021-03-04\n${more}\n${body}\n`;

const CASES = [
  ["Dig it\n======\n\nDeep\n----\n\nText", /<h2 id="dig-it">.*<h3 id="deep">/s],
  [
    ".. code-block:: python\n   :linenos: table\n   :hl_lines: 1\n\n   def a(): '{% raw %}'",
    /<mark.*data-line="1".*hljs-keyword.*\{% raw %\}/s,
  ],
  [":abbr:`CSS (Style Sheets)` and ``a<b``", /<abbr title="Style Sheets">CSS<\/abbr> and <code>a&lt;b<\/code>/],
  [":math:`a<b`\n\n.. math::\n\n   \\frac{1}{2}", /<math.*&lt;.*<math [^>]*display="block".*<mfrac>/s],
  ["A [#]_\n\n.. [#] Note", /<sup class="footnote-ref"><a href="#([\w-]+)".*<div class="footnotes" id="\1">.*Note/s],
  [".. math::\n   :label: a\n\n   x", /<mi>x<\/mi>/],
  ["| a\n|   b", /<p>a<br>\n(?:&emsp;|\u2003)b/],
  [".. image:: /images/a.svg\n   :target: {author}me", /^<p><a [^>]*href="\/"><img [^>]*><\/a><\/p>/],
  [".. warning:: Sharp", /<blockquote class="alert alert-warning">.*Warning.*Sharp/s],
  [
    ".. figure:: {static}/images/a.svg\n   :width: 40px\n\n   A hoe",
    /<figure><img [^>]*src="\/images\/a.svg".*<figcaption>A hoe/s,
  ],
  [
    "=  =\na  b\n=  =\n1  2\n=  =".replaceAll("=", "==").replace(/^(\w) /gm, "$1  "),
    /<table tabindex="0">.*<td>1<\/td>/s,
  ],
  [".. list-table::\n\n   * - https://example.org/", /<td><a [^>]*href="https:\/\/example.org\/"/],
  [".. contents::\n\nOne\n===\n\nText", /<nav class="toc".*href="#one"/s],
  ["`Other <{filename}0.rst>`_", /href="\/p0.html"/],
  [".. youtube:: dQw4w9WgXcQ\n   :width: 400", /youtube.com\/watch\?v=dQw4w9WgXcQ/],
  [".. raw:: html\n\n   <video src='https://example.org/a.mp4'></video>", /<video/],
];

test("reStructuredText gives the markup that the theme styles", async () => {
  const { entries, errors, warnings } = await read({
    ...Object.fromEntries(CASES.map(([body], at) => [`content/${at}.rst`, article(`P${at}`, body)])),
    "content/images/a.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>',
    "pelicanconf.py": "",
    "inkhook.toml": 'engine = "pelican"',
  });
  expect([errors, warnings]).toEqual([[], []]);
  for (const [at, [, html]] of CASES.entries())
    expect(entries.find(({ path }) => path === `content/${at}.rst`)?.html).toMatch(html);
});

test("no other file is read, and docutils' messages become warnings", async () => {
  const folder = writeFiles(tempFolder(), { "a.txt": "secret", "a.conf": "[general]\nfile_insertion_enabled: yes" });
  vi.stubEnv("DOCUTILSCONFIG", join(folder, "a.conf"));
  vi.stubEnv("INKHOOK_PYTHON", "/usr/bin/python3");
  onTestFinished(() => void vi.unstubAllEnvs());
  const file = join(folder, "a.txt");
  const blocks = [`.. include:: ${file}`, `.. raw:: html\n   :file: ${file}`, `.. csv-table::\n   :file: ${file}`];
  const { entry, warnings } = await read({
    "posts/a.rst": article(
      "Hoe",
      [...blocks, "An *open star, nowhere_", ".. panel:: Kept", ".. todo:: secret"].join("\n\n"),
    ),
  });
  expect(entry.html).toBe("<p>An *open star, nowhere_</p>\n<p>Kept</p>\n");
  expect(warnings.map((line) => Number(line.split(":")[1])).sort((a, b) => a - b)).toEqual([6, 8, 11, 14, 14, 16, 18]);
});

test("Hugo's shortcodes run in reStructuredText", async () => {
  const { entry } = await read({
    "content/posts/a.rst": "---\ntitle: A\n---\nSome *text*.\n\n{{< youtube dQw4w9WgXcQ >}}\n",
    "hugo.toml": 'baseURL = "https://example.org/"',
  });
  expect(entry.html).toMatch(/<em>text<\/em>.*<a [^>]*watch\?v=dQw4w9WgXcQ/s);
});

test("entries appear once docutils is installed, and stay when it is removed", async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv("INKHOOK_PYTHON", "/no/such/python");
  const site = await serveFiles({ "posts/hoe.rst": article("Hoe", "*First*"), "posts/rake.rst": article("Rake", "A") });
  await site.http.get("/2021/03/04/hoe/").expect(404);
  expect(await checkDocutils(site.site)).toMatchObject([{ is: "problem", fix: expect.stringContaining("apt") }]);

  vi.unstubAllEnvs();
  expect(await site.change({})).not.toContain("docutils");
  expect(await site.text("/2021/03/04/hoe/")).toContain("<em>First</em>");
  expect(await checkDocutils(site.site)).toMatchObject([{ is: "ok" }]);

  vi.stubEnv("INKHOOK_PYTHON", "/no/such/python");
  const edits = {
    "posts/hoe.rst": article("Hoe", "*Second*"),
    "posts/rake.rst": article("Rake", "A", ":status: draft\n"),
  };
  expect(await site.change(edits)).toContain("python3-docutils");
  expect(await site.text("/2021/03/04/hoe/")).toContain("<em>First</em>");
  expect((await site.http.get("/2021/03/04/rake/")).status).toBeGreaterThan(400);

  vi.unstubAllEnvs();
  await site.change({});
  expect(await site.text("/2021/03/04/hoe/")).toContain("<em>Second</em>");
});
