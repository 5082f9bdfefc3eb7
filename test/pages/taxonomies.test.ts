import { expect, test } from "vitest";
import { termSlug } from "../../src/content/taxonomies.js";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { linkedTitles, mainOf, onDay, publishedBy02, titlesInFeed } from "../helpers/lists.js";

const TITLES = ["Floor", "Walls", "Roof", "Paint", "Door", "Later"];
const SHED = {
  "posts/floor.md": onDay(1, "Floor", "series: The shed\nauthor: First writer\nplaces: [Garden, Town]\ntags: [wood]"),
  "posts/walls.md": onDay(2, "Walls", "series: [the Shed]\nauthors: [First writer, Second writer]\nplace: Garden"),
  "posts/roof.md": onDay(3, "Roof", "series: The shed"),
  "posts/paint.md": onDay(4, "Paint", "series: The shed\ndraft: true\nauthor: Third writer"),
  "posts/door.md": onDay(5, "Door", "series: The shed\nunlisted: true"),
  "posts/later.md": post("title: Later\ndate: 2999-01-01\nseries: [The shed, The secret]"),
};
const listed = async (site, path) => linkedTitles(await site.text(path), TITLES);

test("a series lists its public parts oldest first, and each part says where it stands", async () => {
  const site = await serveFiles(SHED);
  expect(await listed(site, "/series/the-shed/")).toEqual(["Floor", "Walls", "Roof"]);
  expect(titlesInFeed(await site.text("/series/the-shed/feed.xml"))).toEqual(["Roof", "Walls", "Floor"]);
  expect(await site.text("/-/feeds/series/the-shed/")).toContain("/series/the-shed/feed.xml");
  const part = await site.text("/2021/03/02/walls/");
  expect(part).toMatch(/Part 2 of 3.*href="\/series\/the-shed\/".*>Floor<.*>Roof</s);
  for (const text of [part, await site.text("/series/"), await site.text("/sitemap.xml")])
    expect(text).not.toMatch(/Paint|Door|Later|secret|third/i);
  await site.http.get("/series/the-secret/").expect(404);
  expect(await site.text("/2021/03/05/door/")).not.toContain("Part ");
});

test("a long series counts all its parts", async () => {
  const parts = Array.from({ length: 60 }, (_, at) => [
    `posts/${at}.md`,
    post(`title: P${at + 1}\ndate: ${1960 + at}-01-01\nseries: Long`),
  ]);
  const site = await serveFiles(Object.fromEntries(parts));
  expect(await site.text("/2018/01/01/58/")).toMatch(/Part 59 of 60.*>P58<.*>P60<.*<ol start="11"/s);
});

test("authors get pages once a blog has two, and a post with none is by the site's author", async () => {
  const site = await serveFiles({ ...SHED, "posts/walls.md": null, "inkhook.toml": 'author = "First writer"' });
  for (const path of ["/authors/", "/authors/first-writer/"]) await site.http.get(path).expect(404);
  expect(await site.text("/2021/03/01/floor/")).not.toContain("/authors/");
  await site.change(SHED);
  expect(await listed(site, "/authors/first-writer/")).toEqual(["Roof", "Walls", "Floor"]);
  expect(titlesInFeed(await site.text("/authors/second-writer/feed.xml"))).toEqual(["Walls"]);
  expect(await site.text("/2021/03/02/walls/")).toContain('href="/authors/second-writer/"');
  expect(await site.text("/authors/")).not.toContain("Third");
});

test("a taxonomy of the blog's own works as the tags do", async () => {
  const site = await serveFiles(SHED);
  await site.http.get("/places/").expect(404);
  const report = await site.change({
    "inkhook.toml": 'taxonomies = ["places"]',
    "pages/a.md": "[a](/places/garden/) [b](/places/) [c](/series/the-shed/feed.xml) [d](/places/moon/)",
  });
  expect(report.match(/warning.*/g)).toEqual([expect.stringContaining("/places/moon/ is broken")]);
  expect(await site.text("/places/")).toMatch(/href="\/places\/garden\/">Garden <small>2.*Town/s);
  expect(await listed(site, "/places/garden/")).toEqual(["Walls", "Floor"]);
  expect(titlesInFeed(await site.text("/places/town/feed.xml"))).toEqual(["Floor"]);
  expect(mainOf(await site.text("/2021/03/01/floor/"))).toContain('href="/places/town/"');
  expect(await site.change({ "posts/floor.md": onDay(1, "Floor", "places: Moon") })).not.toContain("warning");
  expect(site.publisher.editions.problems(0)).toEqual([]);
});

const INTRODUCTIONS = {
  "series/The shed/_index.md": post("title: Building a shed", "How it went."),
  "tags/wood/_index.md": "All about wood.",
  "authors/first-writer.md": "Who this is.",
  "series/_index.md": "Longer stories.",
};

