import type { DocumentInfo } from "../content/document.js";
import type { Entry } from "../content/entry.js";
import type { Place } from "../content/layout.js";
import { isHidden } from "../content/layout.js";
import { looseKey } from "../content/routes.js";
import { nameOfFile, stemOf } from "../content/slug.js";
import type { Snapshot } from "../content/snapshot.js";
import { allTermsOf } from "../content/terms.js";
import type { EntrySummary, LiveEntryStore } from "../db/live-entries.js";
import type { RecordReader } from "../db/record-tables.js";
import type { Dependency, EntryKey } from "../db/rows.js";
import { conventionsOf } from "../engines/conventions.js";
import { once } from "../support/lazy.js";
import type { Multimap, Scratch } from "../support/scratch.js";
import { compareText } from "../support/text.js";
import type { Asset, Layout } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";
import type { Source } from "./sources.js";

/** An entry's only view of the rest of the site. Each query is recorded as a dependency of that entry. */
export interface Lookup {
  /** Drafts last, and otherwise by path. */
  entries(kind: EntryKey, value: string): EntrySummary[];
  /** The entry that has, has as an alias, or last had this URL. */
  entryAtUrl(url: string): EntrySummary | undefined;
  /** When an entry was last published at its URL, or 0. */
  heldAt(entry: EntrySummary): number;
  /** The ids that a link's fragment can target in an entry, if they are known. */
  anchorsOf(entry: EntrySummary): string[] | undefined;
  /** What an entry's file renders to. */
  infoOf(entry: EntrySummary): DocumentInfo | undefined;
  /** The paths of all files with this name, even unpublished ones. It ignores case, and takes a space for a hyphen. */
  pathsNamed(name: string): string[];
  assetAtPath(path: string): Asset | undefined;
  assetAtUrl(url: string): Asset | undefined;
  /** The files at a path, or always served at a URL, if case is ignored. */
  assetsInAnyCase(pathOrUrl: string): Asset[];
  assetsInBundle(folder: string): Asset[];
  /** The files in the site's own language that have the same name as this one, in any folder. */
  originalsNamedLike(place: Place): Source[];
}

/** The keys that an entry can be found by. db/live-entries.ts has the same keys in SQL. */
const KEYS: Record<EntryKey, (entry: Entry, identity: string) => string[]> = {
  path: ({ path }) => [path],
  stem: ({ path }) => [stemOf(path)],
  name: ({ path }) => [nameOfFile(path)],
  url: ({ url }) => [looseKey(url)],
  alias: ({ aliases }) => aliases.map(looseKey),
  id: (_, identity) => [identity],
  guid: ({ guid, kind }) => (guid !== null && kind !== "page" ? [guid] : []),
  listing: ({ listings = [] }) => listings.map(({ url }) => url),
  term: (entry) =>
    Object.entries(allTermsOf(entry)).flatMap(([taxonomy, terms]) => terms.map(({ slug }) => `${taxonomy}/${slug}`)),
  translation: ({ translationKey }) => (translationKey === undefined ? [] : [translationKey]),
  show: ({ showName, kind }) => (showName !== null && kind === "show" ? [showName] : []),
};

interface Findable {
  entry: Entry;
  identity: string;
}

function summaryOf({ entry, identity }: Findable): EntrySummary {
  const { path, url, draft, opensAt, show, unlisted, home = "/", translationKey = null } = entry;
  const flags = { isSerial: Boolean(show?.serial), isUnlisted: Boolean(unlisted), isIntro: Boolean(entry.isIntro) };
  return { path, url, identity, draft, opensAt, ...flags, home: unlisted ? null : home, translationKey };
}

const keysOf = ({ entry, identity }: Findable): Dependency[] =>
  (Object.keys(KEYS) as EntryKey[]).flatMap((kind) => KEYS[kind](entry, identity).map((value) => ({ kind, value })));

export const isOriginal = ({ translationKey, language }: Place): boolean => translationKey !== undefined && !language;

const fileNameOf = (path: string) =>
  path
    .slice(path.lastIndexOf("/") + 1)
    .toLowerCase()
    .replaceAll(" ", "-");

interface Site {
  snapshot: Snapshot;
  layout: Layout;
  changedPaths: ReadonlySet<string>;
  affectedPaths: ReadonlySet<string>;
  renderedFiles: RenderedFiles;
  live: LiveEntryStore;
  records: RecordReader;
  scratch: Scratch;
}

