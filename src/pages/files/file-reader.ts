import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import type { ServedFile } from "../../db/rows.js";
import { codeOf, HttpError } from "../../support/errors.js";
import type { LocateFile } from "./pictures.js";

/** Reads a file's bytes from `start` up to but excluding `end`. The default is the whole file. */
export type ReadFile = (file: ServedFile, start?: number, end?: number) => AsyncIterable<Buffer>;

async function* slice(chunks: AsyncIterable<Buffer>, start: number, end: number): AsyncGenerator<Buffer> {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
    at += chunk.length;
    if (at >= end) return;
  }
}

/** Reads from the cache, or from the source if the cache cannot store the file, as on a full disk. */
export function createFileReader(
  locate: LocateFile,
  source: (file: ServedFile) => Readable,
  onUncached: (error: unknown) => void,
): ReadFile {
  return async function* (file, start = 0, end = file.size) {
    if (start >= end) return;
    const cached = await locate(file)
      .then((path) => open(path))
      .catch((error) => {
        // If the source itself is at fault, the read below reports it.
        if (!["", "ENOENT"].includes(codeOf(error))) onUncached(error);
      });
    try {
      yield* cached ? cached.createReadStream({ start, end: end - 1 }) : slice(source(file), start, end);
    } catch (error) {
      // A served folder can change before it is published again.
      throw codeOf(error) === "ENOENT" ? new HttpError(404, "This file has been removed") : error;
    }
  };
}
