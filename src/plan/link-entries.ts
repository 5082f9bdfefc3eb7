import { checkServedFiles } from "../content/media/served-files.js";
import { inFile, isError } from "../content/problems.js";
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

/** Finds where each entry's links and pictures lead, and so which files it needs served. */
export async function linkEntries(
  planned: Planned,
  lookups: Lookups,
  layout: Layout,
  affectedPaths: ReadonlySet<string>,
  renderedFiles: RenderedFiles,
  { isPartial = false, checksDrafts = false },
): Promise<Linked> {
  const lookupFor = lookups.over(planned.entries);
  const site = linkContextOf(layout);
  const finishers = new Map<string, (linking: Linking) => Linking>();
  const isRich = (path: string) => {
    const place = layout.sources.get(path)?.place;
    return Boolean(place && layout.rules.dialectOf(place).rich);
  };
  const resolutions = planned.entries.map(({ entry, references, bundle, documentKey }): Resolved => {
    const around = { ...site, lookup: lookupFor(entry.path) };
    // Only a document in Obsidian's syntax has a list of embeds.
    const inVault = renderedFiles.info(documentKey)?.embeds && resolveInVault(entry, references, around);
    if (inVault) finishers.set(entry.path, inVault.finish);
    const written =
      inVault?.resolved ??
      references.map((reference): Resolved[number] => {
        const target = resolve(reference.url, entry, around);
        return [
          reference,
          target.is === "missing" ? inOtherCase(target, reference, entry, around, isRich(entry.path)) : target,
        ];
      });
    return bundle ? [...written, ...resolveBundle(bundle, entry, around)] : written;
  });
  const publicAssets = [...affectedPaths]
    .flatMap((path) => layout.assets.get(path) ?? [])
    .filter(({ isPublic }) => isPublic);
  const used = resolutions.flat().flatMap(([, target]) => (target.is === "asset" ? target.asset.file : []));
  await renderedFiles.probe(used);
  const served = publicAssets.map(({ file }) => file);
  const problems = await checkServedFiles(served, used, renderedFiles);
  const brokenFiles: BrokenFiles = new Map();
  const entries = planned.entries.map((item, at) => {
    const usual = link(item.entry, resolutions[at] ?? [], renderedFiles.mediaInfo, checksDrafts);
    const linking = finishers.get(item.entry.path)?.(usual) ?? usual;
    if (linking.entry.image !== null && isRich(item.entry.path)) linking.entry = { ...linking.entry, opensCover: true };
    // The lines of a last good version are not those of the file as it is now.
    const found =
      isPartial || !item.lastGood ? [] : linking.findings.map((finding) => inFile(item.entry.path, finding));
    if (found.some(isError)) brokenFiles.set(item.entry.path, found);
    for (const problem of found) problems.push(problem);
    return { ...item, ...linking };
  });
  return { entries, problems: [...planned.problems, ...problems], publicAssets, brokenFiles };
}
