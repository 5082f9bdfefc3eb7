import { readFileSync } from "node:fs";
import { parseFeed } from "feedsmith";
import { expect, onTestFinished, test, vi } from "vitest";
import { IN_MEMORY, openContentDb } from "../../src/db/open.js";
import { conditionOf, ORDERS } from "../../src/db/selection.js";
import { packaged } from "../../src/support/paths.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { mainOf, onDay, publishedBy02 } from "../helpers/lists.js";
import { picture } from "../helpers/pictures.js";

const BLOG = {
  "inkhook.toml": 'taxonomies = ["places"]\n[sections.notes]',
  "posts/a.md": onDay(1, "A", "tags: [Green Tea]\nseries: The shed\nauthor: First writer\nplaces: Rome"),
  "posts/b.md": onDay(2, "B", "tags: [green tea]\npinned: true"),
  "posts/b.de.md": post("title: Be"),
  "posts/old.md": post("title: Old\ndate: 2020-12-31T23:30-05:00"),
  "notes/n.md": onDay(3, "N"),
  "pages/p.md": post("title: P"),
  "posts/draft.md": onDay(4, "Draft", "draft: true\ntags: [green tea]"),
  "posts/quiet.md": onDay(5, "Quiet", "unlisted: true\ntags: [green tea]"),
  "posts/later.md": post("title: Later\ndate: 2999-01-01\ntags: [green tea]"),
};
const loop = (query) => `{% for e in site.entries(${query}) %}{{ e.title }};{% endfor %}`;

test("site.entries selects public, listed entries", async () => {
  const answers = {
    "": "N;B;A;Old;P;",
    '{ kind: "page" }': "P;",
    '{ section: "notes" }': "N;",
    '{ tag: "GREEN TEA" }': "B;A;",
    'tag="green-tea", author="First writer"': "A;",
    '{ series: "The shed" }': "A;",
    '{ places: "Rome" }': "A;",
    '{ tag: "none" }': "",
    '{ language: "de" }': "Be;",
    '{ language: "fr" }': "",
    '{ language: "all", year: 2021, order: "title" }': "A;B;Be;N;",
    "{ year: 2020 }": "Old;",
    '{ kind: "post", order: "oldest", limit: 2 }': "Old;A;",
    "{ pinned: true }": "B;",
    "{ limit: 0 }": "",
    "{ series: nothing }": "",
    '{ section: "notes", limit: nothing }': "N;",
  };
  const site = await serveFiles({ ...BLOG, "views/routes/q.txt.njk": Object.keys(answers).map(loop).join("|") });
  const found = (await site.text("/q.txt")).split("|");
  expect(Object.fromEntries(Object.keys(answers).map((query, at) => [query, found[at]]))).toEqual(answers);
});

test.each([
  ['{ tga: "x" }', 'has no option "tga" (use one of kind, section, tag'],
  ['{ kind: "posts" }', 'has no kind "posts"'],
  ['{ section: "links" }', 'has no section "links" (use one of notes)'],
  ['{ limit: "many" }', "needs a whole number as its limit"],
  ['"tea"', "takes named options"],
])("site.entries(%s) is an error at its line", async (query, message) => {
  for (const [file, body] of [["routes/q.txt.njk"], ["shortcodes/q.njk", "{{< q >}}"]]) {
    const { errors } = await read({
      ...BLOG,
      "pages/p.md": post("title: P", body),
      [`views/${file}`]: `\n\n${loop(query)}`,
    });
    expect(errors).toEqual([expect.stringContaining(`views/${file}:3: `)]);
    expect(errors[0]).toContain(message);
  }
});

