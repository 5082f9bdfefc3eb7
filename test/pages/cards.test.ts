import sharp from "sharp";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

const [FILE, PAGE] = ["posts/2020-01-02-a.md", "/2020/01/02/a/"];
const previewOf = async (site) =>
  new URL(/<meta property="og:image" content="([^"]+)"/.exec(await site.text(PAGE))[1]).pathname;

test("an entry with no picture gets a card, which follows its title", async () => {
  const site = await serveFiles({ [FILE]: post("title: Tea") });
  const first = await previewOf(site);
  const { body, headers } = await site.bytes(first).expect(200).expect("Content-Type", "image/png");
  expect(await sharp(body).metadata()).toMatchObject({ width: 1200, height: 630 });
  expect(headers["cache-control"]).toContain("immutable");

  await site.change({ [FILE]: post("title: 春天的茶") });
  const second = await previewOf(site);
  await site.http.get(first).expect(301).expect("Location", second);
  expect((await site.bytes(second).expect(200)).body.equals(body)).toBe(false);
});

test("a card goes when its entry becomes a draft", async () => {
  const site = await serveFiles({ [FILE]: post("title: Tea") });
  const path = await previewOf(site);
  await site.bytes(path).expect(200);
  await site.change({ [FILE]: post("title: Tea\ndraft: true") });
  await site.http.get(path).expect(404);
});

test.each([
  ["its own", "image: /a.jpg", ""],
  ["the site's", "", 'image = "/a.jpg"'],
])("%s picture is used in place of a card", async (_, front, settings) => {
  const site = await serveFiles({
    [FILE]: post(`title: Tea\n${front}`),
    "inkhook.toml": settings,
    "public/a.jpg": await picture(40, 20).jpeg().toBuffer(),
  });
  expect(await previewOf(site)).toBe("/a.jpg");
});
