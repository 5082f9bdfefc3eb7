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
  edition: Edition;
  paths: string[];
  failures: Map<string, Problem>;
}

/** Renders every page of the live site in steps, after a publish that checked its templates only on a sample. */
export function createTemplateAudit(db: Db, editions: EditionStore) {
  let isDue = false;
  let progress: Progress | undefined;

  function start(): Progress {
    const edition = openTrialEdition(db, editions.settings(LIVE).url);
    const paths = [...listPages(edition), ...edition.catalog.addresses().map(({ url }) => url)];
    return { edition, paths, failures: new Map() };
  }

  return {
    /** Call this after each publish. Any publish may have fixed an earlier failure, so those are checked again too. */
    restart(wasSampled: boolean): void {
      isDue ||= wasSampled || editions.templateFailures().length > 0;
      progress = undefined;
    },

    /** Renders some pages. The last step stores the failures as warnings and returns them; the others return nothing. */
    step(): Problem[] | undefined {
      if (!isDue) return [];
      progress ??= start();
      const { edition, paths, failures } = progress;
      const trials = paths.splice(0, PAGES_PER_STEP).map((path) => pageTrial(edition, path));
      for (const [key, failure] of runTrials(edition.templates, trials))
        if (!failures.has(key)) failures.set(key, { ...failure, severity: "warning" });
      if (paths.length > 0) return undefined;
      editions.saveTemplateFailures([...failures.values()]);
      isDue = false;
      progress = undefined;
      return [...failures.values()];
    },
  };
}
