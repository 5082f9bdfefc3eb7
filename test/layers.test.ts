import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../src/support/paths.js";

/** As docs/architecture.md lists them. A folder imports only from itself and those after it. */
const ORDER = [
  "cli",
  "server",
  "web",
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

test("imports point down the layers", () => {
  const files = readdirSync(packaged("src"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const wrong = files.flatMap((file) => {
    const [layer] = file.split("/");
    const imports = [...readFileSync(packaged("src", file), "utf8").matchAll(/from "([^"]+)";/g)].map(
      ([, name]) => name,
    );
    const isWrong = (name) =>
      name.startsWith(".")
        ? ORDER.indexOf(posix.join(file, "..", name).split("/")[0]) < ORDER.indexOf(layer)
        : (HOMES[name] ?? layer) !== layer;
    return imports.filter(isWrong).map((name) => `${file} imports ${name}`);
  });
  expect(new Set(files.map((file) => file.split("/")[0]))).toEqual(new Set(ORDER));
  expect(wrong).toEqual([]);
});
