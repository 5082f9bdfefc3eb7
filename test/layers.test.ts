import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../src/support/paths.js";

/** As docs/architecture.md lists them. A folder imports only from itself and those after it. */
const ORDER = [
  "cli",
  "server",
  "web",
  "browser",
  "editor",
  "ops",
  "import",
  "publish",
  "followers",
  "replies",
  "stats",
  "paste",
  "keys",
  "plan",
  "pages",
  "feeds",
  "db",
  "git",
  "remote",
  "engines",
  "content",
  "support",
];
const HOMES = { express: "web", "better-sqlite3": "db", commander: "cli", "simple-git": "git" };

/** Static, dynamic and type-only imports, and the packages that are loaded lazily. */
const importsIn = (source) =>
  [...source.matchAll(/(?:\bfrom |^import |\bimport\(\s*|\blazyPackage<.*>\(\s*)"([^"]+)"/gm)].map(([, name]) => name);

/** Maps each file in src/ to the files and packages that it imports. */
const graph = new Map(
  readdirSync(packaged("src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => {
      const resolve = (name) => (name.startsWith(".") ? posix.join(file, "..", name).replace(/\.js$/, ".ts") : name);
      return [file, importsIn(readFileSync(packaged("src", file), "utf8")).map(resolve)];
    }),
);
const layerOf = (file) => file.split("/")[0];

function cyclesIn(imports) {
  const cycles = [];
  const finished = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    else if (!finished.has(file)) for (const next of imports.get(file) ?? []) visit(next, [...trail, file]);
    finished.add(file);
  }
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test("every form of import is seen, and so is a cycle", () => {
  const source = 'import "a";\nimport type { B } from "b";\nawait import(\n  "c");\nlazyPackage<D>("d");';
  expect(importsIn(source)).toEqual(["a", "b", "c", "d"]);
  expect(cyclesIn(new Map(Object.entries({ a: ["b"], b: ["c"], c: ["b"] })))).toEqual(["b > c > b"]);
});

test("imports point down the layers", () => {
  const wrong = [...graph].flatMap(([file, imports]) => {
    const isWrong = (name) =>
      graph.has(name)
        ? ORDER.indexOf(layerOf(name)) < ORDER.indexOf(layerOf(file))
        : (HOMES[name] ?? layerOf(file)) !== layerOf(file);
    return imports.filter(isWrong).map((name) => `${file} imports ${name}`);
  });
  expect(new Set([...graph.keys()].map(layerOf))).toEqual(new Set(ORDER));
  expect(wrong).toEqual([]);
});

test("no file imports itself, even through others", () => {
  expect(cyclesIn(graph)).toEqual([]);
});
