import { kept } from "../text.js";
import type { ExportPart } from "./model.js";

/**
 * Reads the records of an export's files as one series. Where files overlap, the first to hold a key wins.
 * A record with no key is always passed on, and so is one that a single file repeats.
 */
export async function* mergeParts<T>(
  parts: ExportPart[],
  recordsIn: (chunks: AsyncIterable<string>, onCut: () => void) => AsyncIterable<T>,
  keyOf: (record: T) => string,
): AsyncGenerator<T> {
  const holders = new Map<string, ExportPart>();
  for (const part of parts) {
    for await (const record of recordsIn(await part.read(), part.onCut)) {
      const key = parts.length > 1 ? keyOf(record) : "";
      if (key && !holders.has(key)) holders.set(kept(key), part);
      if (!key || holders.get(key) === part) yield record;
    }
  }
}
