import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packaged } from "../src/support/paths.js";

const sourcesIn = (folder) =>
  readdirSync(packaged(folder), { recursive: true })
    .filter((name) => name.endsWith(".ts") && !name.includes("node_modules"))
    .map((name) => [name, readFileSync(packaged(folder, name), "utf8")]);

const manifest = JSON.parse(readFileSync(packaged("package.json"), "utf8"));

/** An import of types alone does not count, because it loads nothing. */
const loads = (source, name) =>
  new RegExp(`^import (?!type )[^;]*"${name}";|(?:await import|lazyPackage<.*>)\\("${name}"`, "m").test(source);

// The project's owner chose these packages, so none of them may be replaced.
test.each([
  ["express", "dependencies", "src"],
  ["markdown-it", "dependencies", "src"],
  ["better-sqlite3", "dependencies", "src"],
  ["bcrypt", "dependencies", "src"],
  ["simple-git", "dependencies", "src"],
  ["nunjucks", "dependencies", "src"],
  ["supertest", "devDependencies", "test"],
])("%s is in %s, and %s/ loads it", (name, section, folder) => {
  expect(manifest[section]).toHaveProperty([name]);
  expect(sourcesIn(folder).some(([, source]) => loads(source, name))).toBe(true);
});

test("only one file starts git without simple-git", () => {
  const startsGit = /\b(?:spawn|exec|execFile)(?:Sync)?\(\s*["`]git\b/;
  expect(sourcesIn("src").flatMap(([name, source]) => (startsGit.test(source) ? name : []))).toEqual(["git/launch.ts"]);
});

test("only the picture process loads sharp", () => {
  expect(sourcesIn("src").flatMap(([name, source]) => (loads(source, "sharp") ? name : []))).toEqual([
    "pages/files/picture-process.ts",
  ]);
});
