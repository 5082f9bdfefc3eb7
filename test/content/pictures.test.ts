import { execFileSync } from "node:child_process";
import { Readable } from "node:stream";
import { brotliCompressSync, deflateSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { largePictureHasLocation } from "../../src/content/media/location.js";
import { probePicture } from "../../src/content/media/picture.js";
import { packaged } from "../../src/support/paths.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { box, withChunk } from "../helpers/media.js";
import { phonePhoto, picture } from "../helpers/pictures.js";

const show = (name, bytes) => read({ "pages/a.md": post("title: A", `![a](${name})`), [`pages/${name}`]: bytes });
const photo = await phonePhoto();
const { exif } = await sharp(photo).metadata();
const png = await picture(40, 20).png().toBuffer();
const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/">${"<exif:GPSLatitude>51,30N</exif:GPSLatitude>".repeat(9)}</x:xmpmeta>`;
const located = () => picture(40, 20).withExif({ IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" } });

test.each([
  ["jpeg", {}],
  ["png", {}],
  ["webp", {}],
  ["avif", { effort: 0 }],
  ["tiff", {}],
  ["tiff", { bigtiff: true }],
])("a %s %j has the size of its upright copy in every orientation", async (format, options) => {
  for (let orientation = 1; orientation <= 8; orientation += 1) {
    const bytes = await picture(64, 32).withMetadata({ orientation }).toFormat(format, options).toBuffer();
    const { info } = await sharp(bytes).rotate().toBuffer({ resolveWithObject: true });
    expect(info.width).toBe(orientation >= 5 ? 32 : 64);
    expect(probePicture(bytes)).toMatchObject({ width: info.width, height: info.height, resizable: true });
  }
});

describe("an animation gets no copies", () => {
  const frames = async () => [png, await picture(40, 20).negate().png().toBuffer()];
  const tinted = () => picture(40, 20).withIccProfile("p3");
  test.each([
    ["a.png", async () => withChunk(await tinted().png().toBuffer(), "acTL", "\0\0\0\x02\0\0\0\0")],
    ["a.apng", async () => withChunk(await tinted().png().toBuffer(), "acTL", "\0\0\0\x01\0\0\0\0")],
    [
      "a.webp",
      async () =>
        sharp(await frames(), { join: { animated: true } })
          .withIccProfile("p3")
          .webp()
          .toBuffer(),
    ],
    [
      "a.avif",
      async () => {
        const still = await tinted().avif({ effort: 0 }).toBuffer();
        still.write("avis", 8);
        return Buffer.concat([still, box("moov")]);
      },
    ],
  ])("%s", async (name, make) => {
    const { html } = (await show(name, await make())).entry;
    expect(html).toContain('width="40" height="20"');
    expect(html).not.toContain("srcset");
  });

  test("but a still that only mentions one does", () => {
    expect(probePicture(withChunk(png, "tEXt", "Comment\0acTL ANIM")).resizable).toBe(true);
  });
});

describe("a location", () => {
  const hex = `\nexif\n${exif.length}\n${exif.toString("hex").replace(/.{10}/g, "$&\n")}`;
  test.each([
    ["photo.jfif", () => photo],
    ["photo.JPE", () => photo],
    ["exif.png", () => located().png().toBuffer()],
    ["xmp.png", () => withChunk(png, "iTXt", "XML:com.adobe.xmp\0\x01\0\0\0", deflateSync(XMP))],
    ["profile.png", () => withChunk(png, "zTXt", "Raw profile type exif\0\0", deflateSync(hex))],
    ["a.webp", () => located().webp().toBuffer()],
    ["a.avif", () => located().avif({ effort: 0 }).toBuffer()],
    ["a.tif", () => picture(40, 20).withXmp(XMP).tiff().toBuffer()],
  ])("in %s is withheld", async (name, make) => {
    const site = await serveFiles({ "pages/a.md": `![a](${name})`, [`pages/${name}`]: await make() });
    const [, source] = /<img src="([^"]+)"/.exec(await site.text("/a/"));
    expect(probePicture((await site.bytes(source).expect(200)).body).hasLocation).toBe(false);
    await site.http.get(`/pages/${name}`).expect(404);
  });

  const heic = (...more) => Buffer.concat([box("ftyp", "heic\0\0\0\0mif1"), box("mdat", ...more)]);
  const jxl = (...more) => Buffer.concat([box("JXL ", "\r\n\x87\n"), box("ftyp", "jxl \0\0\0\0jxl "), ...more]);
  test.each([
    ["a.HEIC", () => heic(exif)],
    ["a.hif", () => heic(exif)],
    ["renamed.jpg", () => heic(exif)],
    ["a.jxl", () => jxl(box("brob", "xml ", brotliCompressSync(XMP)))],
    ["a.dng", () => exif.subarray(6)],
    ["a.nef", () => Buffer.from("4d4d002a0000000800018825000d000000010000001a", "hex")],
    [
      "a.cr3",
      () => Buffer.concat([box("ftyp", "crx "), box("CMT4", "II*\0\x08\0\0\0\x01\0\x01\0\x02\0\x02\0\0\0N\0")]),
    ],
    ["a.gif", async () => Buffer.concat([await picture(4, 4).gif().toBuffer(), Buffer.from(XMP)])],
    ["moving.png", async () => withChunk(await located().png().toBuffer(), "acTL", "\0\0\0\x02\0\0\0\0")],
    [
      "a.svg",
      () => `<svg width="4" height="4"><image href="data:image/jpeg;base64,${photo.toString("base64")}"/></svg>`,
    ],
  ])("in %s, which has no copies, earns a warning", async (name, make) => {
    expect((await show(name, await make())).warnings.filter((line) => !line.includes("is a HEIC picture"))).toEqual([
      expect.stringContaining(`pages/a.md:4: ${name} contains the location where it was taken`),
    ]);
  });

  test("is not suspected where there is none, or where nothing can be unpacked", async () => {
    expect((await show("a.heic", heic("pixels"))).warnings).toEqual([expect.stringContaining("is a HEIC picture")]);
    expect(probePicture(withChunk(png, "zTXt", "Comment\0\0no zlib")).hasLocation).toBe(false);
  });

  test("in an always-served folder earns one warning, whatever refers to it", async () => {
    const { warnings } = await read({
      "static/unused.jpg": photo,
      "static/plain.png": png,
      "images/drafted.jpg": photo,
      "drafts/a.md": "![a](/images/drafted.jpg)",
    });
    expect(warnings.sort()).toEqual([
      expect.stringMatching(/^drafts\/a\.md:1: .*contains the location/),
      expect.stringMatching(/^static\/unused\.jpg:1: .*contains the location/),
    ]);
  });

  test("that there was no time to look for is owned up to", async () => {
    const { warnings } = await read({ "static/scan.tif": Buffer.alloc(64 * 1024 * 1024 + 1) });
    expect(warnings).toEqual([expect.stringMatching(/^static\/scan\.tif:1: only 64 MB/)]);
  });

  test("is found in bytes that were first seen under another kind of name", async () => {
    const site = await serveFiles({ "pages/a.md": "[a](a.bin)", "pages/a.bin": photo });
    await site.change({ "pages/a.md": "![a](a.jpg)", "pages/a.jpg": photo, "pages/a.bin": null });
    await site.http.get("/pages/a.jpg").expect(404);
  });

  test("is found across the chunks of a stream", async () => {
    const bytes = [...exif].map((byte) => Buffer.from([byte]));
    expect(await largePictureHasLocation(Readable.from(bytes))).toBe(true);
  });
});

test("a picture that is cut off anywhere never throws", async () => {
  for (const format of ["jpeg", "png", "webp", "avif", "tiff"]) {
    const bytes = await located().toFormat(format).toBuffer();
    for (let end = 0; end < bytes.length; end += 1) expect(probePicture(bytes.subarray(0, end))).toBeTypeOf("object");
  }
});

test("checking a blog does not load sharp", () => {
  const blog = writeFiles(tempFolder(), { "a.md": "![a](a.jpg) ![b](b.png)", "a.jpg": photo, "b.png": png });
  const spy = 'process.on("exit", () => console.log(process.report.getReport().sharedObjects.join()))';
  const program = [packaged("dist", "cli", "main.js"), "check", blog];
  const loaded = execFileSync(process.execPath, ["--import", `data:text/javascript,${spy}`, ...program]).toString();
  expect(loaded).toContain("sqlite");
  expect(loaded).not.toContain("sharp");
});
