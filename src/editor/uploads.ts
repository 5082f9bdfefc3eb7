import { hash, randomUUID } from "node:crypto";
import { createWriteStream, existsSync } from "node:fs";
import { mkdir, readdir, rm, stat, writeFile } from "node:fs/promises";
import { join, posix } from "node:path";
import { pipeline } from "node:stream/promises";
import { probePicture } from "../content/media/picture.js";
import { asciiSlug } from "../content/slug.js";
import { UPLOADS, writeToCache } from "../pages/files/cache-folder.js";
import { sharedPictureMaker, TooCostlyError } from "../pages/files/picture-maker.js";
import { HOUR } from "../support/durations.js";
import { CACHE_MODE, restoreFolder } from "../support/site-folders.js";
import { formatSize } from "../support/sizes.js";
import { printable, shorten } from "../support/text.js";
import { MAX_PICTURE_SIDE, MAX_UPLOAD_BYTES, MAX_WAITING_BYTES, UPLOAD_LIFETIME_MS } from "./limits.js";
import { SaveError } from "./model.js";

/** The year, some of the original name, and a hash that only someone who has the picture can know. */
export const UPLOAD_NAME = /\d{4}-(?:[a-z0-9-]{1,41}-)?[0-9a-f]{16}\.(?:jpg|png|webp|gif)/;
const WHOLE_NAME = new RegExp(`^${UPLOAD_NAME.source}$`);
/** The first bytes of JPEG, PNG, GIF, WebP, TIFF and AVIF. */
const READABLE = /^(?:\xff\xd8\xff|\x89PNG|GIF8|RIFF....WEBP|II\*\0|MM\0\*|....ftyp.*avif)/s;
const HEIC = /^....ftyp(?:hei[cxms]|hev[cx]|m[is]f1)/s;

/** Keeps uploaded pictures, scaled and without their metadata, until a saved entry uses them. */
export function createUploads(cache: string) {
  const folder = join(cache, UPLOADS);
  const find = (name: string) =>
    WHOLE_NAME.test(name) && existsSync(join(folder, name)) ? join(folder, name) : undefined;

  async function makeRoom(): Promise<void> {
    restoreFolder(cache, CACHE_MODE);
    await mkdir(folder, { recursive: true });
    let total = 0;
    for (const name of await readdir(folder)) {
      const { size = 0, mtimeMs = 0 } = (await stat(join(folder, name)).catch(() => undefined)) ?? {};
      const lifetime = WHOLE_NAME.test(name) ? UPLOAD_LIFETIME_MS : HOUR;
      if (mtimeMs < Date.now() - lifetime) await rm(join(folder, name), { force: true });
      else total += size;
    }
    if (total < MAX_WAITING_BYTES) return;
    const fix = "Save the entries that use them, or delete the site's cache/uploads/.";
    throw new SaveError(
      "unavailable",
      `Over ${formatSize(MAX_WAITING_BYTES)} of uploaded pictures are not in an entry yet. ${fix}`,
    );
  }

  return {
    find,
    remove: (name: string) => rm(join(folder, name), { force: true }),

    /** Returns the picture's name. The same picture gets the same name, so a repeated upload adds nothing. */
    async add(content: AsyncIterable<Buffer>, fileName: string): Promise<string> {
      const refuse = (reason: string) =>
        new SaveError("invalid", `${printable(shorten(fileName, 80)) || "The file"} was not added, because ${reason}.`);
      let head = "";
      async function* limited() {
        let size = 0;
        for await (const chunk of content) {
          size += chunk.length;
          if (size > MAX_UPLOAD_BYTES)
            throw refuse(`it is over the limit of ${formatSize(MAX_UPLOAD_BYTES)}; scale it down`);
          if (head.length < 64) head += chunk.toString("latin1", 0, 64);
          yield chunk;
        }
      }

      await makeRoom();
      const original = join(folder, `${randomUUID()}.tmp`);
      try {
        await pipeline(limited, createWriteStream(original, { mode: 0o600 }));
        if (!READABLE.test(head))
          throw refuse(
            HEIC.test(head)
              ? "HEIC pictures cannot be read; export it as JPEG"
              : "it is not a JPEG, PNG, WebP, GIF, AVIF or TIFF picture; add other files with git",
          );
        const bytes = await sharedPictureMaker()({ upload: original, side: MAX_PICTURE_SIDE }).catch((error) => {
          throw refuse(
            error instanceof TooCostlyError
              ? error.message
              : "it is damaged, incomplete or over 100 megapixels; export it again",
          );
        });
        const words = asciiSlug(posix.parse(fileName.replaceAll("\\", "/")).name.slice(0, 200))
          .slice(0, 40)
          .replace(/-$/, "");
        const stem = [new Date().getUTCFullYear(), words, hash("sha256", bytes).slice(0, 16)].filter(Boolean).join("-");
        const name = `${stem}.${probePicture(bytes).format}`;
        await writeToCache(join(folder, name), (temporary) => writeFile(temporary, bytes));
        return name;
      } finally {
        await rm(original, { force: true });
      }
    },
  };
}

export type Uploads = ReturnType<typeof createUploads>;
