import { join } from "node:path";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { createPictureMaker, TooCostlyError } from "../../src/pages/files/picture-maker.js";
import { createPictureCache } from "../../src/pages/files/pictures.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { phonePhoto, picture } from "../helpers/pictures.js";

const svg = (content) => `<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20">${content}</svg>`;
const firstPixel = async (bytes) => [...(await sharp(bytes).ensureAlpha().raw().toBuffer()).subarray(0, 4)];
const make = createPictureMaker();

test.each([
  ["webp", "webp"],
  ["jpg", "jpeg"],
  ["png", "png"],
])("a copy as %s is upright, and has no metadata", async (format, name) => {
  const metadata = await sharp(await make({ source: await phonePhoto(), width: 480, format })).metadata();
  expect(metadata).toMatchObject({ format: name, width: 480, height: 960 });
  expect(metadata.exif).toBeUndefined();
});

test("an SVG is drawn at the width that is asked for, without the files beside it", async () => {
  const folder = writeFiles(tempFolder(), {
    "red.svg": svg('<rect width="40" height="20" fill="#f00"/>'),
    "including.svg": svg('<image href="private.png" width="40" height="20"/>'),
    "private.png": await picture(40, 20).png().toBuffer(),
  });
  const draw = (name) => make({ source: join(folder, name), width: 1200, format: "png" });
  const red = await draw("red.svg");
  expect(await sharp(red).metadata()).toMatchObject({ format: "png", width: 1200, height: 600 });
  expect(await firstPixel(red)).toEqual([255, 0, 0, 255]);
  expect(await firstPixel(await draw("including.svg"))).toEqual([0, 0, 0, 0]);
});

test("a damaged picture fails alone, and a small one is not enlarged", async () => {
  const small = await picture(40, 20).png().toBuffer();
  const failure = await make({ source: small.subarray(0, 60), width: 480, format: "webp" }).catch((error) => error);
  expect(failure).toBeInstanceOf(Error);
  expect(failure).not.toBeInstanceOf(TooCostlyError);
  expect((await sharp(await make({ source: small, width: 480, format: "webp" })).metadata()).width).toBe(40);
});

test("a picture that takes too much memory is stopped, and is not tried again for each reader", async () => {
  const costly = await picture(10_000, 8000).jpeg({ progressive: true, chromaSubsampling: "4:4:4" }).toBuffer();
  const original = vi.fn(async () => costly);
  const cache = createPictureCache(tempFolder(), original);
  const copy = { is: "picture", file: { hash: "abc", path: "a.jpg" }, size: 480, format: "webp" };
  for (let reader = 0; reader < 2; reader += 1)
    await expect(cache.read(copy)).rejects.toMatchObject({ cause: expect.stringMatching(/^a\.jpg: .* of memory/) });
  expect(original).toHaveBeenCalledTimes(1);
});

test("a truncated picture is resized as far as it goes", async () => {
  const whole = await picture(2000, 1500).jpeg().toBuffer();
  const copy = await createPictureMaker()({ source: whole.subarray(0, -600), width: 480, format: "webp" });
  expect((await sharp(copy).metadata()).width).toBe(480);
});