export function createLookups(site: Site) {
  const { snapshot, layout, changedPaths, affectedPaths, renderedFiles, live, records, scratch } = site;
  const asked = scratch.multimap<Dependency>();
  const hasUnaffected = [...affectedPaths].filter((path) => layout.sources.has(path)).length < layout.sources.size;
  const unaffected = (kind: EntryKey, value: string) =>
    hasUnaffected ? live.find(kind, value).filter(({ path }) => !affectedPaths.has(path)) : [];
  const served = once(() => {
    const { hasSourceLinks } = conventionsOf(layout.settings);
    const assets = [...layout.assets.values()].filter(
      ({ isPublic, bundle }) => isPublic || (hasSourceLinks && !bundle),
    );
    return new Map(assets.sort((a, b) => Number(a.isPublic) - Number(b.isPublic)).map((asset) => [asset.url, asset]));
  });
  const byLowerCase = once(() => {
    const found = new Map<string, Asset[]>();
    for (const asset of [...layout.assets.values()].sort((a, b) => compareText(a.file.path, b.file.path)))
      for (const name of [asset.file.path, ...(asset.isPublic ? [asset.url] : [])].map((one) => one.toLowerCase()))
        found.get(name)?.push(asset) ?? found.set(name, [asset]);
    return found;
  });
  const bundles = once(() => {
    const byFolder = new Map<string | undefined, Asset[]>();
    for (const asset of layout.assets.values())
      byFolder.get(asset.bundle)?.push(asset) ?? byFolder.set(asset.bundle, [asset]);
    return byFolder;
  });
  const originals = once(() => {
    const byName = new Map<string, Source[]>();
    for (const source of layout.sources.where(isOriginal)) {
      const name = nameOfFile(source.place.inner);
      byName.get(name)?.push(source) ?? byName.set(name, [source]);
    }
    return byName;
  });

  const pathsByName = once(() => {
    const byName = new Map<string, string[]>();
    for (const path of snapshot.files.keys())
      if (!isHidden(path)) byName.get(fileNameOf(path))?.push(path) ?? byName.set(fileNameOf(path), [path]);
    return byName;
  });

  function infoAt(path: string) {
    const source = layout.sources.get(path);
    return source && renderedFiles.info(renderedFiles.keyOf(source));
  }

  /** An HTML file with no front matter is an asset, not an entry. */
  function plainHtmlAt(path: string): Asset | undefined {
    const source = layout.sources.get(path);
    const info = source?.place.format === "html" ? infoAt(path) : undefined;
    if (!source || !info || info.isEntry || info.findings.length > 0) return undefined;
    return { file: source.file, url: `/${source.place.inner}`, isPublic: false };
  }

  return {
    /** The lookups of a stage: they see the affected entries as the stage before left them, and all others as live. */
    over(affected: Iterable<Findable>): (asker: string) => Lookup {
      const indexes = new Map<EntryKey, Multimap<EntrySummary>>();
      function indexOf(kind: EntryKey): Multimap<EntrySummary> {
        const index = indexes.get(kind) ?? scratch.multimap<EntrySummary>();
        for (const item of indexes.has(kind) ? [] : affected)
          for (const value of KEYS[kind](item.entry, item.identity)) index.add(value, summaryOf(item));
        indexes.set(kind, index);
        return index;
      }

      return (asker) => {
        function ask(kind: Dependency["kind"], value: string): true {
          asked.add(asker, { kind, value });
          return true;
        }
        const entries: Lookup["entries"] = (kind, value) => {
          ask(kind, value);
          const found = [...indexOf(kind).get(value), ...unaffected(kind, value)];
          return found.sort((a, b) => Number(a.draft) - Number(b.draft) || compareText(a.path, b.path));
        };
        return {
          entries,
          entryAtUrl(url) {
            const key = looseKey(url);
            const found = entries("url", key)[0] ?? entries("alias", key)[0];
            const holder = found ? undefined : records.lastHolderOf(key, Date.now());
            return holder ? entries("id", holder)[0] : found;
          },
          heldAt: ({ url, identity }) => records.heldAt(url, identity),
          anchorsOf: ({ path }) => ask("file", path) && infoAt(path)?.anchors?.concat(layout.rules.formerIdsOf(path)),
          infoOf: ({ path }) => ask("file", path) && infoAt(path),
          pathsNamed: (name) => ask("named", fileNameOf(name)) && (pathsByName().get(fileNameOf(name)) ?? []),
          assetAtPath: (path) => ask("file", path) && (layout.assets.get(path) ?? plainHtmlAt(path)),
          assetAtUrl: (url) => ask("served", url) && served().get(url),
          assetsInAnyCase: (name) =>
            ask("any case", name.toLowerCase()) && (byLowerCase().get(name.toLowerCase()) ?? []),
          assetsInBundle(folder) {
            const assets = ask("bundle", folder) && (bundles().get(folder) ?? []);
            for (const { file } of assets) ask("file", file.path);
            return assets;
          },
          originalsNamedLike({ inner }) {
            ask("original", nameOfFile(inner));
            return (originals().get(nameOfFile(inner)) ?? []).toSorted((a, b) => compareText(a.file.path, b.file.path));
          },
        };
      };
    },

    dependenciesOf: (path: string): Dependency[] => [
      ...new Map(asked.get(path).map((one) => [`${one.kind} ${one.value}`, one])).values(),
    ],

    /** The unaffected entries that made a query whose result has changed. */
    dependentsOf(affected: Iterable<Findable>): string[] {
      if (!hasUnaffected) return [];
      const planned = scratch.multimap<Findable>();
      for (const { entry, identity } of affected) planned.add(entry.path, { entry, identity });
      const questionsAbout = (path: string): Dependency[] => {
        const stored = live.at(path);
        const role = layout.roleOf(path);
        const versions = [stored && { entry: stored, identity: stored.identity }, planned.get(path)[0]];
        const [before, after] = versions.map((item) => item && JSON.stringify([summaryOf(item), keysOf(item)]));
        const ofEntry = before === after ? [] : versions.flatMap((item) => (item ? keysOf(item) : []));
        if (role.is === "entry" && isOriginal(role.place))
          ofEntry.push({ kind: "original", value: nameOfFile(role.place.inner) });
        if (!changedPaths.has(path)) return ofEntry;
        const ofUrl: Dependency[] = "url" in role ? [{ kind: "served", value: role.url }] : [];
        for (const name of "url" in role ? [path, role.url] : [])
          ofUrl.push({ kind: "any case", value: name.toLowerCase() });
        if (role.is === "private" && role.bundle !== undefined) ofUrl.push({ kind: "bundle", value: role.bundle });
        return [...ofEntry, { kind: "file", value: path }, { kind: "named", value: fileNameOf(path) }, ...ofUrl];
      };
      return [...affectedPaths].flatMap((path) =>
        questionsAbout(path)
          .flatMap(live.dependingOn)
          .filter((other) => !affectedPaths.has(other)),
      );
    },
  };
}

export type Lookups = ReturnType<typeof createLookups>;
