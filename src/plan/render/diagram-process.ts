import type { Diagram, Outcome } from "../../content/diagrams/diagram.js";
import { loadDrawer } from "../../content/diagrams/draw.js";
import { mapWithDeadline } from "../../support/deadline.js";
import { connect } from "../../support/rpc.js";

const methods = {
  /** There is no outcome if the deadline passed. Both times are processor time. */
  async draw({ language, source }: Diagram, deadline: number): Promise<{ outcome?: Outcome; spentMs: number }> {
    // Graphviz keeps state between graphs, and an outcome is stored for good, so each diagram gets its own instance.
    const draw = await loadDrawer(language);
    const before = process.cpuUsage();
    const [outcome] = mapWithDeadline<string, Outcome | undefined>([source], deadline, draw, () => undefined);
    return { outcome, spentMs: process.cpuUsage(before).user / 1000 };
  },
};
export type DiagramMethods = typeof methods;

connect(process, methods);
process.on("disconnect", () => process.exit());
