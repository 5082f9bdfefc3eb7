import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { probePicture } from "../../src/content/media/picture.js";
import { openContentDb } from "../../src/db/open.js";
import { packaged } from "../../src/support/paths.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";

/** A small picture whose header claims another size. Only the header is read, and real ones are slow to encode. */
async function claiming(width, height, encode) {
  const { data, info } = await encode(picture(64, 48)).toBuffer({ resolveWithObject: true });
  if (info.format === "jpeg") {
    const at = data.indexOf(Buffer.from([8, 0, 48, 0, 64]));
    data.writeUInt16BE(height, at + 1);
    data.writeUInt16BE(width, at + 3);
  } else {
    const at = info.format === "png" ? 16 : data.indexOf("ispe") + 8;
    data.writeUInt32BE(width, at);
    data.writeUInt32BE(height, at + 4);
  }
  return data;
}

const avif = (small) => small.avif({ effort: 0, chromaSubsampling: "4:2:0" });

test.each([
  ["a 96-megapixel baseline JPEG", true, 12_000, 8000, (small) => small.jpeg()],
  ["a 48-megapixel progressive JPEG", true, 8000, 6000, (small) => small.jpeg({ progressive: true })],
  ["a 96-megapixel progressive JPEG", false, 12_000, 8000, (small) => small.jpeg({ progressive: true })],
  ["a 96-megapixel PNG", true, 12_000, 8000, (small) => small.png()],
  ["a 96-megapixel interlaced PNG", false, 12_000, 8000, (small) => small.png({ progressive: true })],
  ["a very tall PNG with transparency", false, 1600, 16_000, (small) => small.ensureAlpha().png()],
  ["a 12-megapixel AVIF", true, 4000, 3000, avif],
  ["a 24-megapixel AVIF", false, 6000, 4000, avif],
])("whether %s gets copies: %s", async (_, resizable, width, height, encode) => {
  expect(probePicture(await claiming(width, height, encode))).toMatchObject({ width, height, resizable });
});

test("a picture that is too costly is served as it is, with a warning", async () => {
  const bytes = await claiming(6000, 4000, avif);
  const site = await serveFiles({ "pages/a.md": "![A view](view.avif)", "pages/view.avif": bytes });
  expect(site.report).toMatch(/a\.md:1: warning: view\.avif needs too much memory to resize, so it is served at full/);
  const page = await site.text("/a/");
  expect(page).not.toContain("/-/img/");
  const [, path] = /src="([^"]+view\.avif)"/.exec(page);
  expect((await site.bytes(path).expect(200)).body.equals(bytes)).toBe(true);
});

test("one that also has a location is still withheld", async () => {
  const located = (small) => small.withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } });
  const bytes = await claiming(12_000, 8000, (small) => located(small).jpeg({ progressive: true }));
  const { entry, warnings } = await read({ "pages/a.md": "![A view](view.jpg)", "pages/view.jpg": bytes });
  expect(warnings).toEqual([expect.stringContaining("so it may not be shown")]);
  expect(entry.html).not.toContain("view.jpg");
});

test("an upgrade judges the pictures that are already published", async () => {
  const site = await serveFiles({ "pages/a.md": "![](a.avif)", "pages/a.avif": await claiming(6000, 4000, avif) });
  const db = openContentDb(site.site.contentDb);
  db.exec(
    `UPDATE media SET facts = '{"readAs":"picture","format":"avif","width":6000,"height":4000,"resizable":true}'`,
  );
  site.publisher.editions.markOutOfDate();
  await site.change({});
  expect(await site.text("/a/")).toContain("/-/img/");

  const migration = readFileSync(packaged("migrations/content/004-pictures-and-records.sql"), "utf8");
  // The schema is already current, so only the statements that change data are run again.
  db.exec(migration.match(/^(?:DELETE|UPDATE) [^;]*;/gm).join("\n")).close();
  await site.change({});
  expect(await site.text("/a/")).not.toContain("/-/img/");
});
