import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { MAX_PIXELS } from "../../content/limits.js";
import type { ServedFile } from "../../db/rows.js";
import { HttpError, messageOf } from "../../support/errors.js";
import { once } from "../../support/lazy.js";
import { createQueue, createSingleFlight } from "../../support/queue.js";
import { MB } from "../../support/sizes.js";
import type { Reply } from "../reply.js";
import { PICTURES, writeToCache } from "./cache-folder.js";

export type LocateFile = (file: ServedFile) => Promise<string>;
type Copy = Extract<Reply, { is: "picture" }>;

/** WebP's own limit. */
const MOST_HEIGHT = 16_383;
const UNSAVED_BYTES = 16 * MB;

const loadSharp = once(async () => {
  const { default: sharp } = await import("sharp");
  sharp.cache(false);
  sharp.concurrency(1);
  return sharp;
});

/**
 * Resized copies of pictures, made on first request and one at a time, which bounds their memory.
 * `original` gives a picture's path, or its bytes.
 */
export function createPictureCache(cache: string, original: (file: ServedFile) => Promise<string | Buffer>) {
  const inTurn = createQueue();
  const sharing = createSingleFlight<Buffer>();
  /** Copies that the disk would not take. */
  const unsaved = new LRUCache<string, Buffer>({ maxSize: UNSAVED_BYTES, sizeCalculation: ({ length }) => length });
  const pathOf = ({ file, size, format }: Copy) => join(cache, PICTURES, `${file.hash}-${size}.${format}`);
  const save = (path: string, bytes: Buffer) => writeToCache(path, (temporary) => writeFile(temporary, bytes));

  async function resize({ file, size, format }: Copy): Promise<Buffer> {
    const [sharp, source] = await Promise.all([loadSharp(), original(file)]);
    try {
      // sharp writes no metadata unless it is asked to.
      const resized = sharp(source, { limitInputPixels: MAX_PIXELS, failOn: "error" })
        .rotate()
        .resize({ width: size, height: MOST_HEIGHT, fit: "inside", withoutEnlargement: true })
        .timeout({ seconds: 60 });
      return await (format === "jpg" ? resized.flatten({ background: "#fff" }).jpeg() : resized.webp()).toBuffer();
    } catch (error) {
      throw Object.assign(new HttpError(500, "This picture cannot be resized"), {
        cause: `${file.path}: ${messageOf(error)}`,
      });
    }
  }

  async function make(copy: Copy): Promise<Buffer> {
    const bytes = await inTurn(() => resize(copy));
    await save(pathOf(copy), bytes).catch(() => unsaved.set(pathOf(copy), bytes));
    return bytes;
  }

  async function read(copy: Copy): Promise<Buffer> {
    const path = pathOf(copy);
    return unsaved.get(path) ?? sharing(path, () => readFile(path).catch(() => make(copy)));
  }

  return {
    has: (copy: Copy) => unsaved.has(pathOf(copy)) || existsSync(pathOf(copy)),
    read,
    async locate(copy: Copy): Promise<string> {
      const path = pathOf(copy);
      const bytes = await read(copy);
      if (!existsSync(path)) await save(path, bytes);
      return path;
    },
  };
}

export type PictureCache = ReturnType<typeof createPictureCache>;
