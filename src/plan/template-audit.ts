import type { Problem } from "../content/problems.js";
import type { EditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import type { Edition } from "../pages/edition.js";
import { listPages } from "./template-sample.js";
import { openTrialEdition, pageTrial, runTrials } from "./template-trials.js";

/** A push that arrives during a step waits for it, so steps are short. */
const PAGES_PER_STEP = 20;

interface Progress {
  /** The version of the live site that is being checked. */
  changedAt: number | undefined;
  edition: Edition;
  paths: string[];
  failures: Map<string, Problem>;
}

/**
 * Renders every page of the live site, after a publish that checked its templates only on a sample. Each call renders a
 * few pages. The last one stores the failures as warnings and returns them, and the others return undefined.
 */
export function createTemplateAudit(db: Db, editions: EditionStore): () => Problem[] | undefined {
  let progress: Progress | undefined;

  function start(changedAt: number | undefined): Progress {
    const edition = openTrialEdition(db, editions.settings(LIVE).url);
    const paths = [...listPages(edition), ...edition.catalog.addresses().map(({ url }) => url)];
    return { changedAt, edition, paths, failures: new Map() };
  }

  return () => {
    const changedAt = editions.live()?.changedAt;
    if (!progress || progress.changedAt !== changedAt) progress = start(changedAt);
    const { edition, paths, failures } = progress;
    const trials = paths.splice(0, PAGES_PER_STEP).map((path) => pageTrial(edition, path));
    for (const [key, failure] of runTrials(edition.templates, trials))
      if (!failures.has(key)) failures.set(key, { ...failure, severity: "warning" });
    if (paths.length > 0) return undefined;
    editions.finishTemplateAudit([...failures.values()]);
    progress = undefined;
    return [...failures.values()];
  };
}
