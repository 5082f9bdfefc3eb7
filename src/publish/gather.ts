import { RENDERER_VERSION } from "../content/document.js";
import type { Place } from "../content/layout.js";
import type { Problem } from "../content/problems.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import type { EditionStore } from "../db/editions.js";
import type { MemoryStore } from "../db/memory.js";
import type { NeighbourStore } from "../db/neighbours.js";
import type { Reach } from "../db/records.js";
import type { History } from "../git/history.js";
import { fingerprint } from "../support/hash.js";
import { compareText } from "../support/text.js";
import { loadBaseline } from "./baseline.js";
import { cast, type Source } from "./cast.js";
import { traceIdentities } from "./identity.js";
import { type Again, documentKey, type Library, type Progress } from "./library.js";
import { affectedBeyond, changedPaths } from "./reach.js";
import { settleIdentities } from "./settle-identity.js";
import type { Survey } from "./survey.js";

export interface PlanRequest {
  snapshot: Snapshot;
  history: () => Promise<History | null>;
  /** What the live site was made from. With it, the plan covers only what differs and what depends on that. */
  live?: Snapshot;
  /** Render every file again. */
  afresh?: boolean;
  /** The snapshot is one file out of its blog, so nothing can be said of its links. */
  isPartial?: boolean;
  progress?: Progress;
}

/** Past this many changed files, going over the whole site is quicker than following dependencies. */
const MOST_FOLLOWED = 1000;

const SHAPING_SETTINGS = "url timezone permalink old_permalinks include exclude markdown redirects feed".split(" ");

export function recipeOf({ root, settings }: Survey): string {
  const shaping = Object.entries(settings).filter(([key]) => SHAPING_SETTINGS.includes(key));
  return fingerprint(JSON.stringify([RENDERER_VERSION, root, shaping.sort(([a], [b]) => compareText(a, b))]));
}

export function sourceOf({ settings }: Survey, { file, place }: { file: SnapshotFile; place: Place }): Source {
  return { file, place, format: place.format, key: documentKey(file.hash, place.format, settings.markdown) };
}

/** Finds and reads the entries that a plan has to cover. */
export function createGatherer(editions: EditionStore, memory: MemoryStore, neighbours: NeighbourStore) {
  /** Reads the entries within a reach. */
  async function gather(
    { history, afresh = false, progress = () => {} }: PlanRequest,
    survey: Survey,
    library: Library,
    reach: Reach,
  ) {
    const { settings } = survey;
    const baseline = loadBaseline(editions, memory, reach);
    const sources = survey.sources
      .filter(({ file }) => !reach || reach.has(file.path))
      .map((source) => sourceOf(survey, source));
    const again: Again = ({ hash }, { timedOut = false }) =>
      afresh || (timedOut && !baseline.problems.some((known) => known.hash === hash));
    const [traced, rendered] = await Promise.all([
      traceIdentities(
        sources.map(({ file }) => file),
        baseline,
        () => memory.identities(null),
        history,
        settings.timezone,
      ),
      library.load(sources, again, progress),
    ]);
    const problems: Problem[] = [];
    const members = cast(library, sources, traced, settings, baseline, problems);
    return {
      reach,
      baseline,
      members,
      problems,
      rendered,
      identities: settleIdentities(members, traced, baseline, settings),
    };
  }

  /** Starts from the changed files and those with errors, and widens until nothing outside is affected. */
  return async function gatherAffected(request: PlanRequest, survey: Survey, library: Library) {
    const { live, snapshot, afresh } = request;
    const changed =
      live && !afresh && editions.live()?.recipe === recipeOf(survey) ? changedPaths(live.files, snapshot.files) : null;
    if (!changed || changed.length > MOST_FOLLOWED) return gather(request, survey, library, null);

    const reach = new Set([...changed, ...editions.filesWithErrors()]);
    for (let rendered = 0; ; ) {
      const gathered = await gather(request, survey, library, reach);
      const more = affectedBeyond(reach, changed, gathered.members, survey, neighbours);
      rendered += gathered.rendered;
      if (more.length === 0) return { ...gathered, rendered };
      for (const path of more) reach.add(path);
    }
  };
}
