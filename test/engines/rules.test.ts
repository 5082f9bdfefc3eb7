import { expect, test } from "vitest";
import { dated, HUGO_CONFIG, idsAt, JEKYLL_CONFIG, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const urlsOf = async (files) =>
  (await read(files)).entries
    .filter(({ draft }) => !draft)
    .map(({ url }) => url)
    .sort();

test.each([
  ["hugo", { "hugo.json": '{"baseURL": "https://example.org"}', "content/a.md": "A" }],
  ["hugo", { "config/_default/config.yml": "title: A", "content/a.md": "A" }],
  ["zola", { "config.toml": 'base_url = "https://example.org"', "content/a.md": "A" }],
  ["jekyll", { "_config.yml": "source: source", "source/_posts/2021-01-01-a.md": "A" }],
  ["jekyll", { "_layouts/post.html": "", "_posts/2021-01-01-a.md": "A" }],
  ["jekyll", { "docs/_config.yml": "title: A", "docs/_posts/2021-01-01-a.md": "A", "lib/notes.md": "B" }],
  ["hexo", { "_config.yml": "title: A", "source/_posts/a.md": "A" }],
  ["pelican", { "pelicanconf.py": "" }],
  ["eleventy", { ".eleventy.js": "module.exports = () => {};" }],
  ["hugo", { "inkhook.toml": 'engine = "hugo"', "content/a.md": "A" }],
  [undefined, { ...HUGO_CONFIG, "inkhook.toml": 'engine = "none"', "content/a.md": "A" }],
  [undefined, { "_posts/2021-01-01-a.md": "A" }],
  [undefined, { "posts/a.md": "A", "old/_config.yml": "title: A", "_config.yml": "theme: minima" }],
])("%s is recognised in %j", async (engine, files) => {
  const { settings, errors } = await read(files);
  expect([settings.foreign?.engine, errors]).toEqual([engine, []]);
});

test("inkhook.toml overrides key by key, and the engine's address then redirects", async () => {
  const site = await serveFiles({
    ...HUGO_CONFIG,
    "inkhook.toml": 'permalink = "/:year/:slug/"\nexclude = ["content/posts/b.md"]\n[markdown]\nbreaks = true',
    "content/posts/a.md": dated("A", "", 'One\n"two"'),
    "content/posts/b.md": dated("B"),
    "content/posts/c.md": dated("C", "headless: true"),
  });
  expect(await statusesAt(site, ["/2021/a/", "/posts/a/", "/2021/b/", "/2021/c/"])).toEqual({
    "/2021/a/": 200,
    "/posts/a/": 301,
    "/2021/b/": 404,
    "/2021/c/": 404,
  });
  expect(await site.text("/2021/a/")).toMatch(/· Shed<.*One<br>\n“two”/s);
  expect(await idsAt(site, "/index.xml")).toEqual(["https://example.org/posts/a/"]);
  await site.change({ "inkhook.toml": '[feed]\nguid = "id"', "content/posts/b.md": null });
  expect(await idsAt(site, "/index.xml")).toEqual([expect.stringMatching(/^urn:uuid:/)]);
});

test("an engine's id outlasts a rename, a new domain and the engine, and is never given twice", async () => {
  const site = await serveFiles({ ...HUGO_CONFIG, "content/posts/now.md": dated("May") });
  const first = "https://example.org/posts/now/";
  await site.change({ "content/posts/may.md": dated("May"), "content/posts/now.md": null });
  await site.change({
    "content/posts/now.md": post("title: June\ndate: 2021-06-01"),
    "content/posts/new.md": post("title: July\ndate: 2021-07-01"),
  });
  const ids = await idsAt(site, "/index.xml");
  expect(ids).toEqual(["https://example.org/posts/new/", expect.stringMatching(/^urn:uuid:/), first]);
  await site.change({ "config.toml": 'baseURL = "https://new.example/"' });
  expect(await idsAt(site, "/index.xml")).toEqual(ids);
  await site.change({ "config.toml": null });
  expect(await idsAt(site, "/feed.xml")).toEqual(ids);
  await site.http.get("/posts/may/").expect(301);
});

test("Hugo's id keeps the escapes of a `url` as they were written", async () => {
  const site = await serveFiles({ ...HUGO_CONFIG, "content/posts/a.md": dated("A", "url: /%e4%b8%ad/") });
  expect([await idsAt(site, "/index.xml"), await statusesAt(site, ["/中/"])]).toEqual([
    ["https://example.org/%e4%b8%ad/"],
    { "/中/": 200 },
  ]);
});

test("ids that were made with no address take the site's once it has one", async () => {
  const site = await serveFiles({ "config.toml": 'baseURL = "/"', "content/posts/a.md": dated("A") });
  expect(await idsAt(site, "/index.xml")).toEqual(["/posts/a/"]);
  await site.change({ "inkhook.toml": 'url = "https://example.org"' });
  expect(await idsAt(site, "/index.xml")).toEqual(["https://example.org/posts/a/"]);
});

test("an entry expires by the clock, with its files", async () => {
  const soon = new Date(Date.now() + 4000).toISOString();
  const site = await serveFiles({
    ...HUGO_CONFIG,
    "content/posts/a/index.md": dated("A", `expiryDate: ${soon}`),
    "content/posts/a/b.txt": "B",
  });
  expect(site.report).toContain("1 added");
  await expect
    .poll(() => statusesAt(site, ["/posts/a/", "/posts/a/b.txt", "/posts/"]))
    .toEqual({ "/posts/a/": 404, "/posts/a/b.txt": 404, "/posts/": 404 });
});

test("an unlisted entry answers at its address, and is found nowhere", async () => {
  const site = await serveFiles({
    ...HUGO_CONFIG,
    "content/posts/a.md": dated("Open"),
    "content/posts/b.md": dated("Quiet", "tags: [t]\nbuild: {list: never}", "[a](a.md)"),
  });
  expect(await site.text("/posts/b/")).toContain("noindex");
  for (const path of [
    "/",
    "/archive/",
    "/posts/",
    "/posts/a/",
    "/index.xml",
    "/feed.xml",
    "/sitemap.xml",
    "/search?q=quiet",
  ])
    expect(await site.text(path), path).not.toContain("/posts/b/");
  await site.http.get("/tags/t/").expect(404);
});

test.each([
  [
    "a directory's permalink",
    {
      ".eleventy.js": "",
      "a/a.11tydata.js": "module.exports = { permalink: (data) => isSecret(data) ? false : '/x/' };",
      "a/b.md": "B",
    },
  ],
  [
    "a preprocessor",
    {
      ".eleventy.js":
        'module.exports = (c) => c.addPreprocessor("x", "*", (data) => isHidden(data) ? false : undefined);',
      "b.md": "B",
    },
  ],
  [
    "Pelican's excludes",
    { "pelicanconf.py": "ARTICLE_EXCLUDES = hidden()", "content/b.md": "Title: B\nDate: 2021-03-04\n\nB" },
  ],
  ["Liquid that cannot be run", { ...JEKYLL_CONFIG, "_posts/2021-03-04-b.md": "{% if a %}B" }],
])("if Inkhook cannot evaluate %s, the file is private and the push says so", async (_, files) => {
  expect(await urlsOf(files)).toEqual([]);
  expect((await read(files)).warnings.join()).toContain("kept private");
});

test("Inkhook's marks of a draft hold where the engine has none, and two posts at one address refuse no push", async () => {
  const files = {
    ...JEKYLL_CONFIG,
    "_posts/2021-03-04-a.md": post("draft: true"),
    "_posts/2021-03-04-b.md": post("password: x"),
    "_posts/2021-03-04-c.md": "One",
    "_posts/2021-03-05-c.md": "Two",
    "paste.md": post("title: Paste"),
  };
  const { errors, warnings } = await read(files);
  expect([await urlsOf(files), errors, warnings.length]).toEqual([["/c/"], [], 5]);
});

test("settings that cannot be read publish nothing, and leave the site as it was", async () => {
  const site = await serveFiles({
    "_config.yml": "exclude: [diary]",
    "about.md": post("title: A"),
    "diary/a.md": post("title: B"),
  });
  await expect(site.change({ "_config.yml": "title: A\nexclude: [diary" })).rejects.toThrow(
    /^_config.yml:2: error: unreadable YAML/,
  );
  expect(await statusesAt(site, ["/about.html", "/diary/a.html"])).toEqual({
    "/about.html": 200,
    "/diary/a.html": 404,
  });
});

test("a folder in `include` is read by Inkhook's rules, so another engine's blog can have a podcast", async () => {
  const files = {
    ...HUGO_CONFIG,
    "inkhook.toml": 'include = ["podcasts"]',
    "content/podcasts/s/index.md": post("title: S"),
    "content/podcasts/s/one.md": dated("One", "audio: https://cdn.example/1.mp3\nlength: 1"),
  };
  expect((await read(files)).entries.map(({ kind }) => kind).sort()).toEqual(["episode", "show"]);
});

test("a page that loops over the posts gets Inkhook's list under its text", async () => {
  const site = await serveFiles({
    ...JEKYLL_CONFIG,
    "_posts/2021-03-04-rake.md": post("title: Rake\ntags: wood"),
    "_posts/2021-03-05-hoe.md": post("title: Hoe"),
    "all.md": post("title: All", "Everything.\n{% for post in site.posts %}{{ post.title }}{% endfor %}"),
    "topic/wood.md": post("layout: tag\ntag: wood"),
  });
  expect(await site.text("/all/")).toMatch(/Everything.*>Hoe<.*>Rake</s);
  expect((await site.text("/topic/wood/")).match(/>(?:Rake|Hoe)</g)).toEqual([">Rake<"]);
});

test.each([
  ["posts/a.adoc", {}, "asciidoctor"],
  ["content/posts/a.org", HUGO_CONFIG, "pandoc -s -f org"],
  ["posts/2021-03-04-a", {}, "rename it"],
  ["_posts/2021-03-04-a", JEKYLL_CONFIG, "rename it"],
])("%s is not read, and the push says how to convert it", async (path, others, advice) => {
  const { entries, warnings } = await read({ [path]: "Text", ...others });
  expect([entries, warnings.filter((line) => line.startsWith(path))]).toEqual([[], [expect.stringContaining(advice)]]);
});

test.each([
  [":year/:monthname/:day/:title/", "/2021/march/04/green-tea/"],
  [":yearday/:weekday/:weekdayname/:filename/", "/63/4/thursday/leaf/"],
  [":sections[last]/:slugorfilename/", "/hot/leaf/"],
  [":section/:06/:contentbasename/", "/posts/21/leaf/"],
])("Hugo's permalink %s gives %s", async (pattern, url) => {
  const urls = await urlsOf({
    "config.toml": `${HUGO_CONFIG["config.toml"]}\n[permalinks]\nposts = "/${pattern}"`,
    "content/posts/hot/_index.md": post("title: Hot"),
    "content/posts/hot/leaf.md": dated("Green Tea"),
  });
  expect(urls).toContain(url);
});

test("a Pelican address that needs a plugin's value gets a warning, unless the file has that value", async () => {
  const { warnings } = await read({
    "pelicanconf.py": 'ARTICLE_URL = "{date:%Y}/{filename}"\nARTICLE_SAVE_AS = "{date:%Y}/{filename}/index.html"',
    "content/a.md": "Title: A\nDate: 2021-03-04\n\nA",
    "content/b.md": "Title: B\nDate: 2021-03-04\nFilename: b\n\nB",
  });
  expect(warnings.slice(1)).toEqual([
    expect.stringMatching(/^content\/a.md:1: ARTICLE_SAVE_AS uses \{filename\}.*adopt/),
  ]);
});
