import type { Problem } from "../content/problems.js";
import { nextShareToken } from "../content/sharing.js";
import type { Snapshot } from "../content/snapshot.js";
import type { LiveEntryStore } from "../db/live-entries.js";
import type { IdentifiedFile } from "../db/record-tables.js";
import type { EditionContent, FileRow } from "../db/rows.js";
import { fingerprint } from "../support/hash.js";
import { extended } from "../support/objects.js";
import type { Identities } from "./identify-files.js";
import type { Linked } from "./link-entries.js";
import type { FileUse } from "./links/link.js";
import type { Lookups } from "./lookup.js";
import type { Layout } from "./read-layout.js";
import { keyWithTags } from "./render/tasks.js";
import type { RenderedFiles } from "./render-files.js";

/** The rows of the site that a snapshot would make, at the affected paths. */
export interface Plan extends EditionContent {
  snapshot: Snapshot;
  /** By path: each affected file that is, or could be, an entry. */
  identities: Map<string, IdentifiedFile>;
  /** The document keys of those of its files that have these hashes, affected or not. */
  documentKeys(hashes: ReadonlySet<string>): Set<string>;
  /** How many files had to be rendered for it. */
  rendered: number;
}

interface Parts {
  layout: Layout;
  affectedPaths: ReadonlySet<string>;
  renderedFiles: RenderedFiles;
  identities: Identities;
  lookups: Lookups;
  live: LiveEntryStore;
  /** Problems of the whole site, which every plan checks again. */
  siteProblems: Problem[];
}

/** A problem as it is stored. */
export const owned = ({ files }: Snapshot, problem: Problem, owner: string) =>
  extended(problem, { owner, hash: files.get(problem.file)?.hash ?? "" });

/** This is a function of its own, so that a plan does not keep the results of every stage in memory. */
const documentKeysOf =
  ({ files }: Snapshot, layout: Layout) =>
  (hashes: ReadonlySet<string>) => {
    const sources = layout.sources.where((_, path) => hashes.has(files.get(path)?.hash ?? ""));
    return new Set(sources.flatMap((source) => [source.key, keyWithTags(source, layout)]));
  };

export function buildPlan(snapshot: Snapshot, linked: Linked, parts: Parts): Plan {
  const { layout, affectedPaths } = parts;
  const {
    sources,
    settings,
    settingsKey,
    templates,
    entrySettings: { url: siteUrl, feed },
  } = layout;
  const identities = new Map<string, IdentifiedFile>();
  for (const path of affectedPaths) if (sources.has(path)) identities.set(path, parts.identities.of(path));

  const files = new Map<string, FileRow>();
  function serve(
    owner: string,
    { file: { path, hash, size }, url, width }: FileUse,
    { draft, isPrivate, opensAt, closesAt }: Pick<FileRow, "draft" | "isPrivate" | "opensAt" | "closesAt">,
  ): void {
    const row = { owner, path, hash, size, url, width, draft, isPrivate, opensAt, closesAt };
    const key = fingerprint(JSON.stringify(row));
    files.set(key, extended(row, { fingerprint: key }));
  }
  for (const { file, url } of linked.publicAssets)
    serve(file.path, { file, url, width: null }, { draft: false, opensAt: 0 });

  const entries = linked.entries.flatMap(
    ({ entry, identity, documentKey, links, mentions, uses, feedIds, hiddenBy }) => {
      for (const use of uses) serve(entry.path, use, entry);
      const file = identities.get(entry.path) as IdentifiedFile;
      const needsSite = !entry.draft && (feed.guid === "url" || entry.kind === "show");
      const first = {
        firstUrl: file.firstUrl ?? entry.url,
        firstSite: file.firstSite ?? ((needsSite && siteUrl) || null),
      };
      const shareToken = nextShareToken(entry, file.shareToken, () => parts.live.find("id", identity)[0]);
      Object.assign(file, { hiddenBy, shareToken }, !entry.draft && { feedIds, ...first });
      const dependencies = parts.lookups.dependenciesOf(entry.path);
      const row = { entry: extended(entry, { identity, ...first, links }), documentKey, mentions, dependencies };
      return extended(row, { fingerprint: fingerprint(JSON.stringify(row)) });
    },
  );

  const problems = [
    ...parts.siteProblems.map((problem) => owned(snapshot, problem, "")),
    ...linked.problems
      .filter(({ file }) => !sources.get(file)?.place.isPrivate)
      .map((problem) => owned(snapshot, problem, problem.file)),
  ];
  const content = { commit: snapshot.commit, affectedPaths, settingsKey, settings, templates, entries, problems };
  return {
    ...content,
    files: [...files.values()],
    snapshot,
    identities,
    documentKeys: documentKeysOf(snapshot, layout),
    rendered: parts.renderedFiles.count(),
  };
}
