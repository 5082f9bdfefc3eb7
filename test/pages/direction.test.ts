import { Parser } from "htmlparser2";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

/** The language and direction in force wherever the page's body shows this text. */
function settingsOf(html, text) {
  const [open, found] = [[{}], new Set()];
  new Parser({
    onopentag: (tag, { lang, dir }) =>
      open.push({
        ...open.at(-1),
        ...(lang && { lang }),
        ...(dir && { dir }),
        ...(tag === "body" && { isShown: true }),
      }),
    onclosetag: () => open.pop(),
    ontext(part) {
      const { lang, dir, isShown } = open.at(-1);
      if (isShown && part.includes(text)) found.add(`${lang} ${dir}`);
    },
  }).end(html);
  return [...found];
}

test("an entry's text has its language and direction wherever it shows, and the theme's words keep the page's", async () => {
  const site = await serveFiles({
    "posts/2020-01-02-a.md": post("title: שלום\nlang: he\ntags: [t]", "שלום [b](2020-01-03-b.md)"),
    "posts/2020-01-03-b.md": post("title: B"),
  });
  for (const path of ["/2020/01/02/a/", "/2020/01/03/b/", "/", "/archive/", "/tags/t/", "/search?q=שלום"]) {
    const html = await site.text(encodeURI(path));
    expect([settingsOf(html, "שלום"), settingsOf(html, "Jan")], path).toEqual([["he rtl"], ["en ltr"]]);
  }
});

test.each([
  ["ckb", "", "ckb rtl"],
  ["ku", "", "ku ltr"],
  ["ar", "lang: en", "en ltr"],
  ["en", "dir: rtl", "en rtl"],
  ["en", "lang: he\ndir: auto", "he auto"],
])("on a site in %s, an entry with %j is %s", async (language, front, expected) => {
  const site = await serveFiles({
    "inkhook.toml": `language = "${language}"`,
    "pages/a.md": post(`title: A\n${front}`, "Body"),
    "views/partials/comments.njk": "[{{ entry.lang }} {{ entry.dir }}]",
  });
  const html = await site.text("/a/");
  expect(settingsOf(html, "Body")).toEqual([expected]);
  expect(html).toContain(`[${expected}]`);
});

test("a name that ends in signs keeps them in a title from the right, and a body's words are in its language", async () => {
  const site = await serveFiles({ "pages/a.md": post("title: تعلم C++ <و> F#\nlang: ar", "> [!NOTE]\n> x") });
  const html = await site.text("/a/");
  expect(html).toContain("تعلم <bdi>C++</bdi> &lt;و&gt; <bdi>F#</bdi></h1>");
  expect(html).toContain("<strong>ملاحظة</strong>");
});

test("from the right, arrows turn, Latin titles are set apart, and the archive's months stay Gregorian", async () => {
  const site = await serveFiles({
    "inkhook.toml": 'language = "fa"',
    "posts/2020-03-02-a.md": post('title: "<C++>"'),
    "posts/2020-03-25-b.md": post("title: Linux درباره"),
  });
  const html = await site.text("/2020/03/25/b/");
  expect(html).toMatch(/>Linux درباره<\/h1>.*rel="prev".*?<small>[^<]* ←<\/small>.*<bdi>&lt;C\+\+&gt;<\/bdi>/s);
  expect(await site.text("/2020/")).toContain(">مارس<");
});