test.each([
  [{}, "entries_by_date"],
  [{ order: "title" }, "entries_by_title"],
  [{ kind: "post" }, "entries_by_time (kind=?)"],
  [{ period: "2021" }, "entries_by_date (time>? AND time<?)"],
  [{ kind: "post", section: "notes" }, "entries_by_section (section=?)"],
  [{ kind: "post", terms: { tags: "tea" } }, "terms_by_slug (taxonomy=? AND slug=?)"],
  [{ isOnHome: true, isPinned: true }, "entries_pinned"],
])("the selection %j uses an index", (selection, index) => {
  const db = openContentDb(IN_MEMORY);
  const [condition, values] = conditionOf({ home: "/", ...selection });
  const query = `SELECT e.id FROM entries e WHERE ${condition} ${ORDERS[selection.order ?? "newest"]} LIMIT 5`;
  const steps = db
    .prepare(`EXPLAIN QUERY PLAN ${query}`)
    .all(values)
    .map(({ detail }) => detail);
  expect(steps.join("\n")).toContain(index);
  // Only a term's few entries are sorted. The others are read in order, so the limit ends the query.
  expect(steps.some((step) => step.includes("TEMP B-TREE"))).toBe("terms" in selection);
  if (selection.terms) expect(steps.join("\n")).not.toContain("SCAN");
  db.close();
});

const RECENT = {
  "views/shortcodes/recent.njk":
    '<div>{{ body }}<ul>{% for e in site.entries({ kind: "post", limit: args[0] }) %}<li><a href="{{ e.url }}">{{ e.title }}</a> {{ e.date | date("iso") }}</li>{% endfor %}</ul><a href="/archive/">All</a></div>',
  "pages/p.md": post("title: P", "Before.\n\n{{< recent 1 >}}\n*Newest*:\n{{< /recent >}}\n\nAfter."),
};

test("a shortcode's entries are current after a push and when a scheduled post appears", async () => {
  const site = await serveFiles({ ...BLOG, ...RECENT }, { url: "https://example.org/blog" });
  expect(await site.text("/blog/p/")).toMatch(
    /<p>Before\.<\/p>\s*<div><p><em>Newest<\/em>:<\/p><ul><li><a href="\/blog\/notes\/n\/">N<\/a> 2021-03-03<\/li><\/ul><a href="\/blog\/archive\/">All<\/a><\/div>\s*<p>After/,
  );
  await site.change({ "posts/c.md": onDay(9, "<C>") });
  expect(await site.text("/blog/p/")).toContain("&lt;C&gt;</a>");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2999, 1) });
  onTestFinished(() => vi.useRealTimers());
  expect(await site.text("/blog/p/")).toContain(">Later</a>");
});

test("such a shortcode works in feeds and translations, as Markdown, and when it shows its own entry", async () => {
  const site = await serveFiles({
    ...BLOG,
    ...RECENT,
    "views/shortcodes/plain.njk":
      '{% set ask = site["entries"] %}{% for e in ask({ limit: 2 }) %}\n- [{{ e.title }}]({{ e.url }})\n{% endfor %}',
    "views/shortcodes/whole.njk": "<div>{{ site.entries({ limit: 1 })[0].html }}</div>",
    "posts/c.md": onDay(9, "C", "", "Own words.\n\n{{< recent 1 >}}\n\n{{< plain >}}\n\n{{< whole >}}"),
    "posts/b.de.md": post("title: Be", "{{< recent 5 >}}"),
  });
  expect(site.report).not.toMatch(/warning|error/);
  const [{ content_html: html, summary }] = JSON.parse(await site.text("/feed.json")).items;
  expect(html).toContain(`<a href="${site.url}/archive/">All</a>`);
  expect(html).toContain(`<li><a href="${site.url}/notes/n/">N</a></li>`);
  expect([html.match(/Own words/g).length, summary, /[\ufdd0-\ufdd6]/.test(html)]).toEqual([2, "Own words.", false]);
  expect(mainOf(await site.text("/de/2021/03/02/b/")).match(/(?<=<li><a[^>]*>)\w+/g)).toEqual(["Be"]);
});

const ROLL = [{ name: "A & B", url: "https://a.example/" }];

