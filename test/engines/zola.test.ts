import { expect, test } from "vitest";
import { idsAt, statusesAt } from "../helpers/engines/served.js";
import { serveFiles } from "../helpers/in-process.js";

const page = (front, body = "Text.") => `+++\n${front}\n+++\n${body}\n`;
const dated = (title, more = "", body = undefined) => page(`title = "${title}"\ndate = 2021-03-04\n${more}`, body);

// Debian 12 has no Zola, so these values come from its documentation and its source.
const SITE = {
  "config.toml": `base_url = "https://example.org"
title = "Shed"
generate_feeds = true
feed_filenames = ["atom.xml", "rss.xml"]
ignored_content = ["*.xlsx", "**/scratch/**"]
taxonomies = [{ name = "tags", feed = true }, { name = "Old Sheds" }]
[languages.de]
generate_feeds = true`,
  "templates/rss.xml":
    "<rss>{% for page in pages %}<item><guid>{{ page.extra.id | default(value=page.permalink) | safe }}</guid></item>{% endfor %}</rss>",
  "templates/shortcodes/margin.html": "{# never shown #}",
  "content/blog/_index.md": page('title = "Blog"\ngenerate_feeds = true', "About the blog."),
  "content/blog/2021/_index.md": page("transparent = true\nrender = false"),
  "content/blog/2021/2021-02-03_Über Rakes.md": page(
    'title = "Rakes"\n[taxonomies]\ntags = ["Hand Tools"]\n"Old Sheds" = ["Blue"]',
  ),
  "content/blog/hoe/index.md": dated(
    "Hoe",
    'aliases = ["old/hoe"]\n[extra]\nid = "urn:x:1"',
    '## Über uns\n\n{% margin() %}Hidden.{% end %} {{ youtube(id="abc") }} {{/* a(b=1) */}} [Blog](@/blog/_index.md)',
  ),
  "content/blog/hoe/index.de.md": dated("Hacke"),
  "content/blog/hoe/plan.txt": "Plan",
  "content/blog/hoe/cost.xlsx": "Cost",
  "content/blog/own.md": dated("Own", 'path = "2021/03/Own.html"'),
  "content/blog/draft/index.md": dated("Draft", "draft = true"),
  "content/blog/draft/plan.txt": "Plan",
  "content/diary/_index.md": page("draft = true"),
  "content/diary/monday.md": dated("Monday"),
  "content/scratch/list.md": dated("List"),
  "content/loose/file.txt": "Loose",
  "content/about.md": page('title = "About"\nslug = "About Me"'),
  "static/a.txt": "A",
  "public/index.html": "Stale",
};

test("Zola's pages, lists and files are at its addresses, and what it hides is not", async () => {
  const site = await serveFiles(SITE);
  const expected = {
    ...Object.fromEntries(
      [
        "/blog/",
        "/blog/2021/uber-rakes/",
        "/blog/hoe/",
        "/de/blog/hoe/",
        "/blog/hoe/plan.txt",
        "/2021/03/Own.html/",
        "/about-me/",
        "/a.txt",
        "/tags/hand-tools/",
        "/old-sheds/blue/",
      ].map((path) => [path, 200]),
    ),
    ...Object.fromEntries(["/old/hoe/", "/old-sheds/", "/blog/page/2/"].map((path) => [path, 301])),
    ...Object.fromEntries(
      [
        "/blog/2021/",
        "/blog/hoe/cost.xlsx",
        "/blog/draft/",
        "/blog/draft/plan.txt",
        "/diary/",
        "/diary/monday/",
        "/scratch/list/",
        "/loose/file.txt",
      ].map((path) => [path, 404]),
    ),
  };
  expect(await statusesAt(site, Object.keys(expected))).toEqual(expected);
  expect(await site.text("/blog/")).toMatch(/About the blog.*>Rakes</s);
  const hoe = await site.text("/blog/hoe/");
  for (const part of ['id="uber-uns"', "youtube.com/watch?v=abc", "{{ a(b=1) }}", '<a href="/blog/">Blog</a>'])
    expect(hoe).toContain(part);
  expect(hoe).not.toContain("Hidden");
});

test("each of Zola's feeds has its own entries and ids", async () => {
  const site = await serveFiles(SITE);
  const [own, rakes, hoe] = ["/2021/03/Own.html/", "/blog/2021/uber-rakes/", "/blog/hoe/"].map(
    (path) => `https://example.org${path}`,
  );
  expect(await idsAt(site, "/atom.xml")).toEqual([own, hoe, rakes]);
  expect(await idsAt(site, "/blog/rss.xml")).toEqual([own, "urn:x:1", rakes]);
  expect(await idsAt(site, "/tags/hand-tools/atom.xml")).toEqual([rakes]);
  expect(await idsAt(site, "/de/atom.xml")).toEqual(["https://example.org/de/blog/hoe/"]);
});
