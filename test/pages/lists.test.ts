import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openContentDb } from "../../src/db/open.js";
import { openEditions } from "../../src/pages/edition.js";
import { feedsWith } from "../../src/pages/feeds/feed.js";
import { dated, HUGO_CONFIG } from "../helpers/engines/served.js";
import { post, recording, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { runningSite } from "../helpers/site.js";

const BLOG = {
  "posts/coffee.md": dated("Coffee", "tags: [food]", "Espresso."),
  "posts/coffee.de.md": dated("Kaffee", "tags: [food, bohnen]", "Espresso mit Sahne."),
  "de/posts/alt.md": post("title: Alt\ndate: 2019-01-02"),
};

const titlesInFeed = (xml) => [...xml.matchAll(/<item>\s*<title>([^<]*)/g)].map(([, title]) => title);
const titlesInPage = (html) => /<main.*<\/main>/s.exec(html)[0].match(/(?<=>)(?:Coffee|Kaffee|Alt|Racks)(?=<\/a>)/g);

test("each language has its own archive, periods, tags, tag feeds and search", async () => {
  const site = await serveFiles(BLOG);
  for (const [home, title] of Object.entries({ "/": "Coffee", "/de/": "Kaffee" })) {
    for (const path of ["2021/", "2021/03/", "tags/food/", "search?q=espresso"])
      expect(titlesInPage(await site.text(home + path)), home + path).toEqual([title]);
    expect(titlesInFeed(await site.text(`${home}tags/food/feed.xml`))).toEqual([title]);
    expect(await site.text(`/-/feeds${home}tags/food/`)).toContain(`${site.url}${home}tags/food/feed.xml`);
    expect(await site.text("/sitemap.xml")).toContain(`<loc>${site.url}${home}tags/food/</loc>`);
    expect(await site.text("/robots.txt")).toContain(`Disallow: ${home}search?`);
  }
  expect(titlesInPage(await site.text("/archive/"))).toEqual(["Coffee"]);
  expect(titlesInPage(await site.text("/de/archive/"))).toEqual(["Kaffee", "Alt"]);
  expect(await site.text("/de/tags/")).toMatch(/<html lang="de".*hreflang="en".*href="\/de\/tags\/bohnen\/"/s);
  expect(await site.text("/tags/")).not.toContain("bohnen");
});

test("a translation's links stay in its language, also under a sub-path", async () => {
  const site = await serveFiles(BLOG, { url: "https://example.org/blog" });
  const page = await site.text("/blog/de/2021/03/04/coffee/");
  for (const path of ["archive/", "tags/", "tags/food/", "search"]) expect(page).toContain(`href="/blog/de/${path}"`);
  const { text } = await site.http.get("/blog/de/nothing/").expect(404);
  expect(text).toMatch(/action="\/blog\/de\/search".*href="\/blog\/de\/archive\/"/s);
  expect(await site.change({ "pages/a.md": "[a](/de/archive/) [b](/de/tags/food/)" })).not.toContain("warning");
});

test("a search with no match in its own language looks in the others", async () => {
  const site = await serveFiles(BLOG);
  expect(titlesInPage(await site.text("/search?q=Sahne"))).toEqual(["Kaffee"]);
  expect(titlesInPage(await site.text("/search?q=espresso&page=2"))).toBe(null);
});

test.each([
  ["/tags/bohnen/", "/de/tags/bohnen/"],
  ["/tag/bohnen", "/de/tags/bohnen/"],
  ["/tags/bohnen/feed.xml", "/de/tags/bohnen/feed.xml"],
  ["/-/feeds/tags/bohnen/", "/-/feeds/de/tags/bohnen/"],
  ["/2019/01/", "/de/2019/01/"],
  ["/category/bohnen/feed/", "/de/tags/bohnen/feed.xml"],
  ["/tags/bohnen/rss/", "/de/tags/bohnen/feed.xml"],
  ["/tag/bohnen/page/2/", "/de/tags/bohnen/"],
  ["/de/projects/", "/projects/"],
])("%s exists only in another language, and redirects to %s", async (from, to) => {
  await (await serveFiles(BLOG)).http.get(from).expect(301).expect("Location", to);
});

test("a language's lists displace no page", async () => {
  const site = await serveFiles({
    ...BLOG,
    "pages/archive.de.md": post("title: Früher", "Alles von früher."),
    "pages/own.de.md": post("title: Eigen\npermalink: /de/tags/food/", "Meine Seite."),
  });
  expect(await site.text("/de/archive/")).toMatch(/Alles von früher.*Kaffee/s);
  expect(await site.text("/de/tags/food/")).toContain("Meine Seite.");
});

test("a tag's feed has what its page lists, and the hub is told of exactly the feeds that have an entry", async () => {
  const site = await serveFiles({
    ...BLOG,
    "podcasts/talk/index.md": post("title: Talk"),
    "podcasts/talk/e.md": post("title: Racks\ndate: 2022-01-01\naudio: e.mp3\ntags: [food]"),
    "projects/undated.md": post("title: Undated\ntags: [food]"),
    "podcasts/talk/e.mp3": recording(1),
  });
  expect(titlesInPage(await site.text("/tags/food/"))).toEqual(["Racks", "Coffee"]);
  expect(titlesInFeed(await site.text("/tags/food/feed.xml"))).toEqual(["Racks", "Coffee"]);

  const db = openContentDb(site.site.contentDb);
  const edition = openEditions(db, {}).live();
  const feedsOf = (path) => feedsWith(edition, edition.catalog.entryNear(path)).sort();
  expect(feedsOf("/podcasts/talk/e/")).toEqual(["/podcasts/talk/feed.xml", "/tags/food/feed.xml"]);
  expect(feedsOf("/de/2019/01/02/alt/")).toEqual(["/de/atom.xml", "/de/feed.json", "/de/feed.xml"]);
  db.close();
});

test("an export has each language's lists and feeds, and the redirects to them", async () => {
  const { site } = await runningSite(BLOG);
  const folder = tempFolder();
  expect((await site.cli("export", folder, "--url", "https://example.org")).status).toBe(0);
  const pages = [
    "de/archive",
    "de/tags",
    "de/tags/food",
    "de/2019/01",
    "-/feeds/de/tags/food",
    "tags/bohnen",
    "-/feeds/tags/bohnen",
    "de/projects",
  ];
  const files = [...pages.map((page) => `${page}/index.html`), "de/tags/food/feed.xml", "tags/bohnen/feed.xml"];
  expect(files.filter((file) => !existsSync(join(folder, file)))).toEqual([]);
  expect(existsSync(join(folder, "de/search"))).toBe(false);
});

test("another engine's overview of a language's categories leads to that language's tags", async () => {
  const languages = "\n[languages.en]\nweight = 1\n[languages.de]\nweight = 2";
  const site = await serveFiles({
    "config.toml": HUGO_CONFIG["config.toml"] + languages,
    "content/posts/a.md": dated("Coffee"),
    "content/posts/a.de.md": dated("Kaffee", "categories: [k]"),
  });
  await site.http.get("/de/categories/").expect(301).expect("Location", "/de/tags/");
});
