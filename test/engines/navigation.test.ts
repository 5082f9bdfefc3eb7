import { expect, test } from "vitest";
import { profileLinksIn } from "../../src/engines/profile-links.js";
import { dated, HUGO_CONFIG, JEKYLL_CONFIG } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';
const GITHUB = { title: "GitHub", url: "https://github.com/shed" };

async function menuAt(site, path) {
  const [nav] = /<nav aria-label.*?<\/nav>/s.exec(await site.text(path));
  return [...nav.matchAll(/<a href="([^"]*)"[^>]*>([^<]*)/g)].map(([, url, title]) => `${title} ${url}`);
}

test.each([
  [[{ name: "github", url: GITHUB.url }], [GITHUB]],
  [[{ github: GITHUB.url }, GITHUB.url], [GITHUB]],
  [{ github_username: "shed", rss_icon: true, email: "me@shed.example" }, [GITHUB]],
  [{ "fab fa-x": "https://a.example/me || Mine || '#000'" }, [{ title: "Mine", url: "https://a.example/me" }]],
  [{ "E-Mail": "mailto:me@shed.example || fa fa-envelope" }, [{ title: "E-Mail", url: "mailto:me@shed.example" }]],
  [["https://twitter.com/username", "https://github.com/", "javascript:go()", "/index.xml", null], []],
])("profile links are read from %j", (settings, links) => {
  expect(profileLinksIn(settings)).toEqual(links);
});

test("Hugo's menus come from settings and front matter, without the items that lead nowhere", async () => {
  const site = await serveFiles({
    "config.toml": `${HUGO_CONFIG["config.toml"]}
[params.author]
email = "unseen@shed.example"
image = "me.svg"
links = [{ github = "${GITHUB.url}" }]
[languages.en.menu]
main = [
  { name = "Writing", pageRef = "posts", weight = 2 },
  { name = "Kinds", url = "/categories/", weight = 3 },
  { name = "Plans", pageRef = "plans", weight = 4 },
  { name = "Shop", url = "/shop/" },
  { name = "Run", url = "javascript:go()" },
  { name = "Code", url = "https://code.example/", parent = "Writing" },
]
[languages.de.menu]
main = [{ name = "Texte", url = "posts/" }]`,
    "assets/me.svg": SVG,
    "assets/other.svg": SVG,
    "content/about.md": post("title: About\nurl: /me/\nmenu: {main: {weight: 1}}"),
    "content/plans.md": post("title: Plans\ndraft: true"),
    "content/posts/a.md": dated("A", "categories: [Tools]"),
    "content/posts/a.de.md": dated("B"),
  });
  expect(site.report).not.toContain("menu");
  expect(await menuAt(site, "/")).toEqual([
    "About /me/",
    "Writing /posts/",
    "Code https://code.example/",
    "Tags /tags/",
    "Search /search",
  ]);
  expect((await menuAt(site, "/de/"))[0]).toBe("Texte /de/posts/");
  const home = await site.text("/");
  expect(home).toContain(`rel="me" href="${GITHUB.url}"`);
  expect(home).toContain('src="/me.svg"');
  expect(home).not.toContain("unseen@");
  await site.http.get("/me.svg").expect(200);
  await site.http.get("/other.svg").expect(404);

  await site.change({ "content/about.md": post("title: About") });
  expect((await menuAt(site, "/"))[0]).toBe("Writing /posts/");
  await site.change({ "inkhook.toml": 'menu = ["/about/"]' });
  expect([await menuAt(site, "/"), await menuAt(site, "/de/")]).toEqual([["About /about/"], ["About /about/"]]);
});

test.each([
  ["header_pages: [b.md, gone.md, a.md]", {}, ["/b/", "/a/"]],
  ["", { "_data/navigation.yml": "main:\n- {title: Bee, url: /b/}" }, [{ title: "Bee", url: "/b/" }]],
  ["", { "_data/navigation.yml": "main: [", "c.md": post("title: C\nnav: true") }, [{ title: "C", url: "/c/" }]],
  [
    "collections: {tabs: {output: true, permalink: /:title/}}",
    { "_tabs/x.md": post("order: 2"), "_tabs/y.md": post("order: 1") },
    ["/y/", "/x/"],
  ],
])("Jekyll's menu is read from %j and %j", async (more, files, menu) => {
  const { settings, errors } = await read({
    "_config.yml": `${JEKYLL_CONFIG["_config.yml"]}\nemail: me@shed.example\ngithub_username: shed\n${more}`,
    "a.md": post("title: A"),
    "b.md": post("title: B"),
    ...files,
  });
  expect([errors, settings.menu, settings.links]).toEqual([[], menu, [GITHUB]]);
});

test("Hexo's menu, links and avatar come from the theme's settings", async () => {
  const { settings } = await read({
    "_config.yml": `url: https://example.org/blog\ntheme: next\ntheme_config: {social: {GitHub: "${GITHUB.url} || fab"}}`,
    "themes/next/_config.yml": "menu: {home: / || fa fa-home}\nlogo: /absent.png",
    "_config.next.yml": "menu:\n  More||fa fa-list:\n    Me: /blog/about/ || fa fa-user\navatar: {url: /me.svg}",
    "source/me.svg": SVG,
    "source/_posts/a.md": dated("A"),
  });
  expect(settings).toMatchObject({ menu: ["/", { title: "Me", url: "/about/" }], links: [GITHUB], logo: "/me.svg" });
});

test("a key of a theme's settings that is not valid YAML does not hide the others, and a feed is no profile", async () => {
  const site = await serveFiles({
    "_config.yml": "url: https://example.org\ntheme: fluid",
    "_config.fluid.yml": `navbar: {menu: [{name: Years, link: /archives/}]}
footer:
  content: '
    Made in the shed
  '
about: {icons: [{link: "${GITHUB.url}"}, {link: "https://example.org/atom.xml", tip: Subscribe here}]}`,
    "source/_posts/a.md": dated("A"),
  });
  expect((await menuAt(site, "/"))[0]).toBe("Years /archive/");
  const home = await site.text("/");
  expect(home).toContain(`rel="me" href="${GITHUB.url}"`);
  expect(home).not.toContain("Subscribe here");
});
