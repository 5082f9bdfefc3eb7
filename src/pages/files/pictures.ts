import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { MAX_PIXELS } from "../../content/limits.js";
import type { ServedFile } from "../../db/rows.js";
import { HttpError, messageOf } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { createQueue, createSingleFlight } from "../../support/queue.js";
import type { Reply } from "../reply.js";

export type LocateFile = (file: ServedFile) => Promise<string>;
type Copy = Extract<Reply, { is: "picture" }>;

/** WebP's own limit. */
const MOST_HEIGHT = 16_383;

const loadSharp = once(async () => {
  const { default: sharp } = await import("sharp");
  sharp.cache(false);
  sharp.concurrency(1);
  return sharp;
});

/** Resized copies of pictures, made on first request and one at a time, which bounds their memory. */
export function createPictureCache(cache: string, locate: LocateFile) {
  const folder = join(cache, "images");
  const inTurn = createQueue();
  const sharing = createSingleFlight<string>();
  const pathOf = ({ file, size, format }: Copy) => join(folder, `${file.hash}-${size}.${format}`);

  async function make(copy: Copy): Promise<string> {
    const [sharp, source] = await Promise.all([loadSharp(), locate(copy.file), mkdir(folder, { recursive: true })]);
    const temporary = `${pathOf(copy)}.${randomUUID()}.tmp`;
    // sharp writes no metadata unless it is asked to.
    const resized = sharp(source, { limitInputPixels: MAX_PIXELS, failOn: "error" })
      .rotate()
      .resize({ width: copy.size, height: MOST_HEIGHT, fit: "inside", withoutEnlargement: true })
      .timeout({ seconds: 60 });
    try {
      await (copy.format === "jpg" ? resized.flatten({ background: "#fff" }).jpeg() : resized.webp()).toFile(temporary);
      await rename(temporary, pathOf(copy));
      return pathOf(copy);
    } catch (error) {
      await rm(temporary, { force: true });
      throw Object.assign(new HttpError(500, "This picture cannot be resized"), {
        cause: `${copy.file.path}: ${messageOf(error)}`,
      });
    }
  }

  return {
    has: (copy: Copy) => existsSync(pathOf(copy)),
    locate: async (copy: Copy) =>
      existsSync(pathOf(copy)) ? pathOf(copy) : sharing(pathOf(copy), () => inTurn(() => make(copy))),
  };
}

export type PictureCache = ReturnType<typeof createPictureCache>;
