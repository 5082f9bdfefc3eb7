import { DEFAULT_SETTINGS, type Settings } from "../content/settings/schema.js";
import type { EditionStore, LiveEntry } from "../db/editions.js";
import type { MemoryStore } from "../db/memory.js";
import { type Identity, type KnownProblem, LIVE, type Reach } from "../db/records.js";

/** What is live now, within a reach: the state that a plan is made against. */
export interface Baseline {
  commit: string | null;
  settings: Settings;
  templates: Record<string, string>;
  problems: KnownProblem[];
  /** Both by path. Identities include those of deleted files. */
  entries: Map<string, LiveEntry>;
  identities: Map<string, Identity>;
}

export const liveSettings = (editions: EditionStore): Settings => editions.settings(LIVE) ?? DEFAULT_SETTINGS;

export function loadBaseline(editions: EditionStore, memory: MemoryStore, reach: Reach): Baseline {
  return {
    commit: editions.live()?.commit ?? null,
    settings: liveSettings(editions),
    templates: editions.templates(LIVE) ?? {},
    problems: editions.problems(LIVE, reach),
    entries: new Map(editions.liveEntries(reach).map((entry) => [entry.path, entry])),
    identities: memory.identities(reach),
  };
}
