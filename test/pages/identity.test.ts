import { expect, test } from "vitest";
import { pageLinks } from "../../src/pages/theme/page-links.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"/>';
const linksTo = (...urls) => `links = [${urls.map((url) => `{ title = "T", url = "${url}" }`).join(", ")}]`;
const all = (html, pattern) => [...html.matchAll(pattern)].map(([, found]) => found);
const many = (count, folder, text) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${folder}/2020-01-02-p${at}.md`, text]));

test("the first page has the logo and the links under a sub-path, and never a script's URL", async () => {
  const unsafe = ["javascript:alert(1)", " JAVA\\tscript:alert(1)", "data:text/html,x"];
  const links = linksTo("https://social.example/@me", "mailto:me@example.org", "/now/#top", ...unsafe);
  const site = await serveFiles(
    {
      "inkhook.toml": `title = "Notes"\nper_page = 1\nlogo = "my logo.svg"\n${links}`,
      "public/my logo.svg": LOGO,
      "pages/now.md": "Now",
      ...many(2, "posts", "Text"),
    },
    { url: "https://example.org/blog" },
  );
  const home = await site.text("/blog/");
  expect(all(home, /rel="me" href="(.*?)"/g)).toEqual([
    "https://social.example/@me",
    "mailto:me@example.org",
    "/blog/now/#top",
  ]);
  expect(home).toMatch(
    /h-card.*u-logo u-photo" src="\/blog\/my%20logo.svg".*u-uid" value="https:\/\/example.org\/blog\/"/s,
  );
  expect(await site.text("/blog/my%20logo.svg")).toBe(LOGO);
  expect(site.report.match(/profile link .* is left out/g)).toHaveLength(unsafe.length);

  const second = await site.text("/blog/page/2/");
  expect(second).not.toContain("h-card");
  expect(all(second, /<img src="(.*?)"/g)).toEqual(["/blog/my%20logo.svg"]);
});

test.each([
  ['logo = "/logo.svg"', null],
  ['logo = "https://example.org/logo.svg"', null],
  ['logo = "/favicon.svg"', null],
  ['logo = "/other.svg"', "the logo /other.svg is not served; put the file at public/other.svg"],
  ['logo = "public/logo.svg"', 'the logo public/logo.svg is not served; write logo = "/logo.svg"'],
  ['logo = "javascript:x"', "the logo javascript:x is left out, because it is not a valid URL or path"],
  [linksTo("/feed.xml"), null],
  [
    linksTo("code.example/me"),
    "the profile link code.example/me is a broken link; fix it, or start it with https:// if it leads to another site",
  ],
])("a push checks %s", async (line, message) => {
  const { warnings } = await read({
    "posts/2020-01-02-a.md": "A",
    "inkhook.toml": `title = "A"\n${line}`,
    "public/logo.svg": LOGO,
  });
  expect(warnings).toEqual(message ? [`inkhook.toml:2: ${message}`] : []);
});

test.each([
  ["index.md", "/"],
  ["pages/index.md", "/"],
  ["de/pages/index.md", "/de/"],
])("%s introduces %s in place of the description", async (file, path) => {
  const site = await serveFiles({
    "inkhook.toml": 'description = "Short"',
    "de/posts/2020-01-02-a.md": "A",
    [file]: post("title: Home", "I *write* here."),
  });
  expect(all(await site.text(path), /p-note"[^>]*>(.*)/g)).toEqual(["<p>I <em>write</em> here.</p>"]);
});

test.each([
  [1, 1, ""],
  [2, 7, "1 [2] 3 4 5 6 7"],
  [4, 8, "1 2 3 [4] 5 … 8"],
  [5, 8, "1 … 4 [5] 6 7 8"],
  [5, 9, "1 … 4 [5] 6 … 9"],
  [40, 40, "1 … 36 37 38 39 [40]"],
])("page %i of %i links to: %s", (number, pages, expected) => {
  const shown = pageLinks(number, pages, String).map(
    ({ url, current, after_gap }) => (after_gap ? "… " : "") + (current ? `[${url}]` : url),
  );
  expect(shown.join(" ")).toBe(expected);
});

test("lists and search have page numbers, and search counts what readers can find in their language", async () => {
  const site = await serveFiles({
    ...many(22, "posts", "Tea"),
    "posts/2020-01-03-draft.md": post("draft: true", "Tea"),
    "posts/2020-01-03-unlisted.md": post("unlisted: true", "Tea"),
    "posts/2020-01-04-milk.md": "Milk",
    ...many(2, "de/posts", "Tea"),
  });
  const numbers = async (path) => all(await site.text(path), /<a href="([^"]*)" aria-label="Page \d"/g);
  expect(await numbers("/page/2/")).toEqual(["/", "/page/2/"]);
  expect(await numbers("/search?q=tea")).toEqual(["/search?q=tea&amp;page=1", "/search?q=tea&amp;page=2"]);
  for (const [path, counts] of [
    ["/search?q=tea", ["22 results"]],
    ["/search?q=tea&page=2", ["22 results"]],
    ["/search?q=tea&page=9", ["22 results"]],
    ["/search?q=milk", ["1 result"]],
    ["/search?q=rum", []],
    ["/de/search?q=tea", ["2 Treffer"]],
    ["/de/search?q=milk", ["1 Treffer"]],
  ])
    expect(all(await site.text(path), /found">(.*?)</g), path).toEqual(counts);
});

test("a page shows when it was updated", async () => {
  const site = await serveFiles({ "pages/now.md": post("title: Now\nupdated: 2021-02-03") });
  expect(await site.text("/now/")).toMatch(/updated <time class="dt-updated"[^>]*>February 3, 2021</);
});

test("only a large landscape picture that stands alone is wide, and only long cells are marked, but not in feeds", async () => {
  const script = '<script>show("<td>This string belongs to a script.")</script>';
  const body = [
    '![wide](wide.png)\n\n![captioned](wide.png "Caption")\n\n![tall](tall.png)\n\n![small](small.png)',
    "> ![quoted](wide.png)\n\nText and ![inline](wide.png)",
    `| a | b | c |\n|---|---|---|\n| [12](https://example.org/a/long/address) | ${"word ".repeat(6)} | ${"word ".repeat(20)} |`,
    script,
  ];
  const site = await serveFiles({
    "posts/2020-01-02-a.md": body.join("\n\n"),
    "posts/2020-01-02-b.md": post("title: B\nimage: wide.png"),
    "posts/2020-01-02-c.md": post("title: C\nimage: tall.png"),
    "posts/wide.png": await picture(1200, 600).png().toBuffer(),
    "posts/tall.png": await picture(1200, 1000).png().toBuffer(),
    "posts/small.png": await picture(900, 300).png().toBuffer(),
  });
  const page = await site.text("/2020/01/02/a/");
  expect(all(page, /class="overhang"><a [^>]*><img [^>]*alt="(\w+)"/g)).toEqual(["wide", "captioned"]);
  expect(all(page, /sizes="[^"]*, (\d+)rem"/g)).toEqual(["56", "56", "44", "44", "44", "44"]);
  expect(all(page, /<td([^>]*)>(?!This)/g)).toEqual(["", ' data-text="phrase"', ' data-text="prose"']);
  expect(page).toContain(script);
  expect(await site.text("/2020/01/02/b/")).toMatch(/class="cover-picture overhang".*56rem/s);
  expect(await site.text("/2020/01/02/c/")).toMatch(/class="cover-picture".*44rem/s);
  expect(await site.text("/")).not.toMatch(/overhang|56rem/);
  expect(await site.text("/feed.json")).not.toMatch(/data-text|56rem/);
});

test("a byline joins linked authors as its language does, and a long series folds its list", async () => {
  const part = (number) => [
    `posts/2020-01-${number + 10}-p${number}.md`,
    post(`title: P${number}\nseries: Shed\nauthors: [Uno, Dos, Iota]`),
  ];
  const site = await serveFiles({
    "inkhook.toml": 'language = "es"',
    ...Object.fromEntries(Array.from({ length: 11 }, (_, at) => part(at + 1))),
  });
  const page = await site.text("/2020/01/12/p2/");
  expect(all(page, /h-card" href="(.*?)"/g)).toEqual(["/authors/uno/", "/authors/dos/", "/authors/iota/"]);
  expect(page.replace(/<[^>]*>/g, "")).toContain("por Uno, Dos e Iota");
  const [open, folded] = /<nav class="series".*?<\/nav>/s.exec(page)[0].split("<details>");
  expect(open).toContain("Parte 2 de 11");
  expect(all(open, /<a [^>]*>(.*?)</g)).toEqual(["Shed", "P1", "P3"]);
  expect([all(folded, /<a [^>]*>(.*?)</g).length, all(folded, /aria-current="page"><strong>(.*?)</g)]).toEqual([
    10,
    ["P2"],
  ]);
});
