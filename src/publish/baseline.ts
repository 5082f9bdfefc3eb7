import { DEFAULT_SETTINGS, type Settings } from "../content/settings/schema.js";
import type { EditionStore, LiveEntry } from "../db/editions.js";
import type { MemoryStore } from "../db/memory.js";
import { type Identity, type KnownProblem, LIVE } from "../db/records.js";

/** What is live now: the state that a plan is made against. */
export interface Baseline {
  commit: string | null;
  settings: Settings;
  templates: Record<string, string>;
  problems: KnownProblem[];
  /** Both by path. Identities include those of deleted files. */
  entries: Map<string, LiveEntry>;
  identities: Map<string, Identity>;
}

export function loadBaseline(editions: EditionStore, memory: MemoryStore): Baseline {
  const live = editions.live();
  return {
    commit: live?.commit ?? null,
    settings: live ? editions.settings(LIVE) : DEFAULT_SETTINGS,
    templates: live ? editions.templates(LIVE) : {},
    problems: live ? editions.problems(LIVE) : [],
    entries: new Map(editions.liveEntries().map((entry) => [entry.path, entry])),
    identities: memory.identities(),
  };
}