test.each([
  ["roll.yaml", "- name: A & B\n  url: https://a.example/\n", ROLL],
  ["roll.YML", Buffer.from("\ufeff---\r\n- name: A & B\r\n\turl: https://a.example/\r\n", "utf16le"), ROLL],
  ["roll.json", `\ufeff${JSON.stringify(ROLL)}`, ROLL],
  ["roll.toml", "[[sites]]\nsince = 2020-01-02", { sites: [{ since: "2020-01-02" }] }],
  ["roll.csv", "name,url\nA & B,https://a.example/\n\n", ROLL],
  ["roll.csv", '\r\n"name";"url";\r\n"A & B"; https://a.example/;\r\n;;\r\n', ROLL],
  ["roll.csv", "sep=|\nname|url\nA & B|https://a.example/", ROLL],
  ["roll/inner.yaml", "a: 1", { inner: { a: 1 } }],
])("data/%s is site.data.roll (%#)", async (name, content, value) => {
  const { settings, errors } = await read({ [`data/${name}`]: content, "views/partials/footer.njk": "" });
  expect([settings.data.roll, errors]).toEqual([value, []]);
});

test.each([
  ["a.yaml", "a: 1\nb: [2\nc: 3", 3],
  ["a.yaml", "a: 1\nb: 2\na: 3", 3],
  ["a.json", '[\n  "a",\n  "b",\n]\n', 4],
  ["a.json", '{\n  "a": 1\n  "b": 2\n}\n', 3],
  ["a.json", '{\n  "a": 1\n', 2],
  ["a.toml", "a = 1\nb = two", 2],
  ["a.csv", "a,b\n1,2\n1,2,3", 3],
  ["a.csv", "A title,\na,b\n1,2", 2],
  ["a.csv", "a,a\n1,2", 1],
  ["a.csv", 'a,b\n1,2\n"open,2\n3,4', 3],
])("a broken data/%s is an error at its line (%#)", async (name, content, line) => {
  expect((await read({ [`data/${name}`]: content })).errors).toEqual([
    expect.stringContaining(`data/${name}:${line}: `),
  ]);
});

test("data is current in layouts and shortcodes, keeps its last good value, and is not served", async () => {
  const site = await serveFiles({
    "data/me.yaml": "town: Rome",
    "views/partials/footer.njk": "Footer {{ site.data.me.town }}",
    "views/shortcodes/town.njk": "Body {{ site.data.me.town }}",
    "pages/p.md": post("title: P", "{{< town >}}"),
  });
  expect(await site.change({ "data/me.yaml": "town: Oslo" })).toContain(": 1 changed, data");
  expect(await site.change({ "data/me.yaml": "town: [" })).toContain("data/me.yaml:1: error");
  expect(await site.text("/p/")).toMatch(/Body Oslo.*Footer Oslo/s);
  await site.http.get("/data/me.yaml").expect(404);
  expect(await site.change({ "data/me.yaml": "town: Bern", "data/big.csv": "a\n".repeat(1_100_000) })).toContain(
    "data/big.csv:1: warning: this is left out of site.data",
  );
  expect(await site.text("/p/")).toContain("Footer Bern");
});

test("an older site's data/ is not read until a template names it", async () => {
  const site = await serveFiles({ "pages/p.md": "P" });
  publishedBy02(site);
  expect(await site.change({ "data/log.json": "{}\n{}\n" })).not.toContain("error");
  expect(await site.change({ "views/partials/footer.njk": "{{ site.data.log }}" })).toContain("data/log.json:2: error");
});

test("a custom route has the type of its extension, and is escaped only if that is markup", async () => {
  const title = "{{ site.title }}";
  const site = await serveFiles({
    "inkhook.toml": 'title = "A & B"',
    "views/routes/a.xml.njk": `\n<a>${title}\x07</a>`,
    "views/routes/b.json.njk": "{{ { title: site.title } | json }}",
    "views/routes/llms.txt.njk": title,
    "views/routes/my-roll.njk":
      '{% extends "layout.njk" %}{% block content %}{% include "./_part.njk" %}{% endblock %}',
    "views/routes/_part.njk": "The roll",
    "views/routes/feed.xml.njk": "",
    "views/routes/p.njk": "",
    "pages/p.md": "[a](/a.xml) [b](/my-roll/) [c](/_part/)",
  });
  expect(site.report.match(/\S+ warning: .*?[;,]/g)).toEqual([
    "pages/p.md:1: warning: the link to /_part/ is broken;",
    "views/routes/feed.xml.njk:1: warning: this is not served,",
    "views/routes/p.njk:1: warning: this is not served,",
  ]);
  await site.http.get("/a.xml").expect("Content-Type", "application/xml; charset=utf-8");
  expect(await site.text("/a.xml")).toBe("<a>A &amp; B</a>");
  await site.http.get("/b.json").expect(200, { title: "A & B" });
  await site.http.get("/llms.txt").expect("Content-Type", "text/plain; charset=utf-8").expect("A & B");
  expect(await site.text("/my-roll/")).toMatch(/<title>My roll · A &amp; B.*The roll/s);
  await site.http.get("/my-roll").expect(301);
  await site.http.get("/_part/").expect(404);
  expect(await site.text("/sitemap.xml")).toContain("/my-roll/<");
});

