import { createDocumentStore } from "../db/documents.js";
import { IN_MEMORY, openContentDb } from "../db/open.js";
import { createFolderReader } from "../git/folder-snapshot.js";
import { openEditions } from "../pages/edition.js";
import { HELPERS } from "../plan/render/pool.js";
import type { OnStage } from "../plan/stage.js";
import { createPublisher } from "../publish/publisher.js";

/** Reads a folder as a first push would, without a site. `only` limits it to one file. */
export async function readBlog(folder: string, onStage: OnStage, only?: string) {
  const db = openContentDb(IN_MEMORY);
  const publisher = createPublisher(db, { helpers: HELPERS, defersSearchIndex: true });
  const reader = createFolderReader(folder);
  const snapshot = await reader.snapshot(only === undefined ? undefined : [only]);
  const plan = await publisher.plan({ snapshot, history: reader.history, isPartial: only !== undefined, onStage });
  onStage({ doing: "Indexing" });
  const { changes } = publisher.publish(plan, { cause: "check", branchTip: null });
  const documents = createDocumentStore(db);
  return {
    plan,
    changes,
    edition: (showHidden: boolean) => openEditions(db, { showHidden }).live(),
    externalUrlsOf: (documentKey: string) => JSON.parse(documents.find(documentKey)?.externalUrls ?? "[]") as string[],
  };
}

export type ReadBlog = Awaited<ReturnType<typeof readBlog>>;
