import { expect, onTestFinished, test } from "vitest";
import { createDiagramMaker } from "../../src/plan/render/diagram-maker.js";
import { MB } from "../../src/support/sizes.js";

const SMALL = { language: "dot", source: "digraph { a }" };
const links = Array.from({ length: 3000 }, (_, at) => `n${at % 499} -> n${(at * at) % 503}`);
const TANGLED = { language: "dot", source: `digraph { ${links.join(";")} }` };

async function make(diagrams, limits) {
  const maker = createDiagramMaker(() => undefined, {
    deadline: 10_000,
    fileDeadline: 30_000,
    maxBytes: 500 * MB,
    ...limits,
  });
  onTestFinished(maker.stop);
  const { outcomes, lasting } = await maker.make(new Map(Object.entries(diagrams)));
  return { said: [...outcomes.values()].map(({ problem }) => problem?.message), lasting: [...lasting.keys()] };
}

test("a slow diagram is stopped and not stored, and the next is drawn", async () => {
  expect(await make({ slow: TANGLED, next: SMALL }, { deadline: 400 })).toEqual({
    said: [undefined, expect.stringContaining("0.4 s of processor time")],
    lasting: ["next"],
  });
});

test("a diagram is stopped at the limit of memory, and a file at its limit of time", async () => {
  expect(await make({ large: TANGLED, next: SMALL }, { maxBytes: MB, fileDeadline: 1 })).toEqual({
    said: [expect.stringContaining("of memory"), expect.stringContaining("split the file")],
    lasting: [],
  });
});