test("layout chooses a template for an entry or a list, and a missing one is reported", async () => {
  const site = await serveFiles({
    ...BLOG,
    "pages/p.md": post("title: P\nlayout: wide"),
    "pages/q.md": post("title: Q\nlayout: page"),
    "notes/_index.md": post("layout: grid"),
    "views/layouts/grid.njk": "Grid of {{ entries.length }}",
  });
  expect(site.report.match(/.*warning.*/g)).toEqual([expect.stringMatching(/^pages\/p.md:3: .*no layout "wide"/)]);
  expect(await site.text("/notes/")).toBe("Grid of 1");
  await site.change({
    "views/layouts/wide.njk": '{% extends "page.njk" %}{% block byline %}Wide {{ entry.title }}{% endblock %}',
  });
  expect(await site.text("/p/")).toContain("Wide P");
  expect(await site.change({ "views/layouts/wide.njk": "\n{{ nothing() }}" })).toContain(
    "views/layouts/wide.njk:2: error",
  );
});

test("an older theme's frame in views/layouts/ does not become the layout of the posts that name it", async () => {
  const site = await serveFiles({ "pages/q.md": "Q" });
  publishedBy02(site);
  await site.change({
    "views/layouts/default.njk": "Frame {% block content %}{% endblock %}",
    "views/page.njk": '{% extends "layouts/default.njk" %}{% block content %}{{ entry.title }}{% endblock %}',
    "pages/p.md": post("title: P\nlayout: default"),
  });
  expect(await site.text("/p/")).toBe("Frame P");
});

test("the manual's recipes work as they are written", async () => {
  const manual = readFileSync(packaged("docs", "recipes.md"), "utf8");
  const files = {};
  for (const [, name, text] of manual.matchAll(/`([\w./-]+)`:\n\n```\w+\n(.*?)```/gs))
    files[name] = (files[name] ?? "") + text;
  const photo = await picture(20, 10).jpeg().toBuffer();
  const site = await serveFiles({ ...files, "posts/heron.jpg": photo }, { url: "https://example.org/blog" });
  expect(site.report).not.toMatch(/warning|error/);
  expect(await site.text("/blog/blogroll/")).toContain('<a href="https://sqlite.org/">SQLite</a>');
  expect(await site.text("/blog/blogroll.opml")).toContain('xmlUrl="https://nodejs.org/en/feed/blog.xml"');
  expect(parseFeed(await site.text("/blog/photos.xml")).feed.items).toMatchObject([
    { title: "A heron", link: "https://example.org/blog/2026/03/04/heron/", pubDate: "Wed, 04 Mar 2026 00:00:00 GMT" },
  ]);
  expect(await site.text("/blog/series/the-shed/")).toMatch(/one summer.*The floor/s);
  expect(await site.text("/blog/notes/")).toContain("Things too short");
  expect(await site.text("/blog/")).toMatch(/Latest notes.*first swallow/s);
});

test("an older site's partials in views/routes/ are not served until its settings ask for it", async () => {
  const site = await serveFiles({ "pages/q.md": "Q" });
  publishedBy02(site);
  const report = await site.change({ "views/routes/card.njk": "Card", "views/routes/a.xml.njk": "<a/>" });
  expect(report.match(/.*warning.*/g)).toEqual([expect.stringMatching(/^views\/routes\/card.njk:1: .*rules = "0.3"/)]);
  await site.http.get("/card/").expect(404);
  await site.http.get("/a.xml").expect(200);
  await site.change({ "inkhook.toml": 'rules = "0.3"' });
  await site.http.get("/card/").expect(200);
});
