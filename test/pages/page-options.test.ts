import { expect, test } from "vitest";
import { post, recording } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { mainOf, onDay, publishedBy02, titlesInFeed } from "../helpers/lists.js";

test("canonical_url and noindex reach the page and the sitemap, and leave the lists alone", async () => {
  const site = await serveFiles(
    {
      "posts/copy.md": onDay(1, "Copy", "canonical_url: https://other.example/a?b=1&c=2"),
      "posts/local.md": onDay(2, "Local", "canonicalURL: /2021/03/04/self/"),
      "posts/shy.md": onDay(3, "Shy", "noindex: true"),
      "posts/self.md": onDay(4, "Self", "canonical_url: https://example.org/blog/2021/03/04/self/"),
    },
    { url: "https://example.org/blog" },
  );
  expect(await site.text("/2021/03/01/copy/")).toContain('rel="canonical" href="https://other.example/a?b=1&amp;c=2"');
  expect(await site.text("/2021/03/02/local/")).toContain(
    'rel="canonical" href="https://example.org/blog/2021/03/04/self/"',
  );
  expect(await site.text("/2021/03/03/shy/")).toContain('<meta name="robots" content="noindex">');
  expect((await site.text("/sitemap.xml")).match(/\/2021\/03\/\d\d\/\w+/g)).toEqual(["/2021/03/04/self"]);
  expect(titlesInFeed(await site.text("/feed.xml"))).toHaveLength(4);
});

test("a link post leads to its link in lists and feeds, and keeps its own address there", async () => {
  const site = await serveFiles({ "posts/a.md": onDay(1, "A", "link: https://www.other.example/x") });
  expect(await site.text("/")).toMatch(/href="https:\/\/www.other.example\/x">A<.*>other.example</s);
  const [item] = JSON.parse(await site.text("/feed.json")).items;
  expect(item).toMatchObject({ url: `${site.url}/2021/03/01/a/`, external_url: "https://www.other.example/x" });
  expect(item.content_html).toContain('<a href="https://www.other.example/x">');
  expect(await site.text("/atom.xml")).toContain('<link href="https://www.other.example/x" rel="related"/>');
});

test.each([
  ["link: javascript:alert(1)", "is ignored; write a whole URL"],
  ["canonical_url: other.example/a", "is ignored; write a whole URL"],
  ["pinned: maybe", "is neither true nor false"],
  ["noindex: [robots]", "is neither true nor false"],
  ["draft: true\nshare: friends", "is neither true nor false"],
  ["pined: true", "did you mean `pinned`?"],
  ["link: https://www.example.org/2021/a/", undefined],
  ["link: https://former.example/blog/2021/03/01/a/", undefined],
  ["link: https://former.example/?p=1\nwordpress_id: 1", undefined],
  ["share: [mastodon]", undefined],
])("%j has no effect", async (lines, message) => {
  const { entry, warnings } = await read({
    "posts/a.md": onDay(1, "A", lines),
    "inkhook.toml": 'url = "https://example.org"',
  });
  expect(warnings).toEqual(message ? [expect.stringContaining(message)] : []);
  expect([entry.link, entry.canonical, entry.pinned, entry.noindex, entry.isShared].filter(Boolean)).toEqual([]);
});

