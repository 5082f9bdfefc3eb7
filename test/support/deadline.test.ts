import { expect, test } from "vitest";
import { mapWithDeadline, postpone, untilInterrupted } from "../../src/support/deadline.js";

/** Takes time by the clock and none of the processor's, as a busy machine does. */
const standStill = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

function spin() {
  for (;;);
}

test("only processor time counts against an item", () => {
  const work = { stalled: () => standStill(1500) && "done", endless: spin, quick: () => "done" };
  const results = mapWithDeadline(
    ["quick", "stalled", "endless", "quick"],
    200,
    (name) => work[name](),
    () => "late",
  );
  expect(results).toEqual(["done", "done", "late", "done"]);
});

test("a load runs outside the deadline, and what was made without it is dropped", () => {
  const loaded = new Set();
  const work = (name) => {
    const load = () => loaded.add(`${name}, ${postpone(() => {}) ? "inside" : "outside"}`);
    if (loaded.has(`${name}, outside`)) return name;
    postpone(load);
    if (name === "throws") throw new Error("not loaded");
    return "without";
  };
  expect(mapWithDeadline(["returns", "throws"], 1000, work, () => "late")).toEqual(["returns", "throws"]);
});

test("a load that fails is thrown, and so is the work's own error", () => {
  const fail = (message) => () => {
    throw new Error(message);
  };
  expect(() => mapWithDeadline([1], 1000, () => postpone(fail("no memory")), String)).toThrow("no memory");
  expect(() => mapWithDeadline([1], 1000, fail("own"), String)).toThrow("own");
});

test("an object that an interruption may have broken is made anew", () => {
  const state = untilInterrupted(() => ({}));
  const first = state();
  mapWithDeadline([1], 10_000, state, String);
  expect(state()).toBe(first);
  mapWithDeadline([1], 20, spin, String);
  expect(state()).not.toBe(first);
});
