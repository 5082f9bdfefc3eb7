import { expect, test } from "vitest";
import { HUGO_CONFIG, JEKYLL_CONFIG } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const EMPTY = "the blog lists no posts";
const ZOLA_CONFIG = { "config.toml": 'base_url = "https://example.org"' };
const DATED = "date: 2021-03-04";
const many = (pattern, front, count = 5) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [pattern.replace("*", `n${at}`), post(`title: N${at}\n${front}`)]),
  );
const warningsOf = async (files) => (await read(files)).warnings.filter((line) => line.includes(EMPTY));

test.each([
  ["have no date", { ...ZOLA_CONFIG, ...many("content/log/*.md", "") }],
  ["are outside the content folder", { ...ZOLA_CONFIG, ...many("posts/*.md", DATED) }],
  ["are in a format that is not read", { ...HUGO_CONFIG, ...many("content/posts/*.adoc", DATED) }],
  ["are not read as entries", { ...JEKYLL_CONFIG, "_posts/.keep": "", ...many("_articles/*.md", DATED) }],
  ["are private notes", { ".obsidian/app.json": "{}", ...many("*.md", DATED) }],
  ["are drafts", many("posts/*.md", `${DATED}\ndraft: true`, 10)],
  ["are unlisted", many("posts/*.md", `${DATED}\nunlisted: true`)],
])("a blog without posts is told that its files %s", async (cause, files) => {
  expect(await warningsOf(files)).toEqual([expect.stringContaining(` others ${cause}`)]);
});

test.each([
  ["a site of pages", many("pages/*.md", "", 12)],
  ["a new blog with a few drafts", many("posts/*.md", `${DATED}\ndraft: true`)],
  ["a blog whose posts are scheduled", many("posts/*.md", "date: 2999-01-01")],
  ["a theme's sample content", { ...HUGO_CONFIG, ...many("themes/a/exampleSite/content/*.md", DATED) }],
  ["a site whose pages are at the top of its content", { ...ZOLA_CONFIG, ...many("content/*.md", "", 7) }],
])("%s gets no such warning", async (_, files) => {
  expect(await warningsOf(files)).toEqual([]);
});

test("the warning follows the whole blog, and not only the files that changed", async () => {
  const site = await serveFiles({ ...ZOLA_CONFIG, ...many("content/log/*.md", ""), "content/a.md": post(DATED) });
  expect(await site.change({ "content/log/n0.md": post("title: Changed") })).not.toContain(EMPTY);
  expect(await site.change({ "content/a.md": post(`${DATED}\ndraft: true`) })).toContain(EMPTY);
});