const hrefsIn = (html) =>
  [.../e-content">(.*?)<\/div>/s.exec(html)[1].matchAll(/href="([^"]*)/g)].map(([, url]) => url);

test("a link from a translation leads to the same language, as soon as that is public", async () => {
  const links = "[1](b.md) [2](/2021/03/02/b/) [3](@/b.md) [4](a.md) [5](b.md#english) [6](b.md#both)";
  const site = await serveFiles({
    "posts/a.md": onDay(1, "A", "", "[b](b.md)"),
    "posts/a.de.md": post("title: Ah", links),
    "posts/b.md": onDay(2, "B", "", "Text.\n\n## English\n\n## Both"),
    "de/posts/b.md": post("title: Be\ndraft: true"),
  });
  const [a, b, german] = ["/2021/03/01/a/", "/2021/03/02/b/", "/de/2021/03/02/be/"];
  expect(hrefsIn(await site.text(`/de${a}`))).toEqual([b, b, b, a, `${b}#english`, `${b}#both`]);
  expect(
    mainOf(await site.text(b))
      .match(/Linked from.*?<\/ul>/s)[0]
      .match(/>Ah?</g),
    "listed once",
  ).toEqual([">A<"]);
  expect(await site.text(a), "a translation is no backlink").not.toContain("Linked from");

  await site.change({ "de/posts/b.md": post("title: Be\nslug: be", "Text.\n\n## Beide {#both}") });
  expect(hrefsIn(await site.text(`/de${a}`))).toEqual([german, german, german, a, `${b}#english`, `${german}#both`]);
  expect(hrefsIn(await site.text(a))).toEqual([b]);
});

test("the introduction of a list is no backlink", async () => {
  const site = await serveFiles({ "index.md": "See [now](pages/now.md).", "pages/now.md": post("title: Now") });
  expect(await site.text("/now/")).not.toContain("Linked from");
});

test("the site's title and description can be translated", async () => {
  const site = await serveFiles({
    "inkhook.toml":
      'title = "Tea"\ndescription = "On tea."\n[translations.de]\ntitle = "Tee"\ndescription = "Über Tee."',
    "posts/a.md": onDay(1, "A"),
    "posts/a.de.md": post("title: Ah"),
  });
  expect(await site.text("/de/")).toMatch(/<title>Tee<\/title>.*content="Über Tee."/s);
  expect(await site.text("/de/2021/03/01/a/")).toContain("<title>Ah · Tee</title>");
  expect(JSON.parse(await site.text("/de/feed.json"))).toMatchObject({ title: "Tee", description: "Über Tee." });
  expect(JSON.parse(await site.text("/feed.json"))).toMatchObject({ title: "Tea", description: "On tea." });
});

test("an episode is a translation once its show has one, and then has its own page and feed", async () => {
  const site = await serveFiles({
    "podcasts/talk/index.md": post("title: Talk"),
    "podcasts/talk/e.md": onDay(1, "Racks", "audio: e.wav"),
    "podcasts/talk/e.de.md": onDay(1, "Regale", "audio: e.de.wav"),
    "podcasts/talk/secret.md": onDay(2, "Secret", "audio: e.wav\ndraft: true"),
    "podcasts/talk/e.wav": recording(1),
    "podcasts/talk/e.de.wav": recording(2),
  });
  expect(site.report).toMatch(/e.de.md:1: warning: .*add podcasts\/talk\/index.de.md/);
  await site.http.get("/podcasts/talk/e.de/").expect(200);

  await site.change({
    "podcasts/talk/index.de.md": post("title: Gespräch"),
    "podcasts/talk/secret.de.md": post("title: Geheim\naudio: e.de.wav"),
  });
  await site.http.get("/podcasts/talk/e.de/").expect(301).expect("Location", "/de/podcasts/talk/e/");
  expect(titlesInFeed(await site.text("/podcasts/talk/feed.xml"))).toEqual(["Racks"]);
  const feed = await site.text("/de/podcasts/talk/feed.xml");
  expect([titlesInFeed(feed), /<language>(.*?)</.exec(feed)[1]]).toEqual([["Regale"], "de"]);
  expect(await site.text("/de/podcasts/talk/e/")).toMatch(/hreflang="en".*href="\/de\/podcasts\/talk\/"/s);
  expect(mainOf(await site.text("/de/podcasts/"))).toMatch(/^(?!.*>Talk<).*>Gespräch</s);
});

test("a link post's link reaches the fediverse", async () => {
  const site = await serveFiles({
    "inkhook.toml": '[fediverse]\nhandle = "blog"',
    "posts/a.md": onDay(1, "A", "link: https://other.example/x"),
  });
  const { text } = await site.http
    .get("/2021/03/01/a/")
    .set("Accept", "application/activity+json")
    .redirects(1)
    .buffer(true);
  expect(JSON.parse(text).content).toContain('<a href="https://other.example/x">');
});

test("a translation has its original's authors, link, noindex and pin, unless it has its own", async () => {
  const { entries } = await read({
    "posts/a.md": onDay(1, "A", "authors: [One, Two]\nlink: https://other.example/\nnoindex: true\npinned: true"),
    "posts/a.de.md": post("title: De"),
    "posts/a.fr.md": post("title: Fr\nauthor: Three\npinned: false"),
  });
  const [german, french] = ["de", "fr"].map((code) => entries.find(({ language }) => language === code));
  expect(german).toMatchObject({
    authors: ["One", "Two"],
    link: "https://other.example/",
    noindex: true,
    pinned: true,
  });
  expect([french.authors, french.pinned]).toEqual([["Three"], undefined]);
});

test("an older site's episodes stay in their feed until its settings ask for translated shows", async () => {
  const site = await serveFiles({ "inkhook.toml": 'languages = ["de"]' });
  publishedBy02(site);
  const report = await site.change({
    "podcasts/talk/index.md": post("title: Talk"),
    "podcasts/talk/index.de.md": onDay(1, "Gespräch", "audio: e.wav"),
    "podcasts/talk/e.de.md": onDay(2, "Regale", "audio: e.wav"),
    "podcasts/talk/e.wav": recording(1),
  });
  expect(report).toContain('to make it a translation, set rules = "0.3"');
  expect(titlesInFeed(await site.text("/podcasts/talk/feed.xml"))).toEqual(["Regale", "Gespräch"]);
});
