import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";
import { expect, onTestFinished, test, vi } from "vitest";
import { readBlog } from "../../src/ops/read-blog.js";
import { startProgress } from "../../src/publish/progress.js";
import { linesOf } from "../../src/publish/report-text.js";
import { packaged } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";

test("progress is silent for a second, and then names the stage in hand each second", () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const lines = [];
  const { onStage, stop } = startProgress({ doing: "Waiting" }, (report) => lines.push(...linesOf(report)));
  vi.advanceTimersByTime(999);
  onStage({ doing: "Rendering", done: 1, total: 2 });
  vi.advanceTimersByTime(1);
  onStage({ doing: "Publishing" });
  vi.advanceTimersByTime(2000);
  stop();
  vi.advanceTimersByTime(5000);
  expect(lines).toEqual(["Rendering: 1 of 2 files", "Publishing (2 s)", "Publishing (3 s)"]);
});

test("reading a blog names its stages", async () => {
  const stages = new Set();
  await readBlog(writeFiles(tempFolder(), { "posts/a.md": "A" }), ({ doing }) => stages.add(doing));
  expect([...stages].join()).toMatch(/^Reading the files,Rendering,.*Linking.*Indexing$/);
});

test("a command shows progress while its work never yields", async () => {
  const script = `import { readFileSync } from "node:fs";
    import { withProgress } from ${JSON.stringify(packaged("src", "cli", "progress.ts"))};
    await withProgress("Starting", async (onStage) => {
      while (!readFileSync("stderr", "utf8").includes("Working (")) onStage({ doing: "Working" });
    });`;
  const cwd = writeFiles(tempFolder(), { "work.js": script });
  // A bundle finds the threads' code in dist/, from two folders below the root.
  await build({ input: join(cwd, "work.js"), platform: "node", output: { file: join(cwd, "a/b/work.mjs") } });
  symlinkSync(packaged("dist"), join(cwd, "dist"));
  expect(
    spawnSync("sh", ["-c", 'exec "$0" a/b/work.mjs 2>stderr', process.execPath], { cwd, timeout: 30_000 }).status,
  ).toBe(0);
});
