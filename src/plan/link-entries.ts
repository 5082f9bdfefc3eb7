import { checkServedFiles } from "../content/media/served-files.js";
import { inFile, isError, type Problem } from "../content/problems.js";
import type { SnapshotFile } from "../content/snapshot.js";
import { extended } from "../support/objects.js";
import { inBatches, type Scratch } from "../support/scratch.js";
import type { BrokenFiles, Planned, PlannedEntry } from "./describe-entries.js";
import { type Linking, link, type Resolved } from "./links/link.js";
import { inOtherCase } from "./links/other-case.js";
import { linkContextOf, resolve, resolveBundle } from "./links/resolve.js";
import { resolveInVault } from "./links/vault.js";
import type { Lookups } from "./lookup.js";
import type { Asset, Layout } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";

export interface Linked extends Planned<PlannedEntry & Linking> {
  /** The affected files that are always served. */
  publicAssets: Asset[];
  brokenFiles: BrokenFiles;
}

interface Site {
  layout: Layout;
  affectedPaths: ReadonlySet<string>;
  renderedFiles: RenderedFiles;
  lookups: Lookups;
  scratch: Scratch;
}

/** The files that this many entries use are probed together. */
const BATCH_ENTRIES = 500;

/** Finds where each entry's links and pictures lead, and so which files it needs served. */
export async function linkEntries(
  planned: Planned,
  { layout, affectedPaths, renderedFiles, lookups, scratch }: Site,
  { isPartial = false, checksDrafts = false },
): Promise<Linked> {
  const lookupFor = lookups.over(planned.entries);
  const site = linkContextOf(layout);
  const isRich = (path: string) => {
    const place = layout.sources.get(path)?.place;
    return Boolean(place && layout.rules.dialectOf(place).rich);
  };

  function resolveAll(item: PlannedEntry) {
    const { entry, references, bundle, documentKey } = item;
    const around = { lookup: lookupFor(entry.path), ...site };
    // Only a document in Obsidian's syntax has a list of embeds.
    const inVault = renderedFiles.info(documentKey)?.embeds && resolveInVault(entry, references, around);
    const written =
      inVault?.resolved ??
      references.map((reference): Resolved[number] => {
        const target = resolve(reference.url, entry, around);
        return [
          reference,
          target.is === "missing" ? inOtherCase(target, reference, entry, around, isRich(entry.path)) : target,
        ];
      });
    const resolved = bundle ? [...written, ...resolveBundle(bundle, entry, around)] : written;
    return { item, resolved, finish: inVault?.finish };
  }

  const entries = scratch.spool<PlannedEntry & Linking>();
  const brokenFiles: BrokenFiles = new Map();
  const ofLinks: Problem[] = [];
  const used: SnapshotFile[][] = [];
  for (const batch of inBatches(planned.entries, BATCH_ENTRIES)) {
    const resolutions = batch.map(resolveAll);
    const targets = resolutions.flatMap(({ resolved }) => resolved);
    const files = targets.flatMap(([, target]) => (target.is === "asset" ? target.asset.file : []));
    await renderedFiles.probe(files);
    used.push(files);
    for (const { item, resolved, finish } of resolutions) {
      const { path } = item.entry;
      const usual = link(item.entry, resolved, renderedFiles.mediaInfo, checksDrafts);
      const linking = finish?.(usual) ?? usual;
      if (linking.entry.image !== null && isRich(path)) linking.entry = { ...linking.entry, opensCover: true };
      // The lines of a last good version are not those of the file as it is now.
      const found = isPartial || item.isLastGood ? [] : linking.findings.map((finding) => inFile(path, finding));
      if (found.some(isError)) brokenFiles.set(path, found);
      for (const problem of found) ofLinks.push(problem);
      entries.push(extended(item, linking));
    }
  }
  const publicAssets = [...affectedPaths]
    .flatMap((path) => layout.assets.get(path) ?? [])
    .filter(({ isPublic }) => isPublic);
  const served = publicAssets.map(({ file }) => file);
  const ofFiles = await checkServedFiles(served, used.flat(), renderedFiles);
  return { entries, problems: [...planned.problems, ...ofFiles, ...ofLinks], publicAssets, brokenFiles };
}
