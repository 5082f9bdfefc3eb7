import { readdirSync, rmSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

afterEach(() => vi.useRealTimers());

const postOn = (day, more = "", body = "Text.") => ({
  [`posts/p${day}.md`]: post(`title: Post ${day}\ndate: 2020-01-${day}\npermalink: /p${day}/\n${more}`, body),
});
const DAYS = [10, 11, 12, 13, 14, 15, 16, 17, 18, 19];
const BLOG = Object.assign({}, ...DAYS.map((day) => postOn(day, "tags: [tea]")));

async function serve(files = {}, options = {}) {
  const site = await serveFiles({ ...BLOG, ...files }, options);
  /** Requests every post, and returns the days of those that had to be rendered. */
  async function crawl() {
    const rendered = [];
    for (const day of DAYS) {
      const before = site.counts().storeHits;
      await site.text(`/p${day}/`);
      if (site.counts().storeHits === before) rendered.push(day);
    }
    return rendered;
  }
  await crawl();
  return { ...site, crawl };
}

test("a new post renders again only the pages that show it", async () => {
  const site = await serve();
  await site.change(postOn(20, "tags: [tea, new]", "[A link](/p12/)"));
  // The first gains a backlink, the second a related post, and the last a neighbour.
  expect(await site.crawl()).toEqual([12, 18, 19]);
  for (const day of [12, 18, 19]) expect(await site.text(`/p${day}/`)).toContain("Post 20");
  expect(readdirSync(site.site.cache).filter((name) => name.startsWith("pages"))).toEqual([]);
});

test.each([
  ["a setting", { "inkhook.toml": 'title = "Renamed"' }, "Renamed"],
  ["a template", { "views/partials/footer.njk": "A footer" }, "A footer"],
  ["a page for the menu", { "pages/about.md": "# About us" }, "About us"],
  ["a stylesheet", { "public/custom.css": "p {}" }, "/custom."],
  ["an icon", { "public/favicon.ico": "x" }, "/favicon.ico"],
])("%s reaches every stored page", async (_, files, text) => {
  const site = await serve();
  await site.change(files);
  expect(await site.crawl()).toEqual(DAYS);
  expect(await site.text("/p10/")).toContain(text);
});

test("a template's own query and an edited stylesheet are among a page's reads", async () => {
  const site = await serve({
    "views/partials/footer.njk": "Latest: {{ site.entries({ limit: 1 })[0].title }}",
    "public/custom.css": "p {}",
  });
  await site.change(postOn(20));
  const page = await site.text("/p10/");
  expect(page).toContain("Latest: Post 20");
  await site.change({ "public/custom.css": "b {}" });
  expect(await site.text("/p10/")).not.toContain(/\/custom\.\w+\.css/.exec(page)[0]);
});

test("a stored page gives way to an edit, a redirect, a draft and a deletion", async () => {
  const site = await serve();
  await site.change({
    ...postOn(10, "tags: [tea]", "Tint."),
    "posts/p12.md": BLOG["posts/p12.md"].replace("/p12/", "/moved/"),
    ...postOn(14, "draft: true"),
    "posts/p16.md": null,
  });
  expect(await site.text("/p10/")).toContain("Tint.");
  await site.http.get("/p12/").expect(301);
  await site.http.get("/p14/").expect(404);
  await site.http.get("/p16/").expect(410);
});

test("a stored page's link to a scheduled page works once that is public", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2030-01-01") });
  const site = await serve({
    "pages/about/later.md": post("title: Later\ndate: 2030-06-01\npermalink: /a/secret/", "Text."),
    ...postOn(10, "", "[Later](../pages/about/later.md)"),
  });
  expect(await site.text("/p10/")).not.toContain("/a/secret/");
  vi.setSystemTime(new Date("2030-06-02"));
  expect(await site.crawl()).toEqual([10]);
  expect(await site.text("/p10/")).toContain('href="/a/secret/"');
});

test.each(["gzip", "br", "identity"])(
  "a page stored as %s has its headers, and serves any client",
  async (encoding) => {
    const site = await serveFiles({ ...BLOG, "public/_headers": "/*\n X-Own: 1" });
    const get = async (accepted) => {
      const response = await fetch(`${site.url}/p10/`, { headers: { "accept-encoding": accepted } });
      return { ...Object.fromEntries(response.headers), date: "", text: await response.text() };
    };
    const first = await get(encoding);
    await site.change(postOn(20));
    expect(await get(encoding)).toEqual(first);
    expect([site.counts().storeHits, first["x-own"]]).toEqual([1, "1"]);
    for (const other of ["gzip", "br", "identity"]) expect((await get(other)).text).toBe(first.text);
  },
);

test("a page whose template failed is not used again", async () => {
  // The push checks templates under another address, so only the server meets this failure.
  const site = await serve({
    "views/partials/footer.njk": "{% if entry.title == 'Post 10' and '127.0.0.1' in site.url %}{{ no() }}{% endif %}",
  });
  await site.change(postOn(20));
  expect(await site.crawl()).toEqual([10, 19]);
  expect(site.logged).toHaveLength(2);
});

test("--max-cache limits the stored pages, and a missing cache/ only costs time", async () => {
  const small = await serve({}, { maxCache: 12_000 });
  await small.change(postOn(20));
  expect(await small.crawl()).toContain(10);

  const site = await serveFiles(BLOG);
  rmSync(site.site.cache, { recursive: true });
  const page = await site.text("/p10/");
  await site.change(postOn(20));
  expect([await site.text("/p10/"), site.counts().storeHits, site.logged]).toEqual([page, 0, []]);
});
