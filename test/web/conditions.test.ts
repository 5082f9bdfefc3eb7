import { expect, test } from "vitest";
import { httpDate, isUnchanged } from "../../src/web/http/conditions.js";

test("a date just after a burst of publishes counts as unchanged, but one from a wrong clock does not", () => {
  const modifiedAt = Math.floor(Date.now() / 1000) + 2;
  const holds = (seconds) =>
    isUnchanged({ "if-modified-since": httpDate(modifiedAt + seconds) }, { tag: "a", modifiedAt, isDateExact: false });
  expect([-1, 0, 1, 3600].map(holds)).toEqual([false, true, true, false]);
});
