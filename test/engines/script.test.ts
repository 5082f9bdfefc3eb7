import { expect, test } from "vitest";
import { bounded, createBounded, LimitError } from "../../src/engines/script/limits.js";
import { createRealm } from "../../src/engines/script/realm.js";
import { parse } from "../../src/engines/script/syntax.js";
import { UNKNOWN } from "../../src/engines/script/values.js";

function resultOf(code) {
  const sources = new Map([["a.ts", { file: "a.ts", program: parse(code, true), imports: new Map() }]]);
  return createRealm(sources).exportOf("a.ts", "default");
}
const evaluated = (code) => bounded(() => resultOf(code));

test.each([
  ['["a b", "C"].map((word) => word.replace(/\\s/g, "-").toLowerCase()).join("/")', "a-b/c"],
  ['(({ a = 1, ...rest }: { a?: number; b: string }) => a + rest.b)({ b: "x" })', "1x"],
  ['String(new Date("2021-03-04T23:30:00-02:00").getDate()).padStart(2, "0")', "05"],
  ["[...new Set([1, 2, 1])].length + ({}.a?.b.c ?? 5)", 7],
  ["Map.groupBy([1, 2, 3], (n) => n % 2).get(1).length", 2],
  ['require("dayjs")("2021-03-04").format("YYYY/MM")', "2021/03"],
  ['require("limax")("Old Rake")', "old-rake"],
  ["unknown() && false", UNKNOWN],
  ['require("limax")("Râteau")', UNKNOWN],
])("%s gives %s", (code, value) => {
  expect(evaluated(`export default ${code}`)).toBe(value);
});

test.each([
  "let shown = true; if (process.env.X) shown = false; export default shown",
  "const options = { draft: false }; adjust(options); export default options.draft",
  'const hidden = ["a"]; others.forEach((one) => hidden.push(one)); export default hidden.includes("b")',
  "function f() { if (process.env.X) return 1; return 2; } export default f()",
])("what unknown code may have changed is unknown: %s", (code) => {
  expect(evaluated(code)).toBe(UNKNOWN);
});

test.each([
  "globalThis",
  "process.env.PATH",
  'require("node:fs")',
  'await import("node:os")',
  "fetch",
  'eval("1")',
  'Function("return 1")()',
  '"".constructor',
  "[].constructor",
  "[].map.constructor",
  "(() => 1).constructor",
  "(() => 1).prototype",
  "String.call",
  "({}).constructor",
  "({}).__proto__",
  '({})[["constructor"]]',
  "(({ constructor }) => constructor)(new Date())",
  "Object.getPrototypeOf({})",
  'new URL("https://example.org").searchParams',
])("a script cannot reach %s", (code) => {
  expect(evaluated(`export default ${code}`)).toBe(UNKNOWN);
});

test("a script cannot change the host's prototypes", () => {
  evaluated(`const a = {}; a.__proto__.marked = 1; a.constructor.prototype.marked = 1; [].__proto__.marked = 1;
    Object.assign({}, Object.fromEntries([["__proto__", { marked: 1 }]])); String.marked = 1; export default 1`);
  expect([{}, [], String].map((value) => "marked" in value)).toEqual([false, false, false]);
});

const LONG = 'const long = "".padEnd(900000, "x"); const many = "".padEnd(2000, "x").split("");';

test.each([
  "while (true) {}",
  "const f = () => f(); f()",
  'let text = "x"; for (;;) text += text',
  "let list = [1]; for (;;) list = [...list, ...list]",
  'let list = ["x"]; for (let n = 0; n < 40; n++) list = [list, list]; String(list)',
  '"".padEnd(400000000)',
  `${LONG} many.join(long)`,
  `${LONG} many.map(() => long).join()`,
  `${LONG} long.replace(/x/g, "$'")`,
  `${LONG} long.replace(/x/g, () => long)`,
  `${LONG} const kept = []; for (;;) kept.push({ text: long.toUpperCase() })`,
  `${LONG} many.map(long.toUpperCase)`,
])("this stops at a limit on steps or size: %s", (code) => {
  expect(() => resultOf(`${code}; export default 1`)).toThrow(LimitError);
});

test("a regular expression that does not end is interrupted", () => {
  expect(evaluated('export default /^(a+)+$/.test("".padEnd(60, "a") + "!")')).toBe(UNKNOWN);
});

test("code that keeps reaching a limit is given up", () => {
  const limited = createBounded();
  let attempts = 0;
  for (let file = 0; file < 20; file += 1)
    limited(() => {
      attempts += 1;
      return resultOf("const f = () => f(); f()");
    });
  expect(attempts).toBe(5);
});
