import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { sampleBlog } from "../helpers/sample-blog.js";

const ORIGIN = "https://example.org";
const addressesIn = (html) => [...html.matchAll(/"address">(.*?)</g)].map(([, url]) => url.replace(ORIGIN, ""));
const serve = async (more = {}) => serveFiles({ ...(await sampleBlog()), ...more }, { url: `${ORIGIN}/blog` });

test("each Feed or Subscribe link leads to a page with that feed's address, which gives a browser the feed", async () => {
  const site = await serve({ "de/posts/2020-01-02-a.md": "A" });
  for (const [path, word, feed] of [
    ["/blog/about/", "Feed", "/blog/feed.xml"],
    ["/blog/de/", "Feed", "/blog/de/feed.xml"],
    ["/blog/tags/c%23/", "Subscribe", "/blog/tags/c%23/feed.xml"],
    ["/blog/podcasts/talk/", "Subscribe", "/blog/podcasts/talk/feed.xml"],
  ]) {
    const [, link] = new RegExp(`href="([^"]+)">${word}<`).exec(await site.text(path));
    expect(addressesIn(await site.text(link))[0]).toBe(feed);
    expect(addressesIn(await site.text("/blog/-/feeds/"))).toContain(feed);
    await site.http.get(feed).set("Accept", "text/html").expect(200).expect("Content-Type", /rss/);
  }
  expect(await site.text("/blog/-/feeds/de/")).toContain("<h1>Abonnieren</h1>");
  expect(await site.text("/blog/-/feeds/")).toContain('content="noindex"');
  expect(await site.text("/blog/sitemap.xml")).not.toContain("/-/");
});

test("a show's page hands its feed to podcast apps", async () => {
  const html = await (await serve()).text("/blog/-/feeds/podcasts/talk/");
  expect(html).toContain('href="podcast://example.org/blog/podcasts/talk/feed.xml"');
  expect(html).toContain("add?url=https%3A%2F%2Fexample.org%2Fblog%2Fpodcasts%2Ftalk%2Ffeed.xml");
});

test("where there is no public feed there is no page", async () => {
  const site = await serve({
    "podcasts/secret/index.md": post("title: Secret\ndraft: true"),
    "posts/2020-01-02-a.md": post("tags: [secret]\ndraft: true"),
  });
  expect(await site.text("/blog/-/feeds/")).not.toMatch(/secret/i);
  for (const folder of ["podcasts/secret/", "tags/secret/", "about/", "fr/"])
    await site.http.get(`/blog/-/feeds/${folder}`).expect(404);
});
