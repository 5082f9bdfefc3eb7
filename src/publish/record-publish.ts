import { isError } from "../content/problems.js";
import type { DocumentStore } from "../db/documents.js";
import type { LiveEntry } from "../db/editions.js";
import type { IdentifiedFile, RecordReader, RecordWriter } from "../db/record-tables.js";
import type { Plan } from "../plan/build-plan.js";
import { fingerprint } from "../support/hash.js";

type Change = (records: RecordWriter) => void;

export function recordFiles({ affectedPaths, identities }: Plan, records: RecordReader, publish: number): Change {
  const live = records.liveFiles(affectedPaths);
  const ended = [...live.values()].filter(({ path, id }) => identities.get(path)?.id !== id);
  const isSame = (file: IdentifiedFile) =>
    Object.entries(file).every(([key, value]) => live.get(file.path)?.[key as keyof IdentifiedFile] === value);
  const saved = [...identities.values()].filter((file) => !isSame(file));
  return (writer) => {
    for (const { path } of ended) writer.endFile(path, publish);
    for (const file of saved) {
      const old = live.get(file.path);
      writer.saveFile(file, old?.id === file.id ? old.since : publish);
    }
  };
}

/** Records each entry's URL, so that it can redirect after the entry moves. */
export function recordUrls({ entries }: Plan, before: LiveEntry[], now: number): Change {
  const fingerprintsOf = (rows: Iterable<{ fingerprint: string }>) =>
    new Set(Array.from(rows, (row) => row.fingerprint));
  const old = fingerprintsOf(before);
  const scheduled = before.filter(({ opensAt }) => opensAt > now);
  const planned = fingerprintsOf(scheduled.length > 0 ? entries : []);
  return (writer) => {
    for (const { url, identity, fingerprint: key } of scheduled) {
      if (!planned.has(key)) writer.releaseUnseenUrl(url, identity, now);
    }
    for (const { entry, fingerprint: key } of entries) {
      if (!entry.draft && !old.has(key)) writer.holdUrl(entry.url, entry.identity, Math.max(now, entry.opensAt), now);
    }
  };
}

/** Records the last good versions shown for files with errors, which the commit alone cannot reproduce. */
export function recordLastGood(plan: Plan, documents: DocumentStore, publish: number): Change {
  const broken = new Set(plan.problems.filter(isError).map(({ owner }) => owner));
  const shown = new Map<string, string>();
  for (const { entry, documentKey } of broken.size > 0 ? plan.entries : [])
    if (broken.has(entry.path)) shown.set(entry.path, documentKey);
  const ofEntries = [...broken].flatMap((path) => {
    const name = plan.identities.get(path)?.id;
    const key = shown.get(path);
    return name ? [[name, key && documents.whole(key)] as const] : [];
  });
  const versions = [["settings", plan.settings] as const, ["templates", plan.templates] as const, ...ofEntries].map(
    ([name, value]) => {
      const content = value ? JSON.stringify(value) : null;
      return { name, content, key: content && fingerprint(content) };
    },
  );
  return (writer) => writer.saveLastGood(publish, versions);
}
