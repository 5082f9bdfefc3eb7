import { posix } from "node:path";
import { sitePath } from "../content/permalink.js";
import { looseKey } from "../content/routes.js";
import type { Settings } from "../content/settings/schema.js";
import { nameOfFile } from "../content/slug.js";
import { once } from "../support/lazy.js";
import type { Member } from "./cast.js";
import type { Asset } from "./survey.js";

export interface SiteIndex {
  entryAtPath(path: string): Member | undefined;
  /** By its file's name, with or without extension and date. */
  entryNamed(name: string): Member | undefined;
  /** By its URL, an alias or an earlier URL. */
  entryAtUrl(url: string): Member | undefined;
  assetAtPath(path: string): Asset | undefined;
  assetAtUrl(url: string): Asset | undefined;
  isRedirected(url: string): boolean;
}

export function createSiteIndex(
  members: Member[],
  assets: Map<string, Asset>,
  settings: Settings,
  lastHolderOf: (looseUrl: string) => string | undefined,
): SiteIndex {
  const indexBy = (keysOf: (member: Member) => string[]) =>
    once(() => {
      const index = new Map<string, Member>();
      for (const member of members) {
        for (const key of keysOf(member)) {
          const holder = index.get(key)?.entry;
          const { draft, path } = member.entry;
          if (!holder || (holder.draft === draft ? path < holder.path : holder.draft)) index.set(key, member);
        }
      }
      return index;
    });
  const byPath = indexBy(({ entry }) => [entry.path]);
  const byStem = indexBy(({ entry }) => [stemOf(entry.path)]);
  const byUndatedName = indexBy(({ entry }) => [nameOfFile(entry.path)]);
  const byUrl = indexBy(({ entry }) => [looseKey(entry.url)]);
  const byAlias = indexBy(({ entry }) => entry.aliases.map(looseKey));
  const byIdentity = indexBy(({ identity }) => [identity.id]);
  const served = once(
    () => new Map([...assets.values()].filter(({ isPublic }) => isPublic).map((asset) => [asset.url, asset])),
  );
  const redirected = new Set(
    [...Object.keys(settings.redirects), ...settings.feed.aliases].map((url) => looseKey(sitePath(url))),
  );

  return {
    entryAtPath: (path) => byPath().get(path),
    entryNamed: (name) => byStem().get(stemOf(name)) ?? byUndatedName().get(stemOf(name)),
    entryAtUrl(url) {
      const key = looseKey(url);
      const found = byUrl().get(key) ?? byAlias().get(key);
      const holder = found ? undefined : lastHolderOf(key);
      return holder ? byIdentity().get(holder) : found;
    },
    assetAtPath: (path) => assets.get(path),
    assetAtUrl: (url) => served().get(url) ?? served().get(posix.join(url, "index.html")),
    isRedirected: (url) => redirected.has(looseKey(url)),
  };
}

function stemOf(path: string): string {
  return posix.basename(path.replace(/(?:\/index)?\.(?:md|markdown|textile|html?)$/i, ""));
}

type Question = keyof SiteIndex;

/** All of an answer that a link can depend on. */
function stampOf(answer: Member | Asset | boolean | undefined): string {
  if (typeof answer !== "object") return String(answer);
  if ("file" in answer) return `${answer.file.hash} ${answer.file.path} ${answer.url}`;
  return `${answer.identity.id} ${answer.entry.draft} ${answer.entry.opensAt} ${answer.entry.url} ${answer.entry.path}`;
}

/** The questions that some work put to the index. While the answers stay the same, so does the work's result. */
export type Trace = [question: Question, key: string, stamp: string][];

export function tracing(index: SiteIndex, trace: Trace): SiteIndex {
  const traced = <Q extends Question>(question: Q) =>
    ((key: string) => {
      const answer = index[question](key);
      trace.push([question, key, stampOf(answer)]);
      return answer;
    }) as SiteIndex[Q];
  return {
    entryAtPath: traced("entryAtPath"),
    entryNamed: traced("entryNamed"),
    entryAtUrl: traced("entryAtUrl"),
    assetAtPath: traced("assetAtPath"),
    assetAtUrl: traced("assetAtUrl"),
    isRedirected: traced("isRedirected"),
  };
}

export function stillHolds(trace: Trace, index: SiteIndex): boolean {
  return trace.every(([question, key, stamp]) => stampOf(index[question](key)) === stamp);
}