test("an _index file or a page at a list's address introduces it", async () => {
  const site = await serveFiles({ ...SHED, ...INTRODUCTIONS });
  expect(site.report).not.toMatch(/warning|error/);
  expect(await site.text("/series/the-shed/")).toMatch(/Building a shed<\/h1>.*How it went.*Floor/s);
  expect(await site.text("/tags/wood/")).toMatch(/All about wood.*Floor/s);
  expect(await site.text("/authors/first-writer/")).toMatch(/Who this is.*Walls/s);
  expect(await site.text("/series/")).toMatch(/Longer stories.*the-shed\/">Building a shed/s);
  expect(await site.text("/2021/03/02/walls/")).toContain(">Building a shed<");
});

test("an upgrade publishes no _index file and changes no page, until the settings ask for it", async () => {
  const site = await serveFiles(SHED);
  publishedBy02(site);
  const report = await site.change(INTRODUCTIONS);
  expect(report).toMatch(/_index.md:1: warning: .*set rules = "0.3".*\(3 files\)/);
  expect(await site.text("/tags/wood/")).not.toContain("All about wood");
  expect(await listed(site, "/authors/first-writer/")).toEqual([]);
  await site.change({ "inkhook.toml": 'rules = "0.3"' });
  expect(await site.text("/tags/wood/")).toContain("All about wood");
  expect(await listed(site, "/authors/first-writer/")).toEqual(["Walls", "Floor"]);
});

test.each([
  ["a post", { "posts/mine.md": onDay(9, "Mine", "permalink: /series/the-shed/") }, 200],
  ["a post without the last slash", { "posts/mine.md": onDay(9, "Mine", "permalink: /series/the-shed") }, 301],
  ["an alias", { "posts/mine.md": onDay(9, "Mine", "aliases: [/series/the-shed/]") }, 301],
  ["a file", { "public/series/the-shed/index.html": "<h1>Mine</h1>" }, 200],
  ["a custom route", { "views/routes/series/the-shed.njk": "<h1>Mine</h1>" }, 200],
  ["a redirect", { "pages/mine.md": "# Mine", "inkhook.toml": '[redirects]\n"/series/the-shed/" = "/mine/"' }, 301],
])("a series gives way to %s at its address", async (_, files, status) => {
  const site = await serveFiles({ ...SHED, ...files });
  await site.http.get("/series/the-shed/").expect(status);
  expect((await site.http.get("/series/the-shed/").redirects(1)).text).toMatch(/<h1[^>]*>Mine/);
});

test.each([
  ["series", "The shed: a story, in parts!", "the-shed-a-story-in-parts"],
  ["series", "Learning C++", "learning-c++"],
  ["series", "…?", "…"],
  ["series", "..", "dotdot"],
  ["authors", "A. N. O'Ther", "a-n-other"],
  ["authors", "writer@example.org", "writer"],
  ["places", "St. Ives", "st.-ives"],
])("the slug in %s of %j is %j", (taxonomy, name, slug) => {
  expect(termSlug(taxonomy, name)).toBe(slug);
});

test("a term's name stays text", async () => {
  const site = await serveFiles({ "posts/a.md": onDay(1, "A", 'series: "<b>C# & x</b>"') });
  const [, url] = /href="(\/series\/[^"]+)"/.exec(await site.text("/2021/03/01/a/"));
  for (const path of ["/2021/03/01/a/", url, `${url}feed.xml`, "/series/"])
    expect(await site.text(path)).toMatch(/^(?!.*<b>).*&lt;b&gt;C# &amp; x/s);
});

test("a term's introduction is public only while the term has a public entry", async () => {
  const site = await serveFiles({
    ...SHED,
    "series/the-secret/_index.md": "Coming soon.",
    "series/the-shde/_index.md": "A typo.",
    "series/next/_index.md": "Next year.",
    "posts/next.md": onDay(9, "Next", "series: Next\ndraft: true"),
  });
  expect(site.report.match(/.*warning.*/g)).toEqual([expect.stringContaining('no entry has "the-shde" in `series`')]);
  for (const slug of ["the-secret", "the-shde", "next"]) await site.http.get(`/series/${slug}/`).expect(404);
  await site.change({ "posts/next.md": onDay(9, "Next", "series: Next") });
  expect(await site.text("/series/next/")).toContain("Next year.");
});

test("a push says when a list's feed ends, and its advice redirects the feed", async () => {
  const site = await serveFiles({ "posts/a.md": onDay(1, "A", "series: Old"), "inkhook.toml": "[sections.notes]" });
  expect(await site.change({ "posts/a.md": onDay(2, "A", "series: Old") })).not.toContain("no longer");
  const report = await site.change({ "posts/a.md": onDay(2, "A", "series: New"), "inkhook.toml": "" });
  expect(report.match(/(?<=The list )\S+/g)).toEqual(["/notes/", "/series/old/"]);
  await site.change({ "inkhook.toml": '[redirects]\n"/series/old/*" = "/series/new/:splat"' });
  await site.http.get("/series/old/feed.xml").expect(301).expect("Location", "/series/new/feed.xml");
});
