import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { DocumentRow } from "../../db/documents.js";
import { startThread } from "../../support/threads.js";
import { type RenderedRow, type RenderTask, renderBatch } from "./batch.js";
import type { DiagramMaker } from "./diagram-maker.js";
import type { RenderMethods } from "./thread.js";

/** Each helper thread uses about 60 MB. */
export const HELPERS = Math.min(availableParallelism() - 1, 2);

/** Enough queued work to keep a helper busy while this thread writes to the database. */
const BATCHES_AHEAD = 5;

/** Only rendering finds a file's diagrams, so a file that has some is rendered again once they are drawn. */
async function withDiagrams(tasks: RenderTask[], rows: RenderedRow[], maker: DiagramMaker): Promise<DocumentRow[]> {
  const finished: DocumentRow[] = [];
  for (const [at, row] of rows.entries()) {
    const made = row.undrawn && (await maker.make(row.undrawn));
    const again = made && renderBatch([{ ...(tasks[at] as RenderTask), outcomes: made.outcomes }])[0];
    finished.push(again ? { ...again, drawings: made.lasting } : row);
  }
  return finished;
}

export async function renderAll(
  batches: AsyncIterable<RenderTask[]>,
  { files, helpers }: { files: number; helpers: number },
  diagrams: DiagramMaker,
  take: (rows: DocumentRow[]) => void,
): Promise<void> {
  const threads = Array.from({ length: helpers }, () => ({
    ...startThread<RenderMethods>("renderer"),
    queued: new Set<Promise<unknown>>(),
  }));
  const failures: unknown[] = [];
  let filesLeft = files;

  try {
    for await (const batch of batches) {
      // Near the end, a long queue would leave this thread waiting for the helper.
      const ahead = Math.min(BATCHES_AHEAD, filesLeft / batch.length - 1);
      filesLeft -= batch.length;
      const free = !batch.some(({ expand }) => expand) && threads.find(({ queued }) => queued.size < ahead);
      if (free) {
        const work: Promise<unknown> = free
          .call("renderBatch", batch)
          .then((rows) => withDiagrams(batch, rows, diagrams))
          .then((rows) => failures.length === 0 && take(rows))
          .catch((error) => failures.push(error))
          .finally(() => free.queued.delete(work));
        free.queued.add(work);
      } else take(await withDiagrams(batch, renderBatch(batch), diagrams));
      if (helpers > 0) await setImmediate();
      if (failures.length > 0) break;
    }
    await Promise.all(threads.flatMap(({ queued }) => [...queued]));
    if (failures.length > 0) throw failures[0];
  } finally {
    await Promise.all(threads.map(({ stop }) => stop()));
    diagrams.stop();
  }
}
