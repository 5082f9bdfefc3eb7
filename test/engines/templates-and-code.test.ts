import { expect, test } from "vitest";
import { dated, HUGO_CONFIG, JEKYLL_CONFIG } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

const feedOf = ({ entry }, url) => ({ id: entry.guid, ...entry.listings.find((listing) => listing.url === url) });
const HUGO_ITEM = "<item><guid>{{ .Permalink }}</guid></item>";
const readHugo = (loop) =>
  read({
    "content/posts/a.md": dated("A", "uid: x&y"),
    "config.toml": `${HUGO_CONFIG["config.toml"]}\n[params]\nsize = 7`,
    "layouts/index.rss.xml": `<rss>${loop}</rss>`,
  });

test.each([
  [
    "{{ range .Pages }}<item>{{ range first 1 .Params.tags }}{{ . }}{{ end }}<guid>{{ .Permalink }}</guid></item>{{ end }}",
    undefined,
  ],
  [`{{/* first 2 */}}{{ range .Pages }}${HUGO_ITEM}{{ end }}`, undefined],
  [`{{ range first 1 .Pages }}{{ .Date }}{{ end }}{{ range first 15 .Pages }}${HUGO_ITEM}{{ end }}`, 15],
  [
    `{{ $all := .Pages }}{{ $n := site.Params.size }}{{ $all = $all | first $n }}{{ range $all }}${HUGO_ITEM}{{ end }}`,
    7,
  ],
  [
    `{{ $n := .Site.Config.Services.RSS.Limit }}{{ range first $n .Pages }}{{ if ne .Layout "x" }}${HUGO_ITEM}{{ end }}{{ end }}`,
    undefined,
  ],
  [
    `{{ range where .Pages "Section" "posts" }}${HUGO_ITEM}{{ end }}{{ where .Pages "Type" "notes" | first 3 }}`,
    undefined,
  ],
])("Hugo's feed %s has the limit %s", async (loop, limit) => {
  const site = await readHugo(loop);
  expect(feedOf(site, "/index.xml")).toEqual({
    url: "/index.xml",
    format: "rss",
    title: "",
    id: "https://example.org/posts/a/",
    limit,
  });
  expect(site.warnings.filter((line) => line.startsWith("layouts/"))).toEqual([]);
});

test.each([
  ["{{ with .Params.uid }}<guid>{{ . }}</guid>{{ else }}<guid>{{ .Permalink }}</guid>{{ end }}", "x&y"],
  [
    '{{ $id := .Params.id | default .RelPermalink }}<guid>\n {{- $id -}} #{{ .Date.Format "2006" }}</guid>',
    "/posts/a/#2021",
  ],
  ["{{ if .Params.no }}{{ else if .Params.uid }}<guid>b</guid>{{ end }}<link>a</link>", "b"],
])("Hugo's item %s has the id %s", async (item, id) => {
  expect(feedOf(await readHugo(`{{ range .Pages }}<item>${item}</item>{{ end }}`), "/index.xml").id).toBe(id);
});

test.each([
  [`{{ range first (partial "n" .) .Pages }}${HUGO_ITEM}{{ end }}`, "the length of this feed"],
  [
    "{{ range .Pages }}<item><link>a</link>{{ if .IsPage }}<guid>b</guid>{{ end }}</item>{{ end }}",
    "the ids in this feed",
  ],
  ['{{ range .Pages }}{{ partial "item" . }}{{ end }}', "the ids in this feed"],
])("Hugo's feed %s gets a warning", async (loop, subject) => {
  expect((await readHugo(loop)).warnings.join()).toContain(`cannot determine ${subject}`);
});

test("Hugo's JSON feed has its own ids and length", async () => {
  const site = await read({
    "content/posts/a.md": dated("A"),
    "config.toml": `${HUGO_CONFIG["config.toml"]}\n[outputs]\nhome = ["html", "json"]`,
    "layouts/index.json": `{"version": "https://jsonfeed.org/version/1", "items": [{{ range $i, $p := first 9 .Pages }}
      {{- if $i }},{{ end }}{"title": {{ .Title | jsonify }}, "id": {{ $p.RelPermalink | jsonify }}}{{ end }}]}`,
  });
  expect(feedOf(site, "/index.json")).toMatchObject({ format: "json", id: "/posts/a/", limit: 9 });
});

test("an unreadable package.json publishes nothing, because its scripts may name the input folder", async () => {
  await expect(read({ "a.md": "A", ".eleventy.js": "", "package.json": "{" })).rejects.toThrow(
    /^package.json:1: error/,
  );
});

