import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fillNewSite } from "../../src/ops/new-site.js";
import { PROGRAM, sitePaths } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook, start } from "../helpers/processes.js";
import { cloneOf, makeSite, serve } from "../helpers/site.js";

const WHOLE = ["app.db", "cache", "content.db", "pastes", "repo.git", "run"];

test("a killed restore leaves no site that could be served, and can be run again", async () => {
  const site = await makeSite();
  await site.blog.publish({ "pages/a.md": "One", "public/big.bin": randomBytes(30 << 20) });
  const archive = join(tempFolder(), "site.tar.gz");
  await site.cli("backup", archive);

  const root = tempFolder();
  const restore = start(process.execPath, [PROGRAM, "restore", archive, "--site", root]);
  const hasBegun = () => readdirSync(root, { recursive: true }).some((name) => name.includes("repo.git/objects"));
  await expect.poll(hasBegun, { interval: 2 }).toBe(true);
  await restore.killAll();
  for (const command of [["serve", "--port", "0"], ["doctor"], ["backup", archive]]) {
    expect(await inkhook([...command, "--site", root]), command[0]).toMatchObject({
      status: 1,
      output: expect.stringContaining("has not finished making"),
    });
  }

  expect((await inkhook(["restore", archive, "--site", root])).status).toBe(0);
  expect(readdirSync(root)).toEqual(WHOLE);
  const server = await serve(root);
  expect((await server.get("/a/")).text).toContain("One");
  expect(await (await cloneOf(join(root, "repo.git"))).publish({ "pages/b.md": "Two" })).toContain("1 added");

  writeFileSync(archive, readFileSync(archive).subarray(0, 1 << 20));
  const other = join(tempFolder(), "site");
  expect((await inkhook(["restore", archive, "--site", other])).stderr).toContain("is damaged");
  expect(existsSync(other)).toBe(false);
});

test("init replaces what an attempt had moved into place, but never a file of the user's", async () => {
  const leftovers = { ".unfinished/lock": "", ".unfinished/site-1/content.db": "half", "repo.git/HEAD": "half" };
  const root = writeFiles(tempFolder(), { ...leftovers, "notes.txt": "Mine" });
  expect((await inkhook(["init", "--site", root])).stderr).toContain("is never overwritten");
  expect(readFileSync(join(root, "notes.txt"), "utf8")).toBe("Mine");
  writeFiles(root, { "notes.txt": null });
  expect((await inkhook(["init", "--site", root])).status).toBe(0);
  expect(readdirSync(root)).toEqual(WHOLE);
});

test("a second command does not disturb one that is making the site", async () => {
  const site = sitePaths(join(tempFolder(), "site"));
  await fillNewSite(site, async (draft) => {
    writeFileSync(draft.appDb, "first");
    expect((await inkhook(["init", "--site", site.root])).stderr).toMatch(/another .* is making/);
  });
  expect(readFileSync(site.appDb, "utf8")).toBe("first");
});

test("a finished site is not overwritten because of a stray .unfinished folder", async () => {
  const site = await makeSite();
  writeFiles(site.root, { ".unfinished/other": "" });
  expect((await site.cli("init")).stderr).toContain("is never overwritten");
  expect((await site.cli("status")).status).toBe(0);
});
