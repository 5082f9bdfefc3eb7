import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { phonePhoto, picture } from "../helpers/pictures.js";

const PAGE = "/2020/01/02/a/";
const coverIn = (html) => /<figure class="cover-picture(?: overhang)?".*?<\/figure>/s.exec(html)?.[0];

const serve = async (front, body = "Text", more = {}) =>
  serveFiles({
    "posts/2020-01-02-a.md": post(`title: A\n${front}`, body),
    "posts/a.jpg": await picture(1000, 500).jpeg().toBuffer(),
    ...more,
  });

test.each([
  'image: a.jpg\nimage_alt: "A <field>"\nimage_caption: "<b>"',
  'cover: {image: a.jpg, alt: "A <field>", caption: "<b>"}',
  'featuredImage: a.jpg\nfeaturedImageAlt: "A <field>"\ncover_caption: "<b>"',
])("%j gives a cover with its size, copies, alt and caption", async (front) => {
  const site = await serve(front);
  for (const path of [PAGE, "/"]) {
    const cover = coverIn(await site.text(path));
    expect(cover).toMatch(/alt="A &lt;field&gt;" width="1000" height="500".* 480w, .* 1000w"/s);
    expect(cover.includes("<figcaption>&lt;b&gt;")).toBe(path === PAGE);
    for (const [url] of cover.matchAll(/\/[^" ]+\.(?:jpg|webp)/g)) await site.http.get(url).expect(200);
  }
});

test.each([
  ["cover: {image: a.jpg, hidden: true}", "Text", false, false],
  ["image: a.jpg\ncover: false", "Text", false, false],
  ["cover: {image: a.jpg, hiddenInList: true}", "Text", true, false],
  ["cover: {image: a.jpg, hiddenInSingle: true}", "Text", false, true],
  ["images: [a.jpg]", "Text", false, false],
  ["og_image: a.jpg", "Text", false, false],
  ["image: https://elsewhere.example/a.jpg", "Text", false, false],
  ["image: //elsewhere.example/a.jpg", "Text", false, false],
  ["image: /missing.jpg", "Text", false, false],
  ["image: a.jpg", "Text\n\n<!--more-->\n\n![A](./a.jpg)", false, true],
  ["image: a.jpg", "![A](./a.jpg)\n\n<!--more-->\n\nText", false, false],
  ["image: a.jpg", "[Only a link](a.jpg)", true, true],
])("with %j and %j, a cover on its page: %s; on the home page: %s", async (front, body, ...expected) => {
  const site = await serve(front, body);
  expect([await site.text(PAGE), await site.text("/")].map((html) => Boolean(coverIn(html)))).toEqual(expected);
});

test("`covers = false` leaves the picture to link previews", async () => {
  const html = await (await serve("image: a.jpg", "Text", { "inkhook.toml": "covers = false" })).text(PAGE);
  expect([coverIn(html), html.includes("og:image")]).toEqual([undefined, true]);
});

test("a photo that tells its location is shown only as copies", async () => {
  const site = await serve("image: a.jpg", "Text", { "posts/a.jpg": await phonePhoto() });
  expect(coverIn(await site.text(PAGE))).toMatch(/src="\/-\/img\/\w+-\d+\.webp"/);
});
