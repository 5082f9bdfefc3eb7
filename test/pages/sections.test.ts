import { expect, test } from "vitest";
import { allowedChannels } from "../../src/content/settings/features.js";
import { post, recording } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { linkedTitles, mainOf, onDay, titlesInFeed } from "../helpers/lists.js";

const TITLES = ["Essay", "Later essay", "Zinc", "Élan", "Part 10", "Part 2", "Episode"];
const NOTES = {
  "posts/essay.md": onDay(1, "Essay"),
  "posts/later.md": onDay(9, "Later essay"),
  "notes/zinc.md": onDay(2, "Zinc"),
  "notes/2021/elan.md": onDay(3, "Élan"),
  "notes/ten.md": onDay(4, "Part 10"),
  "notes/two.md": onDay(5, "Part 2"),
  "notes/_index.md": post("description: Short things.", "My short notes."),
};
const withSection = (lines = "", top = "") => ({ ...NOTES, "inkhook.toml": `${top}\n[sections.notes]\n${lines}` });
const listed = async (site, path) => linkedTitles(await site.text(path), TITLES);

test("a section has its list, introduction, feed, subscribe page, menu item and sitemap line", async () => {
  const site = await serveFiles(withSection('title = "Jottings"'), { url: "https://example.org/blog" });
  expect(site.report).not.toContain("warning");
  const page = await site.text("/blog/notes/");
  expect(linkedTitles(page, TITLES)).toEqual(["Part 2", "Part 10", "Élan", "Zinc"]);
  expect(page).toMatch(/content="Short things.".*Jottings<\/h1>.*My short notes\..*href="\/blog\/notes\/elan\/"/s);
  expect(await site.text("/blog/")).toContain('<a href="/blog/notes/">Jottings</a>');
  expect(titlesInFeed(await site.text("/blog/notes/feed.xml"))).toEqual(["Part 2", "Part 10", "Élan", "Zinc"]);
  expect(await site.text("/blog/-/feeds/notes/")).toContain("https://example.org/blog/notes/feed.xml");
  expect(await site.text("/blog/-/feeds/")).toMatch(/Sections.*Jottings.*\/blog\/notes\/feed.xml/s);
  expect((await site.text("/blog/sitemap.xml")).match(/<loc>[^<]*\/notes\/</g)).toHaveLength(1);
  expect(await listed(site, "/blog/")).toHaveLength(6);
  await site.http.get("/blog/notes").expect(301).expect("Location", "/blog/notes/");
});

test.each([
  ["oldest", ["Zinc", "Élan", "Part 10", "Part 2"]],
  ["title", ["Élan", "Part 2", "Part 10", "Zinc"]],
])("order = %s sorts the pages, and the feed still has the newest", async (order, titles) => {
  const site = await serveFiles(withSection(`order = "${order}"`, "per_page = 3\nfeed.limit = 2"));
  expect([...(await listed(site, "/notes/")), ...(await listed(site, "/notes/page/2/"))]).toEqual(titles);
  expect(titlesInFeed(await site.text("/notes/feed.xml"))).toEqual(["Part 2", "Part 10"]);
});

test("home = false keeps a section off the home page, the main feed and the newsletter, and nothing else", async () => {
  const site = await serveFiles(withSection("home = false"));
  expect(await listed(site, "/")).toEqual(["Later essay", "Essay"]);
  expect(titlesInFeed(await site.text("/feed.xml"))).toEqual(["Later essay", "Essay"]);
  expect(await listed(site, "/archive/")).toHaveLength(6);
  expect(await site.text("/2021/03/01/essay/"), "neighbours stay in their section").not.toContain("Zinc");
  expect(await site.text("/notes/zinc/")).not.toContain("Essay");

  const channelsOf = async (more) =>
    allowedChannels((await read({ "notes/a.md": onDay(1, "A", more), ...withSection("home = false") })).entry);
  expect(await channelsOf("")).toEqual(["fediverse", "webmention", "websub"]);
  expect(await channelsOf("announce: true")).toContain("newsletter");
});

test("making a folder a section redirects its posts and keeps their ids", async () => {
  const site = await serveFiles(NOTES);
  const ids = async () => JSON.parse(await site.text("/feed.json")).items.map(({ id }) => id);
  const before = await ids();
  await site.http.get("/notes/").expect(404);
  await site.change(withSection('permalink = "/n/:year/:slug/"'));
  await site.http.get("/2021/03/02/zinc/").expect(301).expect("Location", "/n/2021/zinc/");
  expect(await ids()).toEqual(before);
});

test("a section's drafts, undated notes and translations are where an author expects them", async () => {
  const { entries, warnings } = await read({
    "inkhook.toml": "[sections.Notes]",
    "notes/bare.md": "No front matter.",
    "notes/drafts/a.md": "A",
    "drafts/notes/b.md": "B",
    "de/notes/c.md": "C",
    "de/notes/_index.md": post("title: Notizen"),
    "notes/index.md": "Intro. [list](/notes/) [feed](/notes/feed.xml) [de](/de/notes/) [gone](/notes/gone/)",
  });
  expect(entries.map(({ url, kind, draft }) => `${url} ${kind}${draft ? " draft" : ""}`).sort()).toEqual([
    "/de/notes/ page",
    "/de/notes/c/ post",
    "/notes/ page",
    "/notes/a/ post draft",
    "/notes/b/ post draft",
    "/notes/bare/ post",
  ]);
  expect(warnings).toEqual([expect.stringContaining("/notes/gone/ is broken")]);
});

