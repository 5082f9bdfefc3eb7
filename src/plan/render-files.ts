import type { Facts } from "../content/document.js";
import { MAX_POST_BYTES } from "../content/limits.js";
import { probeFiles } from "../content/media/probe.js";
import type { MediaFacts } from "../content/media.js";
import type { EntrySettings } from "../content/settings/schema.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import type { DocumentRow, DocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { MB } from "../support/sizes.js";
import type { Layout, Source } from "./read-layout.js";
import type { RenderTask } from "./render/batch.js";
import { renderAll } from "./render/pool.js";

export type Progress = (done: number, total: number) => void;

const BATCH_FILES = 16;
const SAVE_BYTES = 2 * MB;
/** Below this, starting a thread costs more than it saves. */
const FILES_PER_HELPER = 150;

/** For one plan: what each file's bytes hold. It renders only the bytes that the store has not seen before. */
export function openRenderedFiles(
  store: DocumentStore,
  { snapshot, afresh, progress }: { snapshot: Snapshot; afresh?: boolean; progress?: Progress },
  { sources, entrySettings: settings }: Layout,
  editions: EditionStore,
  mostHelpers = 0,
) {
  const known = new Map<string, Facts>();
  const rendered = new Set<string>();
  const media = new Map<string, MediaFacts>();
  const ownHost = settings.url && new URL(settings.url).host;

  /** A link to the site's own host counts as a reference. It has no line, as it is never warned about. */
  function remember(key: string, row: Pick<DocumentRow, "facts" | "externalUrls">): Facts {
    const facts = JSON.parse(row.facts) as Facts;
    if (ownHost && row.externalUrls.includes(ownHost)) {
      const own = (JSON.parse(row.externalUrls) as string[]).filter((url) => url.split("/", 3)[2] === ownHost);
      facts.references.push(...own.map((url) => ({ url, use: "link" as const, line: 0 })));
    }
    known.set(key, facts);
    return facts;
  }

  function facts(key: string): Facts | undefined {
    const cached = known.get(key);
    const row = cached ? undefined : store.find(key);
    return row ? remember(key, row) : cached;
  }

  function mediaFacts(hash: string): MediaFacts | undefined {
    const found = media.get(hash) ?? store.findMedia(hash);
    if (found) media.set(hash, found);
    return found;
  }

  return {
    facts,
    mediaFacts,

    count: () => rendered.size,

    /** Makes `facts` answer for the entries at these paths. */
    async render(paths: ReadonlySet<string>): Promise<void> {
      const wanted = [...paths].flatMap((path) => sources.get(path) ?? []);
      // A file that ran out of time gets another try, unless the author has chosen to skip it.
      const isSkipped = ({ path, hash }: SnapshotFile) =>
        editions.problems(LIVE, [path]).some((known) => known.hash === hash);
      const needsRendering = ({ key, file }: Source) =>
        !rendered.has(key) && (afresh || !facts(key) || (facts(key)?.timedOut && !isSkipped(file)));
      const missing = [...new Map(wanted.filter(needsRendering).map((item) => [item.key, item])).values()];
      for (const { key } of missing) rendered.add(key);
      const unsaved: DocumentRow[] = [];
      let [done, bytes] = [0, 0];
      const save = () => {
        store.save(unsaved);
        for (const row of unsaved.splice(0)) remember(row.key, row);
        bytes = 0;
      };
      const helpers = Math.min(mostHelpers, Math.floor(missing.length / FILES_PER_HELPER));
      await renderAll(batchesOf(snapshot, missing, settings), helpers, (rows) => {
        // The same bytes have rendered before, so a failure now is not theirs.
        unsaved.push(...rows.filter((row) => !facts(row.key)?.isEntry || (JSON.parse(row.facts) as Facts).isEntry));
        done += rows.length;
        bytes += rows.reduce((sum, row) => sum + row.html.length, 0);
        if (bytes > SAVE_BYTES) save();
        progress?.(done, missing.length);
      });
      if (unsaved.length > 0) save();
    },

    /** Makes `mediaFacts` answer for these files. */
    async probe(files: SnapshotFile[]): Promise<void> {
      for await (const [hash, found] of probeFiles(snapshot, files, mediaFacts)) {
        store.saveMedia(hash, found);
        media.set(hash, found);
      }
    },
  };
}

export type RenderedFiles = ReturnType<typeof openRenderedFiles>;

async function* batchesOf(
  snapshot: Snapshot,
  wanted: Source[],
  { markdown: options }: EntrySettings,
): AsyncGenerator<RenderTask[]> {
  const readable = wanted.filter(({ file }) => file.size <= MAX_POST_BYTES);
  let batch: RenderTask[] = wanted
    .filter(({ file }) => file.size > MAX_POST_BYTES)
    .map(({ key, place: { format } }) => ({ key, format, options, bytes: null }));
  let at = 0;
  for await (const [, bytes] of snapshot.read(readable.map(({ file }) => file))) {
    const { key, place } = readable[at++] as Source;
    // A copy, because a thread would otherwise be sent the whole buffer that this is a part of.
    batch.push({ key, format: place.format, options, bytes: new Uint8Array(bytes) });
    if (batch.length < BATCH_FILES) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
