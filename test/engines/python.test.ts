import { expect, test } from "vitest";
import { readPython } from "../../src/engines/pelican/python.js";

const read = (source) => readPython(source, { values: { BASE: "blog" }, unknown: new Map() });

test.each([
  ['A = f"{BASE}/{{slug}}.html"', "blog/{slug}.html"],
  ['A = ("a" \'b\') + r"\\n" + "\\u00e9\\x41"', "ab\\néA"],
  ['A = "%s/%d" % (BASE, 3)', "blog/3"],
  ['A = os.getenv("URL") or os.path.join(os.curdir, BASE)', "./blog"],
  ['A = os.environ.get("URL", "x")', "x"],
  ['A = ["a"]\nA += ["b"]\nA.append("c")\nA.extend(("d", "e"))', ["a", "b", "c", "d", "e"]],
  ['A = {"a": None}  # A comment\nA["b"] = True', { a: null, b: true }],
  ["B = A = 1, 2", [1, 2]],
])("Pelican's setting %j is read without running it", (source, value) => {
  const { values, unknown } = read(source);
  expect([values.A, unknown.size]).toEqual([value, 0]);
});

test("a setting that only running could tell is unknown, and so is one that is built from it", () => {
  const { values, unknown } = read('A = compute()\nB = A + "x"\nif DEBUG:\n    C = 1\nD = 2');
  expect([Object.fromEntries(unknown), values.D]).toEqual([{ A: 1, B: 2, C: 3 }, 2]);
});
