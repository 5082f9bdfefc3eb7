import { expect, test } from "vitest";
import { parseSize } from "../../src/support/sizes.js";

test.each([
  ["500", 500],
  ["64k", 65_536],
  [" 100MB ", 104_857_600],
  ["1.5 GiB", 1_610_612_736],
  ["-1", null],
  ["10 pounds", null],
  ["", null],
])("the size %j is %s bytes", (text, bytes) => {
  expect(parseSize(text)).toBe(bytes);
});
