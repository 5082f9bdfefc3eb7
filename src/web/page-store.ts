import { closeSync, openSync, readSync, unlinkSync, writevSync } from "node:fs";
import { join } from "node:path";
import type { Edition } from "../pages/edition.js";
import { frameOf, type Reads, stillHold } from "../pages/reads.js";
import { freeSpace } from "../support/disk.js";
import { DISK_FULL, orElse } from "../support/errors.js";
import { MB } from "../support/sizes.js";
import { addVariant, type Encoding, type Representation, represent } from "./http/representation.js";

/** This holds about 15,000 compressed pages. */
const MAX_BYTES = 128 * MB;

type Head = Pick<Representation, "headers" | "size" | "tag" | "entry"> & { reads: Reads };

/**
 * Keeps entries' pages on disk as they were sent, for when they are not in memory: after a publish, or on a blog that
 * is too large for that. A page is used again only while its reads hold. The file has no name, so a kill leaves nothing.
 */
export function createPageStore(folder: string, allowedBytes = MAX_BYTES) {
  const maxBytes = Math.min(allowedBytes, MAX_BYTES);
  const places = new Map<string, { start: number; headBytes: number; bytes: number }>();
  let file: { descriptor: number; frame: string; end: number } | undefined;
  let hits = 0;
  let clearings = 0;

  function clear(): void {
    if (file) closeSync(file.descriptor);
    file = undefined;
    places.clear();
    clearings += 1;
  }

  function append(frame: string, key: string, head: Buffer, body: Buffer): void {
    const bytes = head.length + body.length;
    if (file && (file.frame !== frame || file.end + bytes > maxBytes)) clear();
    // Pushes and pastes need the last of the disk more. Asking for every page would take too long.
    if (places.size % 100 === 0 && freeSpace(folder) < MAX_BYTES) throw new Error(DISK_FULL);
    if (bytes > maxBytes) return;
    if (!file) {
      const path = join(folder, `pages-${process.pid}`);
      file = { descriptor: openSync(path, "w+", 0o600), frame, end: 0 };
      unlinkSync(path);
    }
    if (writevSync(file.descriptor, [head, body], file.end) < bytes) throw new Error(DISK_FULL);
    places.set(key, { start: file.end, headBytes: head.length, bytes });
    file.end += bytes;
  }

  return {
    has: (encoding: Encoding, path: string) => places.has(`${encoding} ${path}`),
    hits: () => hits,
    clear,

    /** Stores a page that has been sent in this encoding. If the disk fails, pages are rendered as usual. */
    async add(edition: Edition, encoding: Encoding, path: string, page: Representation, reads: Reads): Promise<void> {
      const { headers, size, tag, entry } = page;
      const head = Buffer.from(JSON.stringify({ headers, size, tag, entry, reads } satisfies Head));
      const before = clearings;
      try {
        const variant = await page.variants[encoding];
        if (variant && clearings === before) append(frameOf(edition), `${encoding} ${path}`, head, variant.body);
      } catch {
        clear();
      }
    },

    /** The stored page, if this edition would render the same. */
    find(edition: Edition, encoding: Encoding, path: string): Representation | undefined {
      const place = places.get(`${encoding} ${path}`);
      if (!place || file?.frame !== frameOf(edition)) return undefined;
      const { descriptor } = file;
      const record = Buffer.allocUnsafe(place.bytes);
      if (orElse(0, () => readSync(descriptor, record, 0, place.bytes, place.start)) < place.bytes) return undefined;
      const { headers, size, tag, entry, reads } = JSON.parse(record.toString("utf8", 0, place.headBytes)) as Head;
      if (!stillHold(edition, reads)) return undefined;
      hits += 1;
      const page = Object.assign(represent(200, headers, "", { tag }), { size, entry });
      addVariant(page, encoding, record.subarray(place.headBytes));
      return page;
    },
  };
}

export type PageStore = ReturnType<typeof createPageStore>;
