import { readFile } from "node:fs/promises";
import sharp from "sharp";
import { MAX_COPY_HEIGHT, MAX_PIXELS } from "../../content/limits.js";
import { connect } from "../../support/rpc.js";
import { MB } from "../../support/sizes.js";
import type { CardContent } from "../cards/card.js";

export interface Resizing {
  source: string | Buffer;
  width: number;
  format: "webp" | "jpg" | "png";
}

/** A picture that is about to be committed. `side` limits its shorter side. */
export interface Upload {
  upload: string;
  side: number;
}

export type PictureTask = Resizing | Upload | { card: CardContent };

/** A PNG that is larger than this is probably a photo. */
const MAX_LOSSLESS_BYTES = MB;

sharp.cache(false);
sharp.concurrency(1);

/** Like a browser, this shows what it can of a damaged or truncated picture. */
const open = (source: string | Buffer) => sharp(source, { limitInputPixels: MAX_PIXELS, failOn: "none" });

/** sharp writes no metadata unless it is asked to. */
async function resize({ source, width, format }: Resizing): Promise<Buffer> {
  const isSvg = (await open(source).metadata()).format === "svg";
  // An SVG that is opened by its path could include the files beside it.
  const resized = open(isSvg && typeof source === "string" ? await readFile(source) : source)
    .rotate()
    .resize({ width, height: MAX_COPY_HEIGHT, fit: "inside", withoutEnlargement: !isSvg });
  return (format === "jpg" ? resized.flatten({ background: "#fff" }).jpeg() : resized.toFormat(format)).toBuffer();
}

async function prepareUpload({ upload, side }: Upload): Promise<Buffer> {
  const { format, pages = 1, hasAlpha } = await open(upload).metadata();
  const isAnimated = pages > 1 && (format === "gif" || format === "webp");
  // A truncated upload must fail, because the commit would keep it for good.
  const scaled = () =>
    sharp(upload, { limitInputPixels: MAX_PIXELS, failOn: "truncated", animated: isAnimated, autoOrient: true }).resize(
      {
        width: side,
        height: side,
        fit: "outside",
        withoutEnlargement: true,
      },
    );
  if (format === "gif") return scaled().gif({ effort: 1 }).toBuffer();
  if (isAnimated) return scaled().webp({ effort: 1 }).toBuffer();
  const lossless = format === "png" || hasAlpha ? await scaled().png().toBuffer() : undefined;
  if (lossless && lossless.length <= MAX_LOSSLESS_BYTES) return lossless;
  const isTransparent = lossless && hasAlpha && !(await sharp(lossless).stats()).isOpaque;
  return (isTransparent ? scaled().webp({ quality: 85 }) : scaled().jpeg({ quality: 85 })).toBuffer();
}

async function draw(card: CardContent): Promise<Buffer> {
  if ("drawing" in card) {
    const { outlineDrawing } = await import("../diagrams/outlines.js");
    const svg = Buffer.from(await outlineDrawing(card.drawing));
    return sharp(svg).flatten({ background: "#fff" }).png().toBuffer();
  }
  const { layOutCard } = await import("../cards/layout.js");
  return sharp(Buffer.from(await layOutCard(card)))
    .removeAlpha()
    .png()
    .toBuffer();
}

const methods = {
  make: (task: PictureTask) =>
    "card" in task ? draw(task.card) : "upload" in task ? prepareUpload(task) : resize(task),
};
export type PictureMethods = typeof methods;

connect(process, methods);
// The server has exited, so nothing enforces the limits any more. `process.exit` would wait for the decoder.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
