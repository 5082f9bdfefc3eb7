import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { sampleBlog } from "../helpers/sample-blog.js";

test("every list and kind of page shows its entries inside <main>", async () => {
  const site = await serveFiles(await sampleBlog());
  expect(site.report.match(/(?:error|warning): .*/g)).toEqual([expect.stringMatching(/Apple Podcasts.*/)]);
  for (const [path, text] of [
    ["/", "Just a thought, with no title."],
    ["/", 'href="/2021/03/05/wide/#more"'],
    ["/page/2/", "What a post can hold"],
    ["/archive/", 'href="/2021/"'],
    ["/2021/", 'href="/2021/03/"'],
    ["/2021/04/", "A photo &amp; a &lt;tag&gt;"],
    ["/tags/", 'href="/tags/c%23/"'],
    ...["c", "c%23", "c++", "c%2B%2B"].map((tag) => [`/tags/${tag}/`, "/2021/03/05/wide/"]),
    ["/projects/", "A thing that runs."],
    ["/projects/engine/", 'href="https://example.org/engine"'],
    ["/about/", "Who writes this."],
    ["/2021/03/04/formatting/", "Linked from"],
    ["/2021/03/05/wide/", 'rel="prev" href="/2021/03/04/formatting/"'],
    ["/2021/03/05/wide/", 'href="mailto:me@example.org?subject=Re%3A%20A%20title'],
    ["/podcasts/", "Small talk"],
    ["/podcasts/talk/", 'href="/podcasts/talk/feed.xml"'],
    ["/podcasts/talk/one/", '<audio controls preload="none" src="/podcasts/talk/one.wav">'],
  ]) {
    expect(/<main.*<\/main>/s.exec(await site.text(path))[0], path).toContain(text);
  }
  for (const path of ["/page/3/", "/1999/", "/2021/13/", "/tags/none/", "/%ff", "/%00", "/inkhook.toml"]) {
    await site.http.get(path).expect(404, /Page not found/);
  }
});

test("a post has its metadata, and loads nothing but its stylesheet", async () => {
  const site = await serveFiles(
    { "posts/2020-01-02-a.md": post('title: "</script><b>"') },
    { url: "https://example.org" },
  );
  const html = (await site.http.get("/2020/01/02/a/").set("Host", "evil.example")).text;
  expect(html).toContain('<link rel="canonical" href="https://example.org/2020/01/02/a/">');
  expect(html).toContain('<meta property="og:title" content="&lt;/script&gt;&lt;b&gt;">');
  expect(html).toContain('class="h-entry"');
  expect(html).not.toMatch(/evil|<b>|<script(?! type="application\/ld\+json")/);
  expect(JSON.parse(/ld\+json">(.*?)<\/script>/.exec(html)[1]).headline).toBe("</script><b>");
  await site.http
    .get(/href="(\/style\.\w+\.css)"/.exec(html)[1])
    .expect(200)
    .expect("Cache-Control", /immutable/);
  await site.http
    .get("/style.0000000000.css")
    .expect(200)
    .expect("Cache-Control", /max-age=0/);
});

test("other spellings and old addresses redirect in one hop", async () => {
  const site = await serveFiles({
    "posts/2020-01-02-a.md": post("tags: [Go]\naliases: [old/a.html]"),
    "inkhook.toml":
      'old_permalinks = ["/blog/:slug"]\n[feed]\naliases = ["/blog.rss"]\n[redirects]\n"/x" = "/y/"\n"/y/" = "/old/a.html#top"\n"/out" = "https://example.org/é"',
  });
  for (const [from, to] of [
    ...["/2020/01/02/a", "/2020/1/2/a/", "/2020/1/2/a", "/2020/01/02/A/", "/old/a.html", "/blog/a"].map((path) => [
      path,
      "/2020/01/02/a/",
    ]),
    ...["/rss.xml", "/index.xml", "/news.rss", "/feed/", "/feed.xml/", "/blog.rss"].map((path) => [path, "/feed.xml"]),
    ["/2020/1", "/2020/01/"],
    ["/archive", "/archive/"],
    ["/page/1/", "/"],
    ["/tags/Go", "/tags/go/"],
    ["/search/?q=a", "/search?q=a"],
    ["/x", "/2020/01/02/a/#top"],
    ["/out", "https://example.org/%C3%A9"],
    ["//archive/", "/archive/"],
  ]) {
    await site.http.get(from).expect(301).expect("Location", to);
  }
});

test("a deleted post is gone, and one made a draft is merely not found", async () => {
  const site = await serveFiles({ "posts/2020-01-02-a.md": "A", "posts/2020-01-02-b.md": "B" });
  await site.change({ "posts/2020-01-02-a.md": null, "posts/2020-01-02-b.md": post("draft: true") });
  await site.http.get("/2020/01/02/a/").expect(410, /was removed/);
  await site.http.get("/2020/01/02/b/").expect(404);
});

const EVERYWHERE = [
  "/",
  "/archive/",
  "/tags/",
  "/2020/01/02/open/",
  "/feed.xml",
  "/atom.xml",
  "/feed.json",
  "/sitemap.xml",
  "/search?q=hush",
];
const hidden = (front) => ({
  "posts/2020-01-02-open.md": "Open",
  "posts/secret/index.md": post(
    `title: Secret\ntags: [secret]\naliases: [/alias/]\n${front}`,
    "hush [o](../2020-01-02-open.md) [f](plan.txt)",
  ),
  "posts/secret/plan.txt": "plan",
});
async function expectHidden(site, url) {
  for (const path of EVERYWHERE) expect(await site.text(path), path).not.toMatch(/secret/i);
  for (const path of [
    url,
    `${url}plan.txt`,
    "/posts/secret/plan.txt",
    "/posts/secret/index.md",
    "/tags/secret/",
    "/tags/secret/feed.xml",
    "/alias/",
  ]) {
    await site.http.get(path).expect(404);
  }
}

test("a draft and its files appear nowhere", async () => {
  await expectHidden(await serveFiles(hidden("date: 2020-05-05\ndraft: true")), "/2020/05/05/secret/");
});

test("an entry scheduled months ahead appears everywhere at its time, by itself", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.parse("2030-01-01T00:00Z") });
  onTestFinished(() => vi.useRealTimers());
  const site = await serveFiles(hidden("date: 2030-07-01 09:00"));
  expect(site.report).toContain("/2030/07/01/secret/ appears at 2030-07-01T09:00:00Z");
  vi.setSystemTime(Date.parse("2030-07-01T08:59:59Z"));
  await expectHidden(site, "/2030/07/01/secret/");
  const before = await site.http.get("/feed.xml");

  vi.setSystemTime(Date.parse("2030-07-01T09:00Z"));
  for (const path of EVERYWHERE) expect(await site.text(path), path).toMatch(/secret/i);
  expect(await site.text("/2030/07/01/secret/plan.txt")).toBe("plan");
  await site.http.get("/feed.xml").set("If-Modified-Since", before.headers["last-modified"]).expect(200);
});

