import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { must } from "../helpers/processes.js";
import { runningSite } from "../helpers/site.js";

const branchLine = async (site) => /^\w+ +branch .*(?:\n +.*)*/m.exec((await site.cli("doctor")).stdout)?.[0];

test("a missing live branch unpublishes nothing, and doctor's command brings it back", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  await blog.publish({}, "origin", "HEAD:refs/heads/side");
  for (const branch of ["main", "side"])
    await must("git", ["--git-dir", site.remote, "update-ref", "-d", `refs/heads/${branch}`]);
  expect((await site.cli("reindex")).output).toContain("The last publish stays live");
  expect((await server.get("/a/")).status).toBe(200);
  expect((await site.cli("status")).stdout).toMatch(/Missing +the live branch main/);
  expect((await site.cli("purge")).status).toBe(1);

  await server.stop();
  for (const ending of ["", "-wal", "-shm"]) rmSync(join(site.root, `content.db${ending}`), { force: true });
  const restarted = await site.serve();
  expect((await restarted.get("/a/")).text).toContain("One");

  const line = await branchLine(site);
  expect(line).toMatch(/^problem .*main is missing/);
  await must("sh", ["-c", /git --git-dir.*/.exec(line)[0]]);
  expect(await branchLine(site)).toMatch(/^ok/);
  expect(await blog.publish({ "pages/a.md": "Two" })).toContain("1 changed");
});

test("a repository that has lost its commits too keeps the site live until the branch is pushed again", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  await server.stop();
  await must("sh", ["-c", "rm -r refs/heads/* logs objects/??"], { cwd: site.remote });
  const restarted = await site.serve();
  expect(await site.cli("reindex")).toMatchObject({ status: 1, output: expect.stringContaining("main is missing") });
  expect((await restarted.get("/a/")).text).toContain("One");
  expect(await branchLine(site)).toContain("restore a backup");

  await blog.publish({ "pages/a.md": "Two" });
  expect((await restarted.get("/a/")).text).toContain("Two");
});

test("if the index is lost with the commits, no post is reported as gone", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  await server.stop();
  await must("sh", ["-c", "rm -r refs/heads/* logs objects/?? ../content.db*"], { cwd: site.remote });
  const restarted = await site.serve();
  expect((await restarted.get("/a/")).status).toBe(503);
  await blog.publish({ "pages/a.md": "Two" });
  expect((await restarted.get("/a/")).text).toContain("Two");
});
