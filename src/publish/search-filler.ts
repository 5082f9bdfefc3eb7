import { createDocumentStore } from "../db/documents.js";
import type { Db } from "../db/open.js";
import { withSearchText } from "../plan/render/batch.js";

/** A step is small, so that a new push does not wait long. */
const DOCUMENTS_PER_STEP = 150;

/** Indexes the search text that a large push skipped. Each call does one step, and returns true when all is done. */
export function createSearchFiller(db: Db): () => boolean {
  const documents = createDocumentStore(db);
  let waiting: string[] = [];
  return () => {
    if (waiting.length === 0) waiting = documents.keysMissingFromSearch();
    const keys = waiting.splice(0, DOCUMENTS_PER_STEP);
    if (keys.length > 0)
      documents.saveSearchText(keys.flatMap((key) => documents.whole(key) ?? []).map((row) => withSearchText(row)));
    return keys.length === 0;
  };
}
