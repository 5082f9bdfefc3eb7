import { error, inFile, isError, type Problem } from "../content/problems.js";
import type { Db } from "../db/open.js";
import { answer } from "../pages/answer.js";
import { type Edition, openEditions } from "../pages/edition.js";
import { SAMPLE_REPLIES } from "../pages/replies/queries.js";
import { TemplateError } from "../pages/theme/templates.js";
import { mapWithDeadline } from "../support/deadline.js";
import { readablePath } from "../support/urls.js";
import { findConditionalCycles } from "./template-mistakes.js";

const DEADLINE_MS = 5000;

export interface Trial {
  /** How a message about its failure begins. */
  failure: string;
  run(): unknown;
}

/** The live edition with its drafts, in which a failing template throws instead of falling back to ours. */
export function openTrialEdition(db: Db, url: string | undefined): Edition {
  const onTemplateError = (failure: TemplateError) => {
    throw failure;
  };
  const options = { url: url || "http://localhost", showHidden: true, replies: SAMPLE_REPLIES, onTemplateError };
  return openEditions(db, options).live();
}

export const pageTrial = (edition: Edition, path: string): Trial => ({
  failure: `this fails for ${readablePath(path)}`,
  run: () => answer(edition, path, new URLSearchParams("q=the")),
});

/** Returns an error for each distinct failure of the author's templates, by a key that identifies that failure. */
export function runTrials(templates: Record<string, string>, trials: Trial[]): Map<string, Problem> {
  const names = Object.keys(templates).filter((name) => name.endsWith(".njk"));
  let hasTimedOut = false;
  function attempt({ run }: Trial): TemplateError | undefined {
    try {
      if (!hasTimedOut) run();
      return undefined;
    } catch (thrown) {
      if (thrown instanceof TemplateError) return thrown;
      throw thrown;
    }
  }
  const faults = mapWithDeadline(trials, DEADLINE_MS, attempt, () => {
    hasTimedOut = true;
    return new TemplateError("", 1, `it took more than ${DEADLINE_MS / 1000} s of processor time`);
  });

  const problems = new Map<string, Problem>();
  for (const [at, fault] of faults.entries()) {
    if (!fault) continue;
    // Nunjucks can take longer than the deadline to run out of stack.
    const cycles = /call stack|processor time/.test(fault.message)
      ? findConditionalCycles(templates).filter(isError)
      : [];
    for (const cycle of cycles) {
      const message = `a page does not finish rendering, most likely because ${cycle.message}`;
      problems.set(`${cycle.file}:${cycle.line}`, { ...cycle, message });
    }
    if (cycles.length > 0) continue;
    const { template, line } = names.includes(fault.template) ? fault : { template: names[0], line: 1 };
    const key = `${template}:${line}:${fault.message}`;
    const message = `${trials[at]?.failure}: ${fault.message}; fix the template`;
    if (!problems.has(key)) problems.set(key, inFile(`views/${template}`, error(line, message)));
  }
  return problems;
}
