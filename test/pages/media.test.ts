import sharp from "sharp";
import { expect, onTestFinished, test } from "vitest";
import { openContentDb } from "../../src/db/open.js";
import { noteDocument } from "../../src/followers/fediverse/note.js";
import { openEditions } from "../../src/pages/edition.js";
import { postMessage } from "../../src/pages/mail/messages.js";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { publishedBy02 } from "../helpers/lists.js";
import { phonePhoto, picture } from "../helpers/pictures.js";

const PAGE = "/2020/01/02/a/";
const BODY = '![A field](a.jpg "In May")\n![](phone.jpg)\n\n![The garden](clip.mp4)\n\nhttps://vimeo.com/1084537';
const FILES = {
  "posts/a.jpg": await picture(900, 600).jpeg().toBuffer(),
  "posts/phone.jpg": await phonePhoto(),
  "posts/icon.png": await picture(32, 32).png().toBuffer(),
  "posts/clip.mp4": "video",
};
const blog = (body, front = "") => ({ ...FILES, "posts/2020-01-02-a.md": post(`title: A\n${front}`, body) });
const largeIn = (html) =>
  [...html.matchAll(/(?:<a class="zoom"|cover-picture[^>]*>\s*<a) href="([^"]+)"/g)].map(([, url]) => url);

test("a photo opens large under a sub-path, and one with a location only as a copy", async () => {
  const site = await serveFiles(blog(BODY), { url: "https://example.org/blog" });
  const html = await site.text(`/blog${PAGE}`);
  const [plain, located] = largeIn(html);
  expect(plain).toBe("/blog/posts/a.jpg");
  const { width, exif } = await sharp((await site.bytes(located).expect(200)).body).metadata();
  expect([width, exif]).toEqual([1000, undefined]);
  await site.http.get("/blog/posts/phone.jpg").expect(404);
  await site.http.get("/blog/posts/clip.mp4").expect(200);
  expect(html).toContain('sizes="auto, ');
  expect(html).toMatch(/<figcaption>In May<\/figcaption>.*aria-label="Enlarge"/s);
});

test("icons and pictures that are already links do not open, but a cover does", async () => {
  const body =
    '![](icon.png)\n\n[![A](a.jpg)](/)\n\n<img src="a.jpg" width="20">\n\n<picture><img src="a.jpg"></picture>';
  const site = await serveFiles(blog(body, "image: phone.jpg"));
  expect(largeIn(await site.text(PAGE))).toEqual([expect.stringMatching(/^\/-\/img\/\w+-1200.webp$/)]);
  expect(largeIn(await site.text("/"))).toEqual([]);
});

test("only a page with media loads their styles, before the blog's own, and in an excerpt too", async () => {
  const site = await serveFiles({ ...blog(`${BODY}\n\n<!--more-->\n\nRest`), "public/style.css": "p{}" });
  for (const path of [PAGE, "/"]) {
    const html = await site.text(path);
    const [first, second] = [...html.matchAll(/rel="stylesheet" href="([^"]+)"/g)].map(([, url]) => url);
    expect([await site.text(first), await site.text(second)]).toEqual([expect.stringContaining(".gallery"), "p{}"]);
    expect(html).toMatch(/class="gallery".*<video.*<iframe/s);
  }
  expect(await site.text("/archive/")).not.toContain("/-/media/");
});

test("feeds, mail and the fediverse get pictures and plain links", async () => {
  const site = await serveFiles(blog(BODY), { url: "https://example.org" });
  const db = openContentDb(site.site.contentDb);
  onTestFinished(() => db.close());
  const edition = openEditions(db, { url: "https://example.org" }).live();
  const [entry] = edition.catalog.all();
  const feed = JSON.parse(await site.text("/feed.json")).items[0].content_html;
  const note = noteDocument(edition, entry);
  const mail = postMessage(edition, entry, "t").html;
  for (const html of [feed, mail, note.content]) {
    expect(html).toContain('<a href="https://vimeo.com/1084537">vimeo.com/1084537</a>');
    expect(html).toContain('<a href="https://example.org/posts/clip.mp4">The garden</a>');
    expect(html).toContain("In May");
    expect(html).not.toMatch(/<iframe|zoom|[\ufdd0\ufdd1]/);
  }
  expect([feed.match(/<img /g).length, mail.match(/<img /g).length, note.attachment.length]).toEqual([2, 2, 2]);
});

test("a shared draft's large pictures and recordings are under its secret address", async () => {
  const site = await serveFiles(blog(BODY, "draft: true\nshare: true"));
  const [address] = /\/-\/draft\/\w+\//.exec(site.report);
  const html = await site.text(address);
  const urls = [...largeIn(html), /<video[^>]* src="([^"]+)/.exec(html)[1]];
  expect(urls).toHaveLength(3);
  for (const url of urls) {
    await site.http.get(url).expect(200);
    await site.http.get(url.replace(address, "/")).expect(404);
  }
});

test("the labels are in the entry's language", async () => {
  const site = await serveFiles(blog(BODY, "lang: de"));
  expect(await site.text(PAGE)).toMatch(/Bild vergrößern.*Abspielen · Vimeo/s);
});

test("a picture in another case follows its file", async () => {
  const site = await serveFiles(blog("![](pot.jpg)"));
  await site.change({ "posts/Pot.JPG": FILES["posts/a.jpg"] });
  expect(await site.text(PAGE)).toContain('src="/posts/Pot.JPG"');
  await site.change({ "posts/Pot.JPG": null });
  await site.http.get("/posts/Pot.JPG").expect(404);
});

test("an older site is read as before until it asks for the rules of 0.3", async () => {
  const site = await serveFiles({});
  publishedBy02(site);
  const report = await site.change(blog(`${BODY}\n\n{{< youtube aqz-KE-bpKQ >}}\n\n![](A.jpg)`, "image: icon.png"));
  expect(await site.text(PAGE)).not.toMatch(/gallery|zoom|<video|<iframe|\/-\/media\//);
  expect(report).toContain("posts/a.jpg differs only in case");
  await site.change({ "inkhook.toml": 'rules = "0.3"' });
  expect(await site.text(PAGE)).toMatch(/gallery.*<video.*<iframe.*<iframe/s);
});