const LIQUID_ITEM = "<item><guid>{{ post.url }}</guid>{% for tag in post.tags limit:2 %}{{ tag }}{% endfor %}</item>";

test.each([
  [`<rss>{% for post in site.posts %}${LIQUID_ITEM}{% endfor %}</rss>`, undefined],
  [`<rss>{% for post in site.tags.wood limit: 40 %}${LIQUID_ITEM}{% endfor %}</rss>`, 40],
  [`<rss>{% assign n = site.n | default: 6 %}{% for post in site.posts limit: n %}${LIQUID_ITEM}{% endfor %}</rss>`, 6],
  [
    '{"version": "https://jsonfeed.org/version/1", "items": [{% for post in site.posts limit:3 %}{"author": {"id": "me"}, "id": {{ post.url | jsonify }}},{% endfor %}]}',
    3,
  ],
])("Jekyll's feed %s has the limit %s", async (template, limit) => {
  const site = await read({
    "_posts/2021-03-04-a.md": post("tags: wood iron steel"),
    "all.xml": post("layout: null", template),
    ...JEKYLL_CONFIG,
  });
  const feed = feedOf(site, "/all.xml");
  expect([feed.id, feed.limit]).toEqual(["/a/", limit]);
});

test.each([
  ["collections.all | head(-5)", 5],
  ["collections.all.slice(0, 4)", 4],
  ["collections.all | reverse", undefined],
])("Eleventy's feed of %s has the limit %s", async (posts, limit) => {
  const template = `<rss>{% for post in ${posts} %}<item><guid>{{ post.url }}</guid>{{ post.data.tags | head(1) }}</item>{% endfor %}</rss>`;
  const site = await read({
    "posts/a.md": dated("A"),
    ".eleventy.js": "",
    "feed.njk": post("permalink: /all.xml", template),
  });
  const feed = feedOf(site, "/all.xml");
  expect([feed.id, feed.limit]).toEqual(["/posts/a/", limit]);
});

const SRC = '{ dir: { input: "src" } }';
const ICONS = '{ dir: { input: "icons" } }';

test.each([
  [`module.exports = (c) => c.addPlugin(icons, ${ICONS});`, "/src/a/"],
  [`const options = ${ICONS}; export default function (c) { c.addPlugin(icons, options); }`, "/src/a/"],
  [`export default function (c) { c.addFilter("f", () => { return ${ICONS}; }); }`, "/src/a/"],
  [`export const config = ${SRC}; export default function (c) { c.addPlugin(icons, ${ICONS}); }`, "/a/"],
  [`function setUp() { const options = ${SRC}; return options; } module.exports = setUp;`, "/a/"],
  [`module.exports = () => {}; module.exports.config = ${SRC};`, "/a/"],
  ['import base from "./base.js"; export default () => ({ ...base });', "/a/"],
  ['module.exports = require("./base.js");', "/a/"],
  ['export default (c) => { c.setInputDirectory("src"); };', "/a/"],
])("Eleventy's settings %s put the page at %s", async (config, url) => {
  const { entry } = await read({ "src/a.md": "A", ".eleventy.js": config, "base.js": `module.exports = ${SRC};` });
  expect(entry.url).toBe(url);
});

test.each([
  ['// typographer: true\nconst note = "typographer: true";', "&quot;a&quot;"],
  ["const options = { typographer: true };", "“a”"],
])("Eleventy's settings %j write quotes as %s", async (config, html) => {
  expect((await read({ "a.md": 'Say "a"', ".eleventy.js": config })).entry.html).toContain(html);
});

test.each([
  [{ build: "eleventy", "build-ghpages": "eleventy --pathprefix=/repo/" }, "https://example.org"],
  [{ start: "eleventy --pathprefix /dev/", build: "eleventy --pathprefix=/blog/" }, "https://example.org/blog"],
  [{ build: "run-s build:*", "build:html": "eleventy --pathprefix '/blog/'" }, "https://example.org/blog"],
])("the scripts %j give the address %s", async (scripts, url) => {
  const files = {
    "package.json": JSON.stringify({ scripts }, null, "\t"),
    "_data/site.json": '{"url": "https://example.org"}',
  };
  expect((await read({ ...files, ".eleventy.js": "" })).settings.url).toBe(url);
});

test("a comment in a paired shortcode does not count as a use of its content", async () => {
  const { entry } = await read({
    "a.md": "Shown {% aside %}Secret{% endaside %}",
    ".eleventy.js": 'export default (c) => { c.addPairedShortcode("aside", (text) => /* drops text */ ""); };',
  });
  expect(entry.html.trim()).toBe("<p>Shown</p>");
});
