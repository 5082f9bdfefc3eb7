import type { Diagram, Outcome } from "../../content/diagrams/diagram.js";
import { DIAGRAM_DEADLINE_MS, DIAGRAMS_DEADLINE_MS, MAX_DIAGRAM_BYTES } from "../../content/limits.js";
import { messageOf } from "../../support/errors.js";
import { startHelperProcess } from "../../support/helper-process.js";
import { startOnDemand } from "../../support/on-demand.js";
import { formatSize, MB } from "../../support/sizes.js";
import type { DiagramMethods } from "./diagram-process.js";

const LIMITS = { deadline: DIAGRAM_DEADLINE_MS, fileDeadline: DIAGRAMS_DEADLINE_MS, maxBytes: MAX_DIAGRAM_BYTES };
/** The deadline counts processor time, so only a stalled machine reaches this timeout. That is a system failure. */
const WAITING = { idleMs: 5000, timeoutMs: 180_000 };
/** A process that has grown is replaced, so that one diagram is not blamed for the memory of others. */
const RESTING_BYTES = 110 * MB;
/** A small young generation makes V8 collect garbage before it takes more memory. */
const V8_FLAGS = ["--max-semi-space-size=4", "--max-old-space-size=256"];

class LimitError extends Error {}

export interface Made {
  outcomes: Map<string, Outcome>;
  /** The outcomes that depend on the source alone. A diagram that passed a limit is tried again when its file changes. */
  lasting: Map<string, Outcome>;
}

/** Draws diagrams in a process that starts with the first one that `findStored` lacks. Call `stop` afterwards. */
export function createDiagramMaker(findStored: (key: string) => Outcome | undefined, limits = LIMITS) {
  const start = () => startHelperProcess<DiagramMethods>("diagrams", { execArgv: V8_FLAGS });
  const { run, stop } = startOnDemand(start, WAITING);
  const tooLarge = `it needs more than ${formatSize(limits.maxBytes)} of memory; split it`;
  const tooSlow = `it needs more than ${limits.deadline / 1000} s of processor time; split it`;
  const tooMany = `the diagrams above it took this file's ${limits.fileDeadline / 1000} s of processor time; split the file`;

  const draw = (diagram: Diagram) =>
    run(
      async ({ call, withinMemory }) => {
        const work = call("draw", diagram, limits.deadline);
        const { outcome, spentMs } = await withinMemory(work, limits.maxBytes, new LimitError(tooLarge));
        // Throwing also ends the process, whose library was interrupted.
        if (!outcome) throw new LimitError(tooSlow);
        return { outcome, spentMs };
      },
      ({ memory }) => memory() <= RESTING_BYTES,
    );

  /** Draws the diagrams of one file. It throws if the process fails, because that is no mistake of the author's. */
  async function make(diagrams: Map<string, Diagram>): Promise<Made> {
    const lasting = new Map<string, Outcome>();
    const refused = new Map<string, Outcome>();
    let spent = 0;
    for (const [key, diagram] of diagrams) {
      try {
        const stored = findStored(key);
        if (!stored && spent >= limits.fileDeadline) throw new LimitError(tooMany);
        const { outcome, spentMs } = stored ? { outcome: stored, spentMs: 0 } : await draw(diagram);
        lasting.set(key, outcome);
        spent += spentMs;
      } catch (error) {
        if (!(error instanceof LimitError))
          throw new Error(`a diagram could not be drawn: ${messageOf(error)}`, { cause: error });
        refused.set(key, { problem: { line: 1, message: error.message } });
        spent += limits.deadline;
      }
    }
    return { lasting, outcomes: new Map([...lasting, ...refused]) };
  }

  return { make, stop };
}

export type DiagramMaker = ReturnType<typeof createDiagramMaker>;