test("a translated section has its own list, title and feed", async () => {
  const site = await serveFiles({
    ...withSection('title = "Notes"'),
    "notes/zinc.de.md": post("title: Zink"),
    "notes/_index.de.md": post("title: Notizen", "Kurze Notizen."),
  });
  expect(await site.text("/de/notes/")).toMatch(/<nav.*href="\/de\/notes\/"[^>]*>Notizen<.*Kurze Notizen.*Zink/s);
  expect(titlesInFeed(await site.text("/de/notes/feed.xml"))).toEqual(["Zink"]);
});

test("episodes join the home page and the main feed only when the settings say so", async () => {
  const site = await serveFiles({
    "posts/essay.md": onDay(1, "Essay"),
    "podcasts/talk/index.md": post("title: Talk"),
    "podcasts/talk/e.md": onDay(2, "Episode", "audio: e.wav"),
    "podcasts/talk/e.wav": recording(1),
  });
  expect(await listed(site, "/")).toEqual(["Essay"]);
  await site.change({ "inkhook.toml": "[sections.podcasts]\nhome = true" });
  expect(await listed(site, "/")).toEqual(["Episode", "Essay"]);
  expect(titlesInFeed(await site.text("/feed.xml"))).toEqual(["Episode", "Essay"]);
  expect(mainOf(await site.text("/podcasts/"))).toContain("Talk");
});

test("pinned posts come first on the home page and in their section, once, and never in a feed", async () => {
  const site = await serveFiles({
    ...withSection("", "per_page = 4"),
    "posts/essay.md": onDay(1, "Essay", "pinned: true"),
    "notes/zinc.md": onDay(2, "Zinc", "pinned: yes"),
  });
  expect(await listed(site, "/")).toEqual(["Zinc", "Essay", "Later essay", "Part 2"]);
  expect(await listed(site, "/page/2/")).toEqual(["Part 10", "Élan"]);
  expect(await listed(site, "/notes/")).toEqual(["Zinc", "Part 2", "Part 10", "Élan"]);
  expect(titlesInFeed(await site.text("/feed.xml")).slice(-2)).toEqual(["Zinc", "Essay"]);
  await site.change({ "inkhook.toml": "per_page = 1\n[sections.notes]" });
  const pages = await Promise.all(["/", "/page/2/", "/page/3/"].map((path) => listed(site, path)));
  expect(pages.flat()).toEqual(["Zinc", "Essay", "Later essay"]);
});

test.each([
  ["[sections.tags]", 'inkhook.toml:1: `sections.tags` cannot use the name "tags", which is taken'],
  ['[sections."my notes"]', "use one word"],
  ['taxonomies = ["notes"]\n[sections.notes]', "inkhook.toml:2: `sections.notes` cannot use"],
  ['[sections.notes]\norder = "random"', 'inkhook.toml:2: `sections.notes.order` must be "newest"'],
  ["[sections.notes]\nhom = false", "did you mean `home`?"],
  ['sections = ["notes"]', "such as [sections.notes]"],
  ['[sections.podcasts]\norder = "title"', "has no effect on shows"],
  ['taxonomies = ["archive"]', "which is taken"],
  ['[translations.Deutsch]\ntitle = "T"', "must be a language tag"],
])("%j is refused", async (settings, message) => {
  expect((await read({ "inkhook.toml": settings })).errors).toEqual([expect.stringContaining(message)]);
});

test("a post at a section's address keeps it, and the push says so", async () => {
  const site = await serveFiles({
    ...withSection(),
    "notes/_index.md": null,
    "posts/essay.md": onDay(1, "Essay", "permalink: /notes/"),
  });
  expect(site.report).toContain(
    "inkhook.toml:2: warning: the list of this section is not shown, because posts/essay.md",
  );
  expect(await site.text("/notes/")).toMatch(/<h1[^>]*>Essay/);
});

test("a menu can name any list, and a list's other addresses redirect to it", async () => {
  const site = await serveFiles({
    ...withSection("", 'menu = ["/notes/", "/series/the-shed"]'),
    "posts/essay.md": onDay(1, "Essay", "series: The shed"),
    "posts/essay.de.md": post("title: Aufsatz"),
  });
  expect(site.report).not.toContain("warning");
  expect(await site.text("/de/")).toMatch(/<nav.*"\/notes\/">Notes<.*"\/series\/the-shed\/">The shed</s);
  await site.http.get("/de/notes/").expect(301).expect("Location", "/notes/");
  await site.http.get("/notes/feed/").expect(301).expect("Location", "/notes/feed.xml");
});
