import { DEFAULT_SETTINGS, type Settings } from "../content/settings/schema.js";
import type { EditionStore, LiveEntry } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import type { Plan } from "../plan/build-plan.js";

/** `time` is the entry's date, or 0. */
export type Change = { path: string; url: string; time: number } & (
  | { verb: "added" | "changed" | "removed" | "draft" }
  | { verb: "scheduled"; appearsAt: string }
  | { verb: "moved"; from: string }
);

export function changesOf({ entries }: Plan, liveEntries: LiveEntry[], now: number): Change[] {
  const before = new Map(liveEntries.map((entry) => [entry.identity, entry]));
  const wasPublic = (entry: LiveEntry | undefined): entry is LiveEntry =>
    entry !== undefined && !entry.draft && entry.opensAt <= now;
  const removal = ({ path, url }: LiveEntry): Change => ({ verb: "removed", path, url, time: 0 });
  const changes: Change[] = [];
  for (const { entry, fingerprint } of entries) {
    const old = before.get(entry.identity);
    before.delete(entry.identity);
    if (old?.fingerprint === fingerprint) continue;
    const { path, url, date, draft, opensAt } = entry;
    const subject = { path, url, time: date?.time ?? 0 };
    if (draft || opensAt > now) {
      if (wasPublic(old)) changes.push(removal(old));
      const appearsAt = date?.time === opensAt ? date.iso : new Date(opensAt).toISOString();
      changes.push(draft ? { verb: "draft", ...subject } : { verb: "scheduled", ...subject, appearsAt });
    } else if (!wasPublic(old)) changes.push({ verb: "added", ...subject });
    else changes.push(old.url === url ? { verb: "changed", ...subject } : { verb: "moved", ...subject, from: old.url });
  }
  for (const old of before.values()) if (wasPublic(old)) changes.push(removal(old));
  return changes;
}

/** For example "2 added, 1 changed, settings". */
export function summarise(changes: Change[], plan: Plan, editions: EditionStore): string {
  const changedFiles = editions.changedFiles(plan);
  const counts = ["added", "changed", "moved", "removed", "scheduled", "draft"].flatMap((verb) => {
    const count = changes.filter((change) => change.verb === verb).length;
    return count === 0 ? [] : `${count} ${verb}${verb === "draft" && count > 1 ? "s" : ""}`;
  });
  const differs = (a: object, b: object) => JSON.stringify(a) !== JSON.stringify(b);
  if (changedFiles > 0) counts.push(`${changedFiles} ${changedFiles === 1 ? "file" : "files"}`);
  const written = ({ url, writtenUrl = url, data, firstUrl, earlierUrls, ...rest }: Settings) => ({
    ...rest,
    writtenUrl,
  });
  const live = editions.settings(LIVE) ?? DEFAULT_SETTINGS;
  if (differs(written(plan.settings), written(live))) counts.push("settings");
  if (differs(plan.settings.data ?? {}, live.data ?? {})) counts.push("data");
  if (differs(plan.templates, editions.templates(LIVE) ?? {})) counts.push("templates");
  return counts.join(", ");
}
