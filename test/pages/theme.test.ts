import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { post, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";
import { runningSite } from "../helpers/site.js";

const stylesheets = (html) => [...html.matchAll(/<link rel="stylesheet" href="([^"]+)"/g)].map(([, url]) => url);
const namesOf = (html) => stylesheets(html).map((url) => /(\w+)\.[0-9a-f]{10}\.css$/.exec(url)[1]);

test("a usual post, with a cover, tags and related posts, is under 8 KiB gzipped with its styles", async () => {
  const words = readFileSync(packaged("docs", "architecture.md"), "utf8").split("## Decisions")[1].split(/\s+/);
  const site = await serveFiles({
    "posts/2020-01-05-a.md": post("title: A usual post\ntags: [a, b]\nimage: a.jpg", words.slice(0, 500).join(" ")),
    "posts/a.jpg": await picture(1600, 900).jpeg().toBuffer(),
    ...Object.fromEntries([1, 2, 3, 4, 6].map((day) => [`posts/2020-01-0${day}-b.md`, post("title: B\ntags: [a]")])),
  });
  const html = await site.text("/2020/01/05/a/");
  const parts = [html, ...(await Promise.all(stylesheets(html).map(site.text)))];
  expect(html).toMatch(/cover-picture.*Related posts/s);
  expect(parts.reduce((sum, part) => sum + gzipSync(part).length, 0)).toBeLessThan(8 * 1024);
});

test("public/custom.css follows the theme's styles while it exists, and static/custom.css does not", async () => {
  const site = await serveFiles({ "static/custom.css": "a{}" });
  expect(namesOf(await site.text("/"))).toEqual(["style"]);
  await site.change({ "static/custom.css": null, "public/custom.css": "b{}" });
  const html = await site.text("/");
  expect(namesOf(html)).toEqual(["style", "custom"]);
  await site.http
    .get(stylesheets(html)[1])
    .expect(200, "b{}")
    .expect("Cache-Control", /immutable/);
  await site.change({ "public/custom.css": null });
  expect(namesOf(await site.text("/"))).toEqual(["style"]);
});

test("the manual names every variable of the stylesheet", () => {
  const [root] = /:root \{.*?\}/s.exec(readFileSync(packaged("public", "style.css"), "utf8"));
  const manual = readFileSync(packaged("docs", "themes.md"), "utf8");
  expect(root.match(/--[\w-]+(?=:)/g).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test("only a page that shows maths links its styles, whatever the layout", async () => {
  const site = await serveFiles({
    "inkhook.toml": "per_page = 1",
    "posts/2020-01-03-above.md": post("title: Above", "$x_1$\n\n<!--more-->\n\nB"),
    "posts/2020-01-02-below.md": post("title: Below", "A\n\n<!--more-->\n\n$x_1$"),
    "pages/code.md": "`<math>`",
  });
  for (const path of ["/", "/2020/01/02/below/"]) expect(namesOf(await site.text(path))).toEqual(["style", "math"]);
  for (const path of ["/page/2/", "/code/", "/archive/"]) expect(namesOf(await site.text(path))).toEqual(["style"]);
  await site.change({ "views/layout.njk": "<head></head>{% block content %}{% endblock %}" });
  expect(namesOf(await site.text("/"))).toEqual(["math"]);
});

const STYLED = { "pages/a.md": "$x_1$", "public/custom.css": "b{}", "posts/2020-01-02-b.md": post("tags: [go]") };

/** The page's stylesheets, and the fonts that those name. */
async function styleFiles(html, read) {
  const paths = stylesheets(html);
  for (const path of stylesheets(html))
    for (const [, name] of (await read(path)).matchAll(/url\("(.*?)"\)/g)) paths.push(join(path, "..", name));
  return paths;
}

test("a preview has its own styles and fonts", async () => {
  const { server, blog } = await runningSite({ "pages/a.md": "A" });
  const [preview] = /\/-\/preview\/\w+\//.exec(await blog.publish(STYLED, "origin", "HEAD:next"));
  const read = async (path) => (await server.get(path)).text;
  const paths = await styleFiles(await read(`${preview}a/`), read);
  expect(paths).toHaveLength(5);
  for (const path of paths) expect([path.startsWith(preview), (await server.get(path)).status]).toEqual([true, 200]);
});

test("an export has the styles and the subscribe pages, and the fonts only if it has maths", async () => {
  async function exported(files) {
    const { site } = await runningSite(files);
    const folder = join(tempFolder(), "out");
    const { status, output } = await site.cli("export", folder, "--url", "https://example.org");
    expect(status, output).toBe(0);
    return folder;
  }
  const folder = await exported(STYLED);
  const read = (path) => readFileSync(join(folder, path), "latin1");
  const paths = await styleFiles(read("a/index.html"), read);
  expect(paths.map((path) => read(path).startsWith("wOF2"))).toEqual([false, false, false, true, true]);
  expect(read("-/feeds/index.html")).toContain("https://example.org/feed.xml");
  expect(read("-/feeds/tags/go/index.html")).toContain("https://example.org/tags/go/feed.xml");
  expect(existsSync(join(await exported({ "pages/a.md": "A" }), "-/math"))).toBe(false);
});

test.each([
  ["## Mainly\n\n`id=main`", "main"],
  ["Text\n\n## Main", "main-content"],
  ["Text\n\n## Main\n\n## Main content", "main-content-"],
  ["<p id=main>Text</p>", "main-content"],
])("beside %j the layout's id is %s", async (body, id) => {
  const html = await (await serveFiles({ "pages/a.md": post("title: A", body) })).text("/a/");
  expect(html).toContain(`<main id="${id}">`);
  expect(html).toContain(`<a class="skip" href="#${id}">`);
  expect(html.match(/<[^<>]* id="?main[">]/g)).toHaveLength(1);
});

test("an entry's costly fields are its own like the rest, in JSON and in a loop, and each use gets its own list", async () => {
  const site = await serveFiles({
    "posts/2020-01-01-a.md": post("tags: [x]", "First"),
    "posts/2020-01-02-b.md": post("tags: [y]", "Second"),
    "views/post.njk":
      '{% set _ = entry.tags.pop() %}[{{ entry | json }}, {{ older | json }}, "{% for key, _ in entry %}{{ key }} {% endfor %}"]',
  });
  const [entry, older, keys] = JSON.parse(await site.text("/2020/01/02/b/"));
  expect([entry.tags, older.tags]).toEqual([[{ name: "y", url: "/tags/y/" }], [{ name: "x", url: "/tags/x/" }]]);
  expect(keys).toContain("meta audio tags terms section feed_id feed_html image cover html excerpt ");
});
