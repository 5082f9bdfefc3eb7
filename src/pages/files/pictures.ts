import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import type { ServedFile } from "../../db/rows.js";
import { HttpError, messageOf } from "../../support/errors.js";
import { createQueue, createSingleFlight } from "../../support/queue.js";
import { MB } from "../../support/sizes.js";
import { cardFile, makeRoomForCard } from "../cards/stored.js";
import type { SiteResponse } from "../response.js";
import { PICTURES, writeToCache } from "./cache-folder.js";
import { sharedPictureMaker, TooCostlyError } from "./picture-maker.js";

export type LocateFile = (file: ServedFile) => Promise<string>;
type Picture = Extract<SiteResponse, { is: "picture" | "card" }>;

const UNSAVED_BYTES = 16 * MB;
const RETRY_MS = 3_600_000;

/**
 * Makes resized pictures and social cards on first request, one at a time, which bounds their memory. `original`
 * returns a picture's path or its bytes.
 */
export function createPictureCache(cache: string, original: (file: ServedFile) => Promise<string | Buffer>) {
  const inTurn = createQueue();
  const sharing = createSingleFlight<Buffer>();
  /** The pictures that could not be written to disk. */
  const unsaved = new LRUCache<string, Buffer>({ maxSize: UNSAVED_BYTES, sizeCalculation: ({ length }) => length });
  /** The causes of recent refusals, so that readers cannot make the server repeat costly work. */
  const refused = new LRUCache<string, string>({ max: 1000, ttl: RETRY_MS });
  const makePicture = sharedPictureMaker();
  const pathOf = (picture: Picture) =>
    picture.is === "card"
      ? cardFile(cache, picture.card)
      : join(cache, PICTURES, `${picture.file.hash}-${picture.size}.${picture.format}`);
  const save = (path: string, bytes: Buffer) => writeToCache(path, (temporary) => writeFile(temporary, bytes));

  async function render(picture: Picture): Promise<Buffer> {
    const failure = (cause: string) =>
      picture.is === "card"
        ? Object.assign(new HttpError(500, "This card cannot be drawn"), { cause })
        : Object.assign(new HttpError(500, "This picture cannot be resized"), {
            cause: `${picture.file.path}: ${cause}`,
          });
    const known = refused.get(pathOf(picture));
    if (known) throw failure(known);
    const task =
      picture.is === "card"
        ? { card: picture.card }
        : { source: await original(picture.file), width: picture.size, format: picture.format };
    return makePicture(task).catch((error) => {
      if (error instanceof TooCostlyError) refused.set(pathOf(picture), error.message);
      throw failure(messageOf(error));
    });
  }

  async function make(picture: Picture): Promise<Buffer> {
    const bytes = await inTurn(() => render(picture));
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
