import { expect, test } from "vitest";
import { dated, idsAt, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { publishedBy02 } from "../helpers/lists.js";

const BLOG = {
  "eleventy.config.js": `import markdownIt from "markdown-it";
    import anchor from "markdown-it-anchor";
    import attrs from "markdown-it-attrs";
    export default function (config) {
      for (const path of ["files", { "icons/*": "/" }]) config.addPassthroughCopy(path);
      if (process.env.PREVIEW) config.addPassthroughCopy("preview");
      config.setLibrary("md", markdownIt().use(attrs).use(anchor, { slugify: (text) => text.toLowerCase().replace(/\\s+/g, "-") }));
      config.addFilter("year", (date) => date.getFullYear());
      config.addFilter("newest", (items, count) => items.slice(-count));
      config.addCollection("written", (api) => api.getFilteredByGlob("./posts/*.md").filter((one) => !one.data.quiet));
      config.addPreprocessor("held", "md", (data) => (data.held ? false : undefined));
    }`,
  "_data/site.js": 'export const url = "https://example.org";',
  "_includes/rss.njk":
    "<rss>{% for one in collections.written | newest(2) %}<item><guid>{{ site.url }}{{ one.url }}</guid></item>{% endfor %}</rss>",
  "all.njk": post("permalink: /all.xml\nlayout: rss.njk", ""),
  "topics.md": post("pagination:\n  data: collections\n  size: 1\n  alias: tag\npermalink: /on/{{ tag }}/", ""),
  "about.md": post("title: About\neleventyNavigation:\n  key: Who digs"),
  "posts/posts.11tydata.js": `const section = (data) => (data.wip ? false : "/" + data.shelf + "/" + data.page.fileSlug + "/");
    export default { eleventyComputed: { permalink: section, shelf: () => "blog" } };`,
  "posts/rake.md": post(
    "title: Rake\ndate: 2021-03-07\ntags: wood\nredirectFrom: /old/\nimage:\n  source: rake.svg",
    "## Why rake?\n\nIn autumn {.caption}\n\n- One {#first}\n\nThe set {a, b}",
  ),
  "posts/hoe.md": post("title: Hoe\ndate: 2021-03-06\nquiet: true"),
  "posts/fork.md": post("title: Fork\ndate: 2021-03-05"),
  "posts/spade.md": dated("Spade"),
  "posts/axe.md": dated("Axe", "wip: true"),
  "posts/saw.md": dated("Saw", "held: true"),
  "notes/sieve.md": dated("Sieve", "permalink: /{{ page.date | year }}/sieve/"),
  "files/rake.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>',
  "icons/plan.txt": "Dig first.",
  "preview/key.txt": "Under the pot.",
};

test("Eleventy's settings and computed data are evaluated", async () => {
  const site = await serveFiles(BLOG);
  const expected = {
    "/blog/rake/": 200,
    "/blog/hoe/": 200,
    "/2021/sieve/": 200,
    "/on/wood/": 200,
    "/plan.txt": 200,
    "/old/": 301,
    "/posts/axe/": 404,
    "/blog/saw/": 404,
    "/preview/key.txt": 404,
  };
  expect(await statusesAt(site, Object.keys(expected))).toEqual(expected);
  expect(await idsAt(site, "/all.xml")).toEqual(["https://example.org/blog/rake/", "https://example.org/blog/fork/"]);
  const html = await site.text("/blog/rake/");
  const shown = [
    'id="why-rake?"',
    '<p class="caption">In autumn</p>',
    '<li id="first">',
    "{a, b}",
    "Who digs",
    "/files/rake.svg",
  ];
  expect(shown.filter((text) => !html.includes(text))).toEqual([]);
});

test.each([
  'import { place } from "places"; export default { permalink: (data) => place(data) };',
  "export default { eleventyComputed: { permalink: (data) => (data.build.isLive ? '/a/' : false) } };",
  "export default { permalink() { for (;;) {} } };",
])("a permalink that cannot be evaluated keeps its page private: %s", async (code) => {
  const { entry, warnings } = await read({
    "posts/a.md": dated("A"),
    "posts/posts.11tydata.js": code,
    "_data/build.js": "export default { isLive: process.env.LIVE };",
    ".eleventy.js": "",
  });
  expect(entry.draft).toBe(true);
  expect(warnings.join()).toContain("so it is kept private");
});

test("an upgrade publishes no page and no file that version 0.2 kept private", async () => {
  const site = await serveFiles({ "eleventy.config.js": "", "a.md": "A" });
  publishedBy02(site);
  await site.change(BLOG);
  expect(await statusesAt(site, ["/blog/rake/", "/plan.txt"])).toEqual({ "/blog/rake/": 404, "/plan.txt": 404 });
});

test.each(["njk", "liquid"])("shortcodes in JavaScript are evaluated in %s", async (language) => {
  const { entry } = await read({
    "a.md": post(
      `title: Rake\ntemplateEngineOverride: ${language},md`,
      [
        '{% photo "rake.png", title %}',
        "Made in {% year %}.",
        '{% box "Care" %}Oil *it*.{% endbox %}',
        "{% maybe false %}Under the pot{% endmaybe %}",
        "{% maybe isOpen %}Under the step{% endmaybe %}",
        "{% start %}Dig first. CUT Under the mat{% endstart %}",
        '{% sized "https://example.net/hoe.png" %}',
      ].join("\n\n"),
    ),
    ".eleventy.js": `import measure from "measure";
      export default (config) => {
        config.addShortcode("photo", (file, text) => '<figure><img src="https://example.net/' + file + '"><figcaption>A ' + text + "</figcaption></figure>");
        config.addShortcode("year", () => 2000 + 21);
        config.addPairedShortcode("box", (text, title) => "<div><b>On " + title + "</b>" + text + "</div>");
        config.addPairedShortcode("maybe", (text, isShown) => (isShown ? text : ""));
        config.addPairedShortcode("start", (text) => text.split("CUT")[0]);
        config.addShortcode("sized", (url) => measure(url));
      };`,
  });
  const shown = [
    "example.net/rake.png",
    "A Rake",
    "Made in 2021.",
    "On Care",
    "<em>it</em>",
    "Dig first.",
    'src="https://example.net/hoe.png"',
  ];
  expect(shown.filter((text) => !entry.html.includes(text))).toEqual([]);
  expect(entry.html).not.toMatch(/Under the|\{%/);
});
