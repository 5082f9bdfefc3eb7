import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { A, B, TWO_POSTS } from "../helpers/replies.js";
import { runningSite } from "../helpers/site.js";

const at = (url, oldUrls, more = "") => ({
  "inkhook.toml": `url = "${url}"\n${oldUrls ? `old_urls = ${JSON.stringify(oldUrls)}` : ""}\n${more}`,
});

/** Where a request leads, or its status if it is not redirected. */
async function ask({ http }, host, path, headers = {}) {
  const response = await http.get(path).set({ Host: host, ...headers });
  return response.status === 301 ? response.headers.location : response.status;
}

test("an old host redirects readers in one hop, and still answers programs", async () => {
  const oldUrls = ["https://Old.Example/notes/", "https://bücher.example", "http://port.example:8080"];
  const more = '[replies]\nwebmention = true\n[redirects]\n"/back/" = "https://old.example/notes/back/"';
  const site = await serveFiles({ ...TWO_POSTS, ...at("https://new.example/blog", oldUrls, more) });
  const home = "https://new.example/blog";
  for (const _ of ["rendered", "cached"]) expect(await ask(site, "new.example", `/blog${A}`)).toBe(200);
  for (const [host, path, expected] of [
    ["old.example", `/notes${A}?a=%20&b`, `${home}${A}?a=%20&b`],
    ["OLD.example.:443", "/notes", `${home}/`],
    ["old.example", A, home + A],
    ["old.example", "/notes/rss.xml?a", `${home}/feed.xml?a`],
    ["old.example", "/notes/paste/a.txt", `${home}/paste/a.txt`],
    ["old.example", "/notes/back/", 404],
    ["xn--bcher-kva.example", `/blog${A}`, `${home}/blog${A}`],
    ["xn--bcher-kva.example", "//other.example/", `${home}//other.example/`],
    ["port.example:8080", A, home + A],
    ["port.example", A, home + A],
    ["port.example:8081", A, 200],
    ["old.example", "/notes/-/health", 200],
    ["old.example", "/notes/-/git/info/refs?service=git-upload-pack", 401],
  ])
    expect(await ask(site, host, path), host + path).toBe(expected);

  const key = await site.key();
  const upload = await site.http.put("/notes/paste/a.txt").set({ Host: "old.example", Authorization: key }).send("a");
  expect(upload.text).toContain(`${home}/paste/`);
  const mention = { source: "https://other.example/", target: `https://old.example/notes${A}` };
  await site.http.post("/notes/-/webmention").set("Host", "old.example").type("form").send(mention).expect(202);
});

test("an address that shares the site's host never loops", async () => {
  const site = await serveFiles({ ...TWO_POSTS, "own.md": post("permalink: /blog/own/") });
  const proxied = { "X-Forwarded-For": "127.0.0.1" };
  for (const [url, old, host, path, expected, headers] of [
    ["https://a.example", "https://a.example/", "a.example", A, 200],
    ["https://a.example", "http://a.example", "a.example:80", A, 200],
    ["https://a.example", "https://a.example./", "a.example", A, 200],
    ["https://a.example", "https://a.example/blog", "a.example", `/blog${A}`, `https://a.example${A}`],
    ["https://a.example", "https://a.example/blog", "a.example", "/blog/own/", 200],
    ["https://a.example/blog", "https://a.example", "a.example", A, 200],
    ["https://a.example/b/c", "https://a.example/b", "a.example", `/b/c${A}`, 200],
    ["https://a.example/b/c", "https://a.example/b", "a.example", `/b${A}`, `https://a.example/b/c${A}`],
    ["https://a.example", "https://a.example:8443", "a.example:8443", A, `https://a.example${A}`],
    ["https://a.example:8443", "https://a.example", "a.example", A, 200, proxied],
    ["https://a.example", site.url, new URL(site.url).host, A, 200, proxied],
  ]) {
    await site.change(at(url, [old]));
    expect(await ask(site, host, path, headers), `${old} to ${url}`).toBe(expected);
  }

  const held = await serveFiles(TWO_POSTS, { url: "https://old.example" });
  expect(await held.change(at("https://new.example", ["https://old.example"]))).toContain("--url names it");
  expect(await ask(held, "old.example", A)).toBe(200);
});

test("through two moves, feeds keep every id and name their new address, and old links stay the blog's own", async () => {
  const byUrl = '[feed]\nguid = "url"';
  const site = await serveFiles({
    ...TWO_POSTS,
    ...at("https://a.example", undefined, byUrl),
    "posts/2020-01-04-c.md": post("title: C", `[b](https://a.example${B}?q#top) ![](https://a.example/posts/c.svg)`),
    "posts/c.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    "podcasts/talk/index.md": post("title: Talk"),
    "podcasts/talk/one.md": post("title: One\ndate: 2020-01-01\naudio: https://cdn.example/1.mp3\nlength: 9"),
  });
  const show = () => site.text("/podcasts/talk/feed.xml");
  const ids = async () => ((await site.text("/atom.xml")) + (await show())).match(/<(?:id|guid|podcast:guid)\b.*/g);
  const before = await ids();
  expect(before).toHaveLength(6);
  expect(await show()).not.toContain("new-feed-url");

  await site.change(at("https://a.example", ["https://www.a.example"], byUrl));
  expect(await ids()).toEqual(before);
  expect(await site.change(at("https://b.example", undefined, byUrl))).toContain('old_urls = ["https://a.example"]');
  await site.change(at("https://b.example", ["https://a.example"], byUrl));
  expect(await ids()).toEqual(before);
  const report = await site.change(at("https://c.example/x", ["https://b.example", "https://a.example"], byUrl));
  expect(report).not.toContain("old_urls");
  expect(await ids()).toEqual(before);
  expect(await show()).toContain("<itunes:new-feed-url>https://c.example/x/podcasts/talk/feed.xml<");
  expect(await site.text("/atom.xml")).toContain('href="https://c.example/x/atom.xml" rel="self"');
  expect(await site.text("/2020/01/04/c/")).toContain(`href="/x${B}?q#top"`);
  await site.http.get("/x/posts/c.svg").expect(200);

  await site.change(at("https://c.example/x", undefined, byUrl));
  expect(await ids()).toEqual(before);
});

test("a feed keeps its id when the site is moved by a restart alone", async () => {
  const [old, now] = ["https://old.example", "https://new.example"];
  const { site, server } = await runningSite({ "inkhook.toml": `old_urls = ["${old}"]` }, "--url", old);
  await server.stop();
  const moved = await site.serve("--url", now);
  const { text } = await moved.get("/atom.xml");
  expect(text).toContain(`<id>${old}/atom.xml</id>`);
  expect(text).toContain(`href="${now}/atom.xml"`);
});
