import fc from "fast-check";
import { expect, test } from "vitest";
import { nameOfFile, segment, slugify, tagSlug } from "../../src/content/slug.js";
import { decodePath, encodePath } from "../../src/support/urls.js";
import { post } from "../helpers/files.js";
import { read } from "../helpers/in-process.js";

test.each([
  ["posts/2020-02-19-Hello World.MD", "", "post", "/2020/02/19/hello-world/"],
  ["posts/2020-02-19-こんにちは.md", "", "post", "/2020/02/19/こんにちは/"],
  ["posts/2020-02-19-cafe\u0301.markdown", "", "post", "/2020/02/19/café/"],
  ["content/blog/2020/02/19/a/index.md", "", "post", "/2020/02/19/a/"],
  ["source/_posts/a.md", "date: 2020-02-19\nslug: other", "post", "/2020/02/19/other/"],
  ["notes/a.md", "date: 2020-02-19", "post", "/2020/02/19/a/"],
  ["content/a.md", "path: 2020/02/19/Rust-1.0", "post", "/2020/02/19/Rust-1.0/"],
  ["posts/2020-02-19-a.md", "permalink: /old/a.php", "post", "/old/a.php"],
  ["posts/2020-02-19-a.md", "url: https://example.org/linked", "post", "/2020/02/19/a/"],
  ["posts/2020-02-19-a.html", "", "post", "/2020/02/19/a/"],
  ["about.md", "", "page", "/about/"],
  ["pages/docs/setup.md", "date: 2020-02-19", "page", "/docs/setup/"],
  ["pages/docs/index.md", "", "page", "/docs/"],
  ["projects/a.textile", "", "project", "/projects/a/"],
  ["podcasts/talk/index.md", "", "show", "/podcasts/talk/"],
])("%s with %j is a %s at %s", async (file, front, kind, url) => {
  expect(await read({ [file]: post(`title: T\n${front}`) })).toMatchObject({ entry: { kind, url }, errors: [] });
});

test("other files are not entries", async () => {
  const names = [
    "README.md",
    "LICENSE.md",
    "posts/_index.md",
    ".github/a.md",
    "node_modules/a/b.md",
    "_layouts/post.html",
    "_site/a.md",
    "themes/x/a.md",
    "archetypes/default.md",
    "static/a.md",
  ];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, post("title: T")])),
    "plain.html": "<p>No front matter</p>",
  };
  expect(await read(files)).toMatchObject({ entries: [], errors: [], warnings: [] });
});

test("an unknown underscore folder is left out, and says how to include it", async () => {
  expect(await read({ "_private/a.md": "Text." })).toMatchObject({
    entries: [],
    warnings: [expect.stringContaining('include = ["_private"]')],
  });
  expect((await read({ "_docs/a.md": "Text.", "inkhook.toml": 'include = ["_docs"]' })).entry.url).toBe("/docs/a/");
});

test.each([
  ["/:year/:i_month/:i_day/:slug.html", "/2020/2/9/my-post.html"],
  ["/:categories/:title", "/news/go/My-Post"],
  ["/:section/:year/:month/:day/:title_slug/", "/posts/2020/02/09/a-title/"],
])("permalink %s", async (pattern, url) => {
  const { entry } = await read({
    "posts/2020-02-09-My-Post.md": post("title: A title!\ncategories: [News, Go]"),
    "inkhook.toml": `permalink = "${pattern}"`,
  });
  expect(entry.url).toBe(url);
});

test.each([
  ["_config.yml", "title: Old\nlang: de\ntimezone: Europe/Berlin\npermalink: date", "/2020/02/19/a.html"],
  [
    "hugo.toml",
    'title = "Old"\nlanguageCode = "de"\ntimeZone = "Europe/Berlin"\n[permalinks]\nposts = "/:year/:title/"',
    "/2020/the-title/",
  ],
  ["config.toml", 'title = "Old"\ndefault_language = "de"\ntimezone = "Europe/Berlin"', "/2020/02/19/a/"],
])("settings come from %s, which is said", async (file, text, url) => {
  expect(await read({ "posts/2020-02-19-a.md": post("title: The title"), [file]: text })).toMatchObject({
    entry: { url },
    settings: { title: "Old", language: "de", timezone: "Europe/Berlin" },
    warnings: [expect.stringMatching(/took title, language, timezone/)],
  });
});

test.each([
  ['titel = "x"', /:1: .*did you mean `title`/],
  ['\n[feed]\ngiud = "url"', /:3: .*did you mean `guid`/],
  ['[bots]\ntitle = "x"', /:2: .*above the first \[table\]/],
  ['timezone = "Mars/Olympus"', /must be a zone/],
  ['permalink = "/:yaer/:slug/"', /unknown token :yaer/],
  ["title = x", /:1: unreadable TOML/],
  ['[redirects]\n"/a/" = "/a"', /:2: .*loop/],
])("the setting %j is an error", async (text, message) => {
  expect((await read({ "inkhook.toml": text })).errors).toEqual([expect.stringMatching(message)]);
});

test.each(["/paste/x", "/paste", "/-/x", "/feed.xml", "/", "/tags/x/", "/archive/", "/a/../paste/"])(
  "a post cannot take %s",
  async (url) => {
    expect((await read({ "posts/a.md": post(`title: T\npermalink: ${url}`) })).errors).toEqual([
      expect.stringMatching(/:3: .*own addresses/),
    ]);
  },
);

test("two files at one URL name each other, but a draft clashes with nothing", async () => {
  const files = {
    "posts/2020-02-19-a.md": "A",
    "posts/2020-02-19-b.md": post("slug: a"),
    "drafts/2020-02-19-a.md": "C",
  };
  expect((await read(files)).errors).toEqual([
    expect.stringMatching(/^posts\/2020-02-19-b.md:2: .*posts\/2020-02-19-a.md/),
  ]);
});

test("any name gives one stable segment that survives a URL", () => {
  const property = fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string()), (text) => {
    for (const make of [segment, slugify]) expect(make(make(text))).toBe(make(text));
    for (const slug of [nameOfFile(`posts/2020-01-02-${text.replaceAll("/", "")}.md`), tagSlug(text) || "x"]) {
      const path = `/a/${slug}/`;
      expect(slug).toMatch(/^[^/\\\s]+$/);
      expect(decodePath(new URL(encodePath(path), "http://localhost").pathname)).toBe(path);
    }
  });
  fc.assert(property, { seed: 11, numRuns: 3000 });
});

test("a folder that Jekyll's defaults keep unpublished stays so", async () => {
  const { entries } = await read({
    "_config.yml":
      "defaults:\n  - scope: {path: wip}\n    values: {published: false}\n  - scope: {path: ''}\n    values: {layout: post}",
    "wip/a.md": "Secret",
    "b.md": post("title: Open"),
  });
  expect(entries.map(({ path }) => path)).toEqual(["b.md"]);
});