test("only public and referenced files are served", async () => {
  const site = await serveFiles({
    "posts/2020-01-02-a.md": "[a](../docs/a.pdf) [e](../.env) [l](link.txt)",
    ...Object.fromEntries(
      [
        "docs/a.pdf",
        "docs/b.pdf",
        ".env",
        "static/s.txt",
        "public/.secret",
        "public/p/index.html",
        "public/.well-known/id",
        "img/i.gif",
      ].map((name) => [name, name]),
    ),
  });
  symlinkSync(join(site.folder, ".env"), join(site.folder, "static/link.txt"));
  expect(await site.change({})).toContain("static/link.txt:1: warning: this is a symlink");
  for (const path of ["/docs/a.pdf", "/s.txt", "/p/", "/.well-known/id", "/img/i.gif"])
    await site.http.get(path).expect(200);
  for (const path of ["/docs/b.pdf", "/.env", "/.secret", "/link.txt", "/img/%2e%2e%2f.env"])
    await site.http.get(path).expect(404);
  await site.change({ "posts/2020-01-02-a.md": "No link" });
  await site.http.get("/docs/a.pdf").expect(404);
});

test("the author's views, files, words, menu and language apply, and render no Markdown anew", async () => {
  const site = await serveFiles({
    "inkhook.toml": 'language = "de"',
    "posts/2020-03-02-a.md": post("title: A\nmood: <calm>"),
    "pages/now.md": "# Now",
    "archive.md": "# All\n\nEverything.",
  });
  const rendered = site.publisher.work().rendered;
  await site.change({
    "views/partials/comments.njk": "<p>Mood: {{ entry.meta.mood }} {{ site.extra.x }}</p>",
    "public/style.css": "body{}",
    "inkhook.toml":
      'language = "de"\npermalink = "/:slug/"\nmenu = ["/now/", "/archive/", { title = "Code", url = "https://example.org" }]\n[words]\narchive = "Archiv"\n[extra]\nx = 7',
  });
  const html = await site.text("/a/");
  expect(html).toContain("Mood: &lt;calm&gt; 7");
  expect(html).toContain("2. März 2020");
  expect(html).toMatch(/"\/now\/">Now<\/a>\s*<a href="\/archive\/">Archiv<\/a>\s*<a href="https:\/\/example.org">Code/);
  expect(await site.text(/href="(\/style[^"]+)"/.exec(html)[1])).toBe("body{}");
  expect(await site.text("/archive/")).toMatch(/<h1>All<\/h1>.*Everything.*href="\/a\/"/s);
  expect(site.publisher.work().rendered).toBe(rendered);
});

test("under a sub-path every link stays inside it", async () => {
  const files = { ...(await sampleBlog()), "pages/links.md": "[a](/about/) [b](/blog/about/)" };
  const site = await serveFiles(files, { url: "https://example.org/blog" });
  const queue = new Set(["/blog/", "/blog/links/"]);
  for (const path of queue) {
    const { body } = await site.bytes(path).expect(200);
    for (const [, link] of body.toString().matchAll(/(?:href|src|action)="(\/[^"#]*)/g)) queue.add(link);
  }
  expect([...queue].filter((path) => !path.startsWith("/blog/"))).toEqual([]);
  expect(queue.size).toBeGreaterThan(25);
  await site.http.get("/blog/about").expect("Location", "/blog/about/");
  await site.http.get("/about/").expect(200);
  expect(await site.text("/blog/robots.txt")).toContain("Sitemap: https://example.org/blog/sitemap.xml");
});
