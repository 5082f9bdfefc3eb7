import { expect, test } from "vitest";
import { dated, HUGO_CONFIG, idsAt, JEKYLL_CONFIG, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { onDay, publishedBy02 } from "../helpers/lists.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
const hugo = (more) => ({ "config.toml": `${HUGO_CONFIG["config.toml"]}\n${more}` });
const jekyll = (more) => ({ "_config.yml": `${JEKYLL_CONFIG["_config.yml"]}\n${more}` });
const hexo = (more, dependencies = {}) => ({
  "_config.yml": `url: https://example.org\n${more}`,
  "package.json": JSON.stringify({ hexo: {}, dependencies }),
});
const pathsIn = async (site, feed) => (await idsAt(site, feed)).map((id) => new URL(id).pathname);
const statuses = async (site, ...paths) => Object.values(await statusesAt(site, paths));

async function olderSite(files) {
  const site = await serveFiles({});
  publishedBy02(site);
  return { ...site, report: await site.change(files) };
}

const OF_EITHER_HUGO = {
  ...HUGO_CONFIG,
  "content/posts/a & b.md": dated("A"),
  "content/diary/_index.md": post("draft: true"),
  "content/diary/day.md": dated("Day"),
};
const workflow = (version) => ({ ".github/workflows/a.yml": `steps: [{with: {hugo-version: "${version}"}}]` });

test.each([
  [{}, [200, 301, 404]],
  [workflow("0.110.0"), [200, 404, 404]],
  [workflow("latest"), [404, 200, 200]],
  [{ "hugo.toml": 'title = "Shed"' }, [301, 200, 404]],
])("Hugo's version is told from %j", async (signs, expected) => {
  const site = await serveFiles({ ...OF_EITHER_HUGO, ...signs });
  expect(await statuses(site, "/posts/a-b/", "/posts/a--b/", "/diary/day/")).toEqual(expected);
});

test("an older site keeps its addresses and private pages under a current Hugo, until it asks", async () => {
  const site = await olderSite({ ...OF_EITHER_HUGO, ...workflow("0.150.0"), "inkhook.toml": 'engine = "hugo"' });
  expect(site.report).toMatch(/a & b.md:1: warning: .*\/posts\/a--b\/.*rules = "0.3"/);
  expect(site.report).toMatch(/day.md:1: warning: .*draft section.*rules = "0.3"/);
  expect(await statuses(site, "/posts/a-b/", "/diary/day/")).toEqual([200, 404]);
  await site.change({ "inkhook.toml": 'engine = "hugo"\nrules = "0.3"' });
  expect(await statuses(site, "/posts/a-b/", "/diary/day/")).toEqual([301, 200]);
});

test("a Hugo feed has undated posts last and omits what its theme or template omits", async () => {
  const site = await serveFiles({
    ...hugo('theme = "PaperMod"'),
    "content/posts/stub.md": post("title: Stub"),
    "content/posts/a.md": onDay(1, "A", "externalUrl: https://elsewhere.example/a\nquiet: true"),
    "content/posts/b.md": onDay(2, "B", "hiddenInRss: true"),
    "content/posts/c.md": onDay(3, "C", "layout: note"),
  });
  expect(await pathsIn(site, "/index.xml")).toEqual(["/posts/c/", "/posts/a/", "/posts/stub/"]);
  expect(await site.text("/posts/a/")).toContain('href="https://elsewhere.example/a"');
  await site.change({
    "layouts/rss.xml": `<rss>{{ range where .Site.RegularPages "Params.quiet" "!=" true }}
{{ if and (ne .Layout "note") (not .Params.wip) }}<item><guid>{{ .Permalink }}</guid></item>{{ end }}{{ end }}</rss>`,
  });
  expect(await pathsIn(site, "/index.xml")).toEqual(["/posts/b/", "/posts/stub/"]);
});

test.each([
  ['where site.RegularPages "Type" "!=" "notes"', ["/news/c/", "/posts/a/", "/about/"]],
  ['where site.RegularPages "Section" "not in" (slice "" "news")', ["/notes/b/", "/posts/a/"]],
  ['where site.RegularPages "Section" "in" (slice "notes" "news")', ["/news/c/", "/notes/b/"]],
  [
    'union (where site.RegularPages "Type" "in" site.Params.mainSections) (where site.RegularPages "Section" "news")',
    ["/news/c/", "/posts/a/"],
  ],
])("a Hugo feed of `%s` has those pages", async (pages, expected) => {
  const site = await serveFiles({
    ...hugo('params.mainSections = ["posts"]'),
    "layouts/rss.xml": `<rss>{{ range ${pages} }}<item><guid>{{ .Permalink }}</guid></item>{{ end }}</rss>`,
    "content/about.md": post("title: About"),
    "content/posts/a.md": onDay(1, "A"),
    "content/notes/b.md": onDay(2, "B"),
    "content/news/c.md": onDay(3, "C"),
  });
  expect(await pathsIn(site, "/index.xml")).toEqual(expected);
  expect(await pathsIn(site, "/notes/index.xml")).toEqual(["/notes/b/"]);
});

test("Chirpy's feed has five posts, hidden or not, and its pictures are found under media_subpath", async () => {
  const days = [1, 2, 3, 4, 5].map((day) => [`_posts/2021-03-0${day}-d${day}.md`, post(`title: D${day}`)]);
  const site = await serveFiles({
    ...jekyll("theme: jekyll-theme-chirpy"),
    ...Object.fromEntries(days),
    "_posts/2021-03-06-hid.md": post("title: Hid\nhidden: true\nmedia_subpath: /img/hid", "![A](/a.svg)"),
    "_posts/2021-03-07-own.md": post("hidden: true\nprivate: true\nimg_path: https://cdn.example/x/", "![B](b.png)"),
    "img/hid/a.svg": SVG,
  });
  expect(await pathsIn(site, "/feed.xml")).toEqual(["/hid/", "/d5/", "/d4/", "/d3/", "/d2/"]);
  expect(await site.text("/")).not.toContain("/hid/");
  expect(await site.text("/hid/")).toContain('src="/img/hid/a.svg"');
  expect(await site.text("/own/")).toContain('src="https://cdn.example/x/b.png"');
});

const POLYGLOT = {
  ...jekyll(`plugins: [jekyll-polyglot]\nlanguages: [en, pt]\nlang_from_path: true
jekyll-archives: {posts: {enabled: [year, categories], permalinks: {year: /blog/:year/}}}`),
  "_posts/en/2021-03-04-rake.md": post("title: Rake\ncategories: shed"),
  "_posts/pt/2021-03-04-rake.md": post("title: Ancinho"),
  "_posts/2021-03-05-hoe.md": post("title: Hoe"),
  "_posts/2021-03-06-harke.md": post("title: Harke\nlang: de"),
};

test("jekyll-polyglot's translations and jekyll-archives-v2's lists keep their addresses", async () => {
  const site = await serveFiles(POLYGLOT);
  expect(site.report.match(/_posts.*warning.*/g)).toEqual([expect.stringContaining("not in `languages`")]);
  expect(await statuses(site, "/rake/", "/pt/hoe/", "/harke/", "/pt/blog/2021/", "/posts/category/shed/")).toEqual([
    200, 301, 404, 200, 200,
  ]);
  expect(await site.text("/pt/rake/")).toContain("Ancinho");
  expect(await idsAt(site, "/pt/feed.xml")).toEqual(["https://example.org/rake"]);

  const older = await olderSite({ ...POLYGLOT, "inkhook.toml": 'engine = "jekyll"' });
  expect(older.report).toMatch(/jekyll-polyglot.*rules = "0.3"/);
  expect(await statuses(older, "/harke/", "/pt/rake/")).toEqual([200, 404]);
});

test("a missing srcset candidate does not hide its picture", async () => {
  const { entry, warnings } = await read({
    "posts/a.md": dated(
      "A",
      "",
      `<picture><source srcset="/a-480.webp 480w, /lost.webp 800w"><img src="/a.svg" srcset="/gone.webp 2x"></picture>
<img srcset="/gone.webp 1x, /a.svg 2x, https://cdn.example/a,b.png 3x, /lost.webp 4x">`,
    ),
    "public/a.svg": SVG,
  });
  expect(entry.html).toContain('<picture><img src="/a.svg" loading="lazy"></picture>');
  expect(entry.html).toContain('srcset="/a.svg 2x, https://cdn.example/a,b.png 3x"');
  expect(warnings.map((line) => /\S+ is missing/.exec(line)[0]).sort()).toEqual([
    "/gone.webp is missing",
    "/lost.webp is missing",
  ]);
});

test.each([
  ["^3.0.0", "<feed"],
  ["^4.0.0", "<rss"],
])("hexo-generator-feed %s orders its two feeds in its own way", async (version, first) => {
  const site = await serveFiles({
    ...hexo("feed: {type: [rss2, atom], path: [one.xml, two]}", { "hexo-generator-feed": version }),
    "source/_posts/a.md": dated("A"),
  });
  expect(await site.text("/one.xml")).toContain(first);
  expect(await pathsIn(site, "/two.xml")).toEqual(["/2021/03/04/a/"]);
});

test("Hexo's language folders, hexo-toc and hexo-abbrlink are read", async () => {
  const { entry, entries } = await read({
    "source/_posts/a.md": dated("'123456789'", "", "<!-- toc -->\n\n## Long Handle, 2.0\n\n```\n<!-- toc -->\n```"),
    "source/de/about.md": post("title: Über"),
    ...hexo("language: [en, de]\npermalink: p/:abbrlink/\nabbrlink: {rep: hex}", { "hexo-toc": "^1.1.0" }),
  });
  // This is the published check value of CRC-16/ARC.
  expect(entry.url).toBe("/p/bb3d/");
  expect(entry.html).toMatch(/^<nav class="toc".*href="#long-handle-20".*id="long-handle-20".*&lt;!-- toc/s);
  expect(entries.find(({ kind }) => kind === "page")).toMatchObject({ language: "de", translationKey: "/about.html" });
});

const IN_TWO_LANGUAGES = {
  "source/_posts/rake.md": onDay(1, "Rake", "lang: en\ntags: [Shed]"),
  "source/_posts/harke.md": onDay(2, "Harke", "lang: de\ntags: [Shed]"),
  "source/_posts/hid.md": onDay(3, "Hid", "hide: true"),
};

test("Hexo's language plugins keep their lists and feeds", async () => {
  const settings = "language: [en, de, default]\npermalink: :title/";
  const plugins = ["index", "tag", "feed"].map((name) => [`hexo-generator-multilingual-${name}`, "1"]);
  const site = await serveFiles({ ...IN_TWO_LANGUAGES, ...hexo(settings, Object.fromEntries(plugins)) });
  expect(await pathsIn(site, "/de/atom.xml")).toEqual(["/harke/"]);
  for (const path of ["/en/", "/en/tags/Shed/"]) {
    expect(await site.text(path)).toContain('href="/rake/"');
    expect(await site.text(path)).not.toContain('href="/harke/"');
  }
  await site.change(hexo(settings, { "hexo-generator-i18n": "1" }));
  expect(await statuses(site, "/de/rake/", "/de/archives/2021/", "/en/rake/")).toEqual([301, 200, 404]);
  expect(await site.text("/de/")).toContain('href="/rake/"');
});

test("hexo-feed's feeds keep their addresses and lengths, without a hidden post", async () => {
  const site = await serveFiles({
    ...IN_TWO_LANGUAGES,
    ...hexo("permalink: :title/\nfeed: {rss: {enable: true, output: all.xml, limit: 1}}", { "hexo-feed": "^1.1.2" }),
  });
  expect(await pathsIn(site, "/all.xml")).toEqual(["/harke/"]);
  expect(await pathsIn(site, "/tag/shed/atom.xml")).toEqual(["/harke/", "/rake/"]);
  expect(await statuses(site, "/feed.json", "/hid/")).toEqual([200, 200]);
});

test("a relative picture that is not beside its post is found at the site's root", async () => {
  const { entry, warnings } = await read({
    "source/_posts/a.md": dated("A", "", "![A](./images/a.svg)\n\n## Wait......"),
    "source/images/a.svg": SVG,
    ...hexo(""),
  });
  expect(entry.html).toContain('src="/images/a.svg"');
  expect(entry.html).toContain('id="Wait……"');
  expect(warnings.join()).not.toContain("missing");
});

test("Hexo's code captions and headings with an ideographic space are read", async () => {
  const body = "##\u3000Rake\n\n#tag\n\n```js my <shed>.js wrap:false\na\n```\n\n```js linenos=true\nb\n```";
  const { entry } = await read({ "source/_posts/a.md": dated("A", "", body), ...hexo("") });
  expect(entry.html).toMatch(/<h2 id="Rake".*<p>#tag<\/p>/s);
  expect(entry.html.match(/(?<=<figcaption>)[^<]*/g)).toEqual(["my &lt;shed&gt;.js"]);
});

test("a Jekyll gallery that loops over site.static_files shows the public files, and follows a new one", async () => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
  const site = await serveFiles({
    "_config.yml": "title: Shed\nexclude: [photos/private.svg]",
    "_includes/gallery.html":
      '{% for file in site.static_files %}{% if file.path contains "photos/" %}[{{ file.basename }}]{% endif %}{% endfor %}',
    "_posts/2021-03-04-a.md": "---\npermalink: /a/\n---\n{% include gallery.html %}",
    "photos/one.svg": svg,
    "photos/private.svg": svg,
  });
  expect(await site.text("/a/")).toContain("<p>[one]</p>");
  await site.change({ "photos/another.svg": svg });
  expect(await site.text("/a/")).toContain("<p>[another][one]</p>");
});
