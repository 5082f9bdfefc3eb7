import { detached } from "../text.js";
import type { ExportPart } from "./model.js";

/**
 * Reads the records of several export files as one sequence. If files share a key, the first file wins. Records without
 * a key, and repeats within one file, are always yielded.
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
      if (key && !holders.has(key)) holders.set(detached(key), part);
      if (!key || holders.get(key) === part) yield record;
    }
  }
}
