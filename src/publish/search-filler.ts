import { createDocumentStore } from "../db/documents.js";
import type { Db } from "../db/open.js";
import { withSearchText } from "../plan/render/batch.js";

/** Few enough that a push which arrives meanwhile hardly waits. */
const DOCUMENTS_A_STEP = 150;

/** Puts into the search index what a large push left out of it. Each call does a part, and says whether all is done. */
export function createSearchFiller(db: Db): () => boolean {
  const documents = createDocumentStore(db);
  let waiting: string[] = [];
  return () => {
    if (waiting.length === 0) waiting = documents.keysMissingFromSearch();
    const keys = waiting.splice(0, DOCUMENTS_A_STEP);
    if (keys.length > 0)
      documents.saveSearchText(keys.flatMap((key) => documents.whole(key) ?? []).map((row) => withSearchText(row)));
    return keys.length === 0;
  };
}
