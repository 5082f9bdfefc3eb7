import type { Settings } from "../content/settings/schema.js";
import type { LiveEntry } from "../db/editions.js";
import type { StoredEntry } from "../db/records.js";
import type { Plan } from "./plan.js";

export type Change =
  | { verb: "added" | "changed" | "scheduled" | "draft"; entry: StoredEntry }
  | { verb: "moved"; entry: StoredEntry; from: string }
  | { verb: "removed"; from: string };

/** What a plan changes for readers, entry by entry. */
export function changesOf({ entries, baseline }: Plan, now: number): Change[] {
  const before = new Map([...baseline.entries.values()].map((entry) => [entry.identity, entry]));
  const wasPublic = (entry: LiveEntry | undefined): entry is LiveEntry =>
    entry !== undefined && !entry.draft && entry.opensAt <= now;
  const changes: Change[] = [];

  for (const { entry, fingerprint } of entries) {
    const old = before.get(entry.identity);
    before.delete(entry.identity);
    if (old?.fingerprint === fingerprint) continue;
    if (entry.draft || entry.opensAt > now) {
      if (wasPublic(old)) changes.push({ verb: "removed", from: old.url });
      changes.push({ verb: entry.draft ? "draft" : "scheduled", entry });
    } else if (!wasPublic(old)) changes.push({ verb: "added", entry });
    else changes.push(old.url === entry.url ? { verb: "changed", entry } : { verb: "moved", entry, from: old.url });
  }
  for (const old of before.values()) if (wasPublic(old)) changes.push({ verb: "removed", from: old.url });
  return changes;
}

/** For example "2 added, 1 changed, settings". */
export function summarise(changes: Change[], { settings, templates, baseline }: Plan, changedFiles: number): string {
  const counts = ["added", "changed", "moved", "removed", "scheduled", "draft"].flatMap((verb) => {
    const count = changes.filter((change) => change.verb === verb).length;
    return count === 0 ? [] : `${count} ${verb}${verb === "draft" && count > 1 ? "s" : ""}`;
  });
  const differs = (a: object, b: object) => JSON.stringify(a) !== JSON.stringify(b);
  if (changedFiles > 0) counts.push(`${changedFiles} ${changedFiles === 1 ? "file" : "files"}`);
  const written = ({ url, writtenUrl = url, ...rest }: Settings) => ({ ...rest, writtenUrl });
  if (differs(written(settings), written(baseline.settings))) counts.push("settings");
  if (differs(templates, baseline.templates)) counts.push("templates");
  return counts.join(", ");
}
