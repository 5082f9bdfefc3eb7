import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { MAX_PIXELS } from "../../content/limits.js";
import type { ServedFile } from "../../db/rows.js";
import { HttpError, messageOf } from "../../support/errors.js";
import { createQueue, createSingleFlight } from "../../support/queue.js";
import { MB } from "../../support/sizes.js";
import { createCardDrawer } from "../cards/draw.js";
import { cardFile, makeRoomForCard } from "../cards/stored.js";
import type { Reply } from "../reply.js";
import { PICTURES, writeToCache } from "./cache-folder.js";
import { loadSharp } from "./sharp.js";

export type LocateFile = (file: ServedFile) => Promise<string>;
type Copy = Extract<Reply, { is: "picture" }>;
type Picture = Extract<Reply, { is: "picture" | "card" }>;

/** WebP's own limit. */
const MOST_HEIGHT = 16_383;
const UNSAVED_BYTES = 16 * MB;

/**
 * Resized copies of pictures, and social cards, made on first request and one at a time, which bounds their memory.
 * `original` gives a picture's path, or its bytes.
 */
export function createPictureCache(cache: string, original: (file: ServedFile) => Promise<string | Buffer>) {
  const inTurn = createQueue();
  const sharing = createSingleFlight<Buffer>();
  /** Those that the disk would not take. */
  const unsaved = new LRUCache<string, Buffer>({ maxSize: UNSAVED_BYTES, sizeCalculation: ({ length }) => length });
  const drawCard = createCardDrawer();
  const pathOf = (picture: Picture) =>
    picture.is === "card"
      ? cardFile(cache, picture.card)
      : join(cache, PICTURES, `${picture.file.hash}-${picture.size}.${picture.format}`);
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

  async function make(picture: Picture): Promise<Buffer> {
    const bytes = await inTurn(() => (picture.is === "card" ? drawCard(picture.card) : resize(picture)));
    if (picture.is === "card") await makeRoomForCard(cache).catch(() => {});
    await save(pathOf(picture), bytes).catch(() => unsaved.set(pathOf(picture), bytes));
    return bytes;
  }

  async function read(picture: Picture): Promise<Buffer> {
    const path = pathOf(picture);
    return unsaved.get(path) ?? sharing(path, () => readFile(path).catch(() => make(picture)));
  }

  return {
    has: (picture: Picture) => unsaved.has(pathOf(picture)) || existsSync(pathOf(picture)),
    read,
    async locate(picture: Picture): Promise<string> {
      const path = pathOf(picture);
      const bytes = await read(picture);
      if (!existsSync(path)) await save(path, bytes);
      return path;
    },
  };
}

export type PictureCache = ReturnType<typeof createPictureCache>;
