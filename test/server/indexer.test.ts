import { copyFileSync, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { mp3 } from "../helpers/media.js";
import { childrenOf, must, serving, start } from "../helpers/processes.js";
import { makeSite, runningSite, serve } from "../helpers/site.js";

const indexerOf = (server) => childrenOf(server.child.pid, "indexer")[0];

test("if the indexer is killed, readers are served, the push is told why, and the next one works", async () => {
  // This git never finishes the first comparison of two commits, so the indexer is certain to be in the push's job.
  const tools = tempFolder();
  const mark = join(tools, "reached");
  const git = await must("sh", ["-c", "command -v git"]);
  const stalling = `case "$*" in *diff-tree*) mkdir "${mark}" 2>/dev/null && exec sleep 600 ;; esac; exec ${git} "$@"`;
  const { root, blog } = await makeSite();
  await blog.publish({ "pages/a.md": "One" });
  writeFileSync(join(tools, "git"), `#!/bin/sh\n${stalling}\n`, { mode: 0o755 });
  const server = await serve(root, [], { env: { PATH: `${tools}:${process.env.PATH}` } });

  await blog.commit({ "pages/a.md": "Two" });
  const pushed = blog.push();
  await expect.poll(() => existsSync(mark)).toBe(true);
  process.kill(indexerOf(server), "SIGKILL");
  expect((await pushed).output).toContain("the indexer was killed, which usually means that memory ran out");
  expect((await server.get("/a/")).text).toContain("One");
  expect((await blog.push()).output).toContain("1 changed");
});

test("the indexer ignores the signal that a terminal sends to the server's whole group", async () => {
  const { server, blog } = await runningSite({ "pages/a.md": "One" });
  const indexer = indexerOf(server);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.kill(indexer, signal);
  await blog.publish({ "pages/a.md": "Two" });
  expect(indexerOf(server)).toBe(indexer);
  process.kill(-server.child.pid, "SIGINT");
  expect([(await server.ended).status, existsSync(`/proc/${indexer}`)]).toEqual([0, false]);
});

test("a new server waits for the indexer of a killed one, which ends as soon as it can", async () => {
  const { site, server } = await runningSite({ "pages/a.md": "One" });
  const indexer = indexerOf(server);
  // A stopped process stands for one that is in a long transaction.
  process.kill(indexer, "SIGSTOP");
  server.child.kill("SIGKILL");
  await expect.poll(() => server.child.signalCode).toBe("SIGKILL");

  const next = start(process.execPath, [PROGRAM, "serve", "--site", site.root, "--port", "0"]);
  await new Promise((resolve) => setTimeout(resolve, 2000));
  expect(next.seen).toEqual({ stdout: "", stderr: "" });
  process.kill(indexer, "SIGCONT");
  expect((await (await serving(next)).get("/a/")).text).toContain("One");
  await server.ended;
});

test("the indexer's bytecode is used again, and replaced if it is damaged", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  const file = join(site.root, "cache", "indexer.bytecode");
  await server.stop();
  const written = statSync(file);

  // This run does less, so it would write a smaller file if it had not used the first.
  await (await site.serve()).stop();
  expect(statSync(file).size).toBeGreaterThanOrEqual(written.size);

  const damaged = readFileSync(file).fill(1, 5000, 50_000);
  writeFileSync(file, damaged);
  const next = await site.serve();
  // Audio is read by the one ES module that the CommonJS bundle has to load.
  await blog.publish({
    "podcasts/s/index.md": "# Show",
    "podcasts/s/1.md": "---\ntitle: First\ndate: 2020-01-01\naudio: a.mp3\n---\n",
    "podcasts/s/a.mp3": mp3(2),
  });
  expect((await next.get("/podcasts/s/feed.xml")).text).toContain("<itunes:duration>2<");
  await next.stop();
  expect(readFileSync(file).includes(damaged.subarray(5000, 50_000))).toBe(false);
});

/** The housekeeping after a push may start another at once. */
async function endIndexer(server) {
  const indexer = indexerOf(server);
  process.kill(indexer, "SIGKILL");
  await expect.poll(() => childrenOf(server.child.pid)).not.toContain(indexer);
}

test("the indexer starts although the server's Node has been removed", async () => {
  const site = await makeSite();
  const node = join(tempFolder(), "node");
  copyFileSync(process.execPath, node);
  const server = await serving(start(node, [PROGRAM, "serve", "--site", site.root, "--port", "0"]));
  await site.blog.publish({ "pages/a.md": "One" });
  rmSync(node);
  await endIndexer(server);
  await site.blog.publish({ "pages/a.md": "```dot\ndigraph { a -> b }\n```\n\nTwo" });
  expect((await server.get("/a/")).text).toContain("Two");
});

test("the indexer starts although run/ has been deleted", async () => {
  const { site, server } = await runningSite({ "pages/a.md": "One" });
  await endIndexer(server);
  // The server recreates these files, so deleting them one by one could find the folder filled again.
  renameSync(join(site.root, "run"), join(tempFolder(), "run"));
  const logged = server.seen.stderr.length;
  server.child.kill("SIGHUP");
  await expect.poll(() => server.seen.stderr.slice(logged)).toMatch(/Published|Failed/);
  expect(server.seen.stderr).not.toContain("Failed");
});
