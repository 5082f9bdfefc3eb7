import { parseAtomFeed, parseRssFeed } from "feedsmith";
import { expect, test } from "vitest";
import { showGuid } from "../../src/feeds/podcast.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { sampleBlog } from "../helpers/sample-blog.js";

const SITE = { url: "https://example.org" };

test("all formats hold the same entries, in full, with absolute URLs", async () => {
  const extra = post(
    "title: Links",
    '[a](#x) [b](gone) [c](//example.net/) <img srcset="/a.png 1x, b.png 2x"> <video poster="/p.png"></video>',
  );
  const site = await serveFiles({ ...(await sampleBlog()), "posts/2020-01-01-links.md": extra }, SITE);
  const [rssText, atomText] = [await site.text("/feed.xml"), await site.text("/atom.xml")];
  const { items } = JSON.parse(await site.text("/feed.json"));
  expect(items.map(({ title }) => title?.slice(0, 7))).toEqual([undefined, "A photo", "A title", "What a ", "Links"]);
  expect(parseRssFeed(rssText).items.map(({ guid }) => guid.value)).toEqual(items.map(({ id }) => id));
  expect(parseAtomFeed(atomText).entries.map(({ id }) => id)).toEqual(items.map(({ id }) => id));
  expect(rssText + atomText).not.toContain("\x07");
  expect(items[2].content_html).toContain("Mind this.");

  const html = items.map((item) => item.content_html).join("");
  const urls = [...html.matchAll(/ (?:href|src|srcset|poster)="([^"]*)"/g)].flatMap(([, value]) => value.split(", "));
  expect(urls.length).toBeGreaterThan(15);
  expect(urls.filter((url) => !url.startsWith("https://"))).toEqual([]);
  expect(parseRssFeed(await site.text("/tags/c%23/feed.xml")).items).toHaveLength(1);
});

test("bytes and ETag change only with the feed's content", async () => {
  const site = await serveFiles({ "posts/2020-01-02-a.md": "One" }, SITE);
  for (const path of ["/feed.xml", "/atom.xml", "/feed.json"]) {
    const { headers } = await site.http.get(path);
    await site.http.get(path).set("If-Modified-Since", headers["last-modified"]).expect(304);
    await site.change({ "pages/about.md": path, "drafts/b.md": path });
    await site.http.get(path).set("If-None-Match", headers.etag).expect(304);
    await site.change({ "posts/2020-01-02-a.md": path });
    await site.http.get(path).set("If-None-Match", headers.etag).expect(200);
    await site.http.get(path).set("If-Modified-Since", headers["last-modified"]).expect(200);
  }
});

test('guid = "url" keeps the first URL through a new slug and a new domain, and an own guid wins', async () => {
  const settings = (url) => `url = "${url}"\n[feed]\nguid = "url"`;
  const site = await serveFiles({
    "posts/2020-01-02-a.md": "A",
    "posts/2020-01-01-b.md": post("guid: tag:example.org,2020:b"),
    "inkhook.toml": settings("http://old.example"),
  });
  await site.change({ "posts/2020-01-02-a.md": post("slug: new"), "inkhook.toml": settings("https://new.example") });
  expect(JSON.parse(await site.text("/feed.json")).items).toMatchObject([
    { id: "http://old.example/2020/01/02/a/", url: "https://new.example/2020/01/02/new/" },
    { id: "tag:example.org,2020:b" },
  ]);
});

test("a show's feed has what Apple Podcasts and Podcasting 2.0 ask for", async () => {
  const files = {
    ...(await sampleBlog()),
    "podcasts/talk/two.md": post(
      "title: Two\ndate: 2021-06-01\naudio: https://cdn.example/2.mp3\nlength: 1234\nduration: 1:02:03",
    ),
  };
  const site = await serveFiles(files, SITE);
  const base = "https://example.org/podcasts/talk";
  expect(parseRssFeed(await site.text("/podcasts/talk/feed.xml"))).toMatchObject({
    title: "Small talk",
    description: "About small servers.",
    language: "en",
    itunes: {
      image: `${base}/cover.png`,
      categories: [{ text: "Technology" }],
      explicit: false,
      owner: { email: "me@example.org" },
    },
    podcast: { guid: showGuid(`${base}/feed.xml`), locked: { value: false } },
    items: [
      {
        enclosures: [{ url: "https://cdn.example/2.mp3", length: 1234, type: "audio/mpeg" }],
        itunes: { duration: 3723 },
      },
      {
        enclosures: [
          {
            url: `${base}/one.wav`,
            length: files["podcasts/talk/one.wav"].length,
            type: expect.stringMatching(/^audio\/wav/),
          },
        ],
        itunes: { duration: 65, episode: 1 },
        podcast: { transcripts: [{ url: `${base}/one.vtt`, type: "text/vtt" }], chapters: { url: `${base}/one.json` } },
      },
    ],
  });
  expect(await site.text("/podcasts/talk/feed.xml")).toContain("<itunes:explicit>false</itunes:explicit>");
  expect(await site.text("/feed.xml")).not.toContain("The first");
});

test("a show's guid is the one in the namespace's own example", () => {
  expect(showGuid("https://podnews.net/rss")).toBe("9b024349-ccf0-5f69-a609-6b82873eab3c");
});

test("what a show or an episode lacks is reported", async () => {
  const { errors, warnings } = await read({
    "podcasts/a/index.md": post("title: A"),
    "podcasts/a/1.md": post("title: One"),
    "podcasts/a/2.md": post("title: Two\naudio: https://cdn.example/2.mp3"),
    "podcasts/a/3.md": post("title: Three\naudio: gone.mp3"),
    "podcasts/b/1.md": post("title: One\naudio: https://cdn.example/2.mp3\nlength: 1"),
  });
  expect(warnings.sort()).toEqual([/no artwork/, /no category/].map((pattern) => expect.stringMatching(pattern)));
  expect(errors.sort()).toEqual(
    [/no audio/, /size in bytes/, /gone\.mp3 is missing/, /no show/].map((pattern) => expect.stringMatching(pattern)),
  );
});
