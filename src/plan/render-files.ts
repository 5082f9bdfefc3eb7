import { LRUCache } from "lru-cache";
import type { DocumentInfo } from "../content/document.js";
import { FORMATS } from "../content/formats.js";
import { probeFiles } from "../content/media/probe.js";
import type { MediaInfo } from "../content/media.js";
import { oldAddressesOf, pathBelow } from "../content/settings/old-urls.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import type { DocumentRow, DocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { MAX_IN_MEMORY } from "../support/scratch.js";
import { MB } from "../support/sizes.js";
import { optimisingOnlyHotCode } from "../support/v8-flags.js";
import type { Layout } from "./read-layout.js";
import { createDiagramMaker } from "./render/diagram-maker.js";
import { renderAll } from "./render/pool.js";
import { batchesOf, keyWithTags } from "./render/tasks.js";
import type { Source } from "./sources.js";
import type { OnStage } from "./stage.js";

export type Progress = (done: number, total: number) => void;

const SAVE_BYTES = 2 * MB;
/** Below this, starting a thread costs more than it saves. */
const FILES_PER_HELPER = 150;

export interface RenderOptions {
  /** The number of threads that may help to render. */
  helpers?: number;
  reindexesWithoutHelpers?: boolean;
  /** Leave a large push out of the search index. The caller has to fill it. */
  defersSearchIndex?: boolean;
}

const isFinished = (info: DocumentInfo | undefined) => info !== undefined && !info.waitsFor;
const isGood = (info: DocumentInfo | undefined) => isFinished(info) && info?.isEntry;

/** The rendered files of one plan. It renders only the bytes that the store does not have yet. */
export function openRenderedFiles(
  store: DocumentStore,
  { snapshot, afresh, onStage }: { snapshot: Snapshot; afresh?: boolean; onStage?: OnStage },
  layout: Layout,
  editions: EditionStore,
  { helpers: maxHelpers = 0, reindexesWithoutHelpers, defersSearchIndex = false }: RenderOptions,
) {
  const { sources, entrySettings: settings } = layout;
  // Each stage goes through all the entries, so remembering only some of a larger blog's would gain little.
  const known =
    sources.size > MAX_IN_MEMORY ? new LRUCache<string, DocumentInfo>({ max: 1000 }) : new Map<string, DocumentInfo>();
  const rendered = new Set<string>();
  const media = new Map<string, MediaInfo>();
  const ownHost = settings.url && new URL(settings.url).host;
  const oldAddresses = oldAddressesOf(settings, settings.url);

  /** A link to the site's own host, or to an old address, counts as a reference. It has no line, as it is never warned about. */
  function remember(key: string, row: Pick<DocumentRow, "facts" | "externalUrls">): DocumentInfo {
    const info = JSON.parse(row.facts) as DocumentInfo;
    if (oldAddresses.length > 0 || (ownHost && row.externalUrls.includes(ownHost))) {
      const isOwn = (url: string) => url.split("/", 3)[2] === ownHost || pathBelow(oldAddresses, url) !== undefined;
      const own = (JSON.parse(row.externalUrls) as string[]).filter(isOwn);
      info.references.push(...own.map((url) => ({ url, use: "link" as const, line: 0 })));
    }
    known.set(key, info);
    return info;
  }

  function info(key: string): DocumentInfo | undefined {
    const cached = known.get(key);
    const row = cached ? undefined : store.find(key);
    return row ? remember(key, row) : cached;
  }

  function mediaInfo(hash: string): MediaInfo | undefined {
    const found = media.get(hash) ?? store.findMedia(hash);
    if (found) media.set(hash, found);
    return found;
  }

  /** If the site runs tags, only a body without tags is stored under the key of its bytes alone. */
  const keyOf = (source: Source) =>
    (layout.rules.runsTags || FORMATS[source.place.format].hasImports) && !info(source.key)
      ? keyWithTags(source, layout)
      : source.key;

  return {
    info,
    keyOf,
    mediaInfo,

    count: () => rendered.size,

    /** The paths of the files whose format needs a program that was missing. It may have been installed since. */
    waiting: (): string[] =>
      sources
        .where(({ format }) => FORMATS[format].toHtmlAsync)
        .filter((source) => !isFinished(info(keyOf(source))))
        .map(({ file }) => file.path),

    /** Renders the files at these paths, so that `info` can return them. */
    async render(paths: ReadonlySet<string>): Promise<void> {
      const wanted = [...paths].flatMap((path) => sources.get(path) ?? []);
      // A file that ran out of time gets another try, unless the author has chosen to skip it.
      const isSkipped = ({ path, hash }: SnapshotFile) =>
        editions.problems(LIVE, [path]).some((known) => known.hash === hash);
      const needsRendering = (source: Source, key = keyOf(source)) =>
        !rendered.has(key) &&
        (afresh || !info(key) || info(key)?.waitsFor || (info(key)?.timedOut && !isSkipped(source.file)));
      const missing = [
        ...new Map(wanted.filter((item) => needsRendering(item)).map((item) => [keyOf(item), item])).values(),
      ];
      const unsaved: DocumentRow[] = [];
      let done = 0;
      let bytes = 0;
      let reportedAt = 0;
      const save = () => {
        store.save(unsaved);
        for (const row of unsaved.splice(0)) remember(row.key, row);
        bytes = 0;
      };
      // While a whole site is rendered again, its readers need the other core more.
      const helpers =
        afresh && reindexesWithoutHelpers ? 0 : Math.min(maxHelpers, Math.floor(missing.length / FILES_PER_HELPER));
      const isLarge = missing.length >= FILES_PER_HELPER;
      const batches = batchesOf(snapshot, missing, layout, defersSearchIndex && !afresh && isLarge);
      const take = (rows: DocumentRow[]) => {
        for (const { key } of rows) rendered.add(key);
        // These bytes have rendered before, so a new failure must not replace that result.
        unsaved.push(...rows.filter((row) => !isGood(info(row.key)) || isGood(JSON.parse(row.facts))));
        done += rows.length;
        bytes += rows.reduce((sum, row) => sum + row.html.length, 0);
        if (bytes > SAVE_BYTES) save();
        // Progress is shown once a second, and each report wakes another process.
        if (Date.now() - reportedAt < 100) return;
        reportedAt = Date.now();
        onStage?.({ doing: "Rendering", done, total: missing.length });
      };
      const work = () =>
        renderAll(batches, { files: missing.length, helpers }, createDiagramMaker(store.findOutcome), take);
      await (isLarge ? optimisingOnlyHotCode(work) : work());
      if (unsaved.length > 0) save();
    },

    /** Probes these files, so that `mediaInfo` can return them. */
    async probe(files: SnapshotFile[]): Promise<void> {
      for await (const [hash, found] of probeFiles(snapshot, files, mediaInfo)) {
        store.saveMedia(hash, found);
        media.set(hash, found);
      }
    },
  };
}

export type RenderedFiles = ReturnType<typeof openRenderedFiles>;
