import { createHash, randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkBackup } from "../../src/ops/doctor/storage.js";
import { chooseSnapshot } from "../../src/ops/restic/snapshots.js";
import { DAY } from "../../src/support/durations.js";
import { PROGRAM, sitePaths } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { curl, inkhook, must, start } from "../helpers/processes.js";
import { feedItems, makeSite, runningSite, serve } from "../helpers/site.js";

async function siteWithPaste(input) {
  const running = await runningSite({ "posts/a.md": "One" });
  await curl(["-u", `:${await running.site.key("k")}`, "--data-binary", "@-", `${running.server.url}/paste`], {
    input,
  });
  const folder = tempFolder();
  return { ...running, folder, archive: join(folder, "site.tar.gz") };
}

test.each(["SIGINT", "SIGKILL"])(
  "a backup ended by %s leaves nothing in the site, or beside the archive",
  async (signal) => {
    const { site, folder, archive } = await siteWithPaste(randomBytes(60 << 20));
    const leftovers = () => [
      ...readdirSync(folder),
      ...readdirSync(join(site.root, "cache")).filter((name) => name.startsWith("backup")),
    ];
    const backup = start(process.execPath, [PROGRAM, "backup", archive, "--site", site.root]);
    await expect.poll(() => leftovers().length, { interval: 5 }).toBe(2);
    backup.child.kill(signal);
    expect((await backup.ended).status).toBe(null);
    if (signal === "SIGINT") expect(leftovers()).toEqual([]);
    await expect.poll(leftovers).toEqual([]);
  },
);

test("a backup does not replace one that holds keys which the site has lost", async () => {
  const { site, server } = await runningSite({ "posts/a.md": "One" });
  const archive = join(tempFolder(), "site.tar.gz");
  await site.key("k");
  await site.cli("backup", archive);
  await server.stop();
  rmSync(join(site.root, "app.db"));
  expect((await site.cli("status")).stdout).toMatch(/Lost .*app.db is missing/);
  await site.serve();
  expect(await site.cli("backup", archive)).toMatchObject({ status: 1, stderr: expect.stringContaining("recreated") });
  await site.key("other");
  expect((await site.cli("backup", archive)).status).toBe(0);
});

test("a running server notices that app.db is gone, and takes no more pastes", async () => {
  const { site, server } = await siteWithPaste("text");
  const key = await site.key("other");
  rmSync(join(site.root, "app.db"));
  await expect.poll(async () => (await curl(["-u", `:${key}`, `${server.url}/paste`])).status).toBe(503);
});

test.each([
  ["deleted", (folder) => rmSync(folder, { recursive: true })],
  ["cut short", (folder) => writeFileSync(join(folder, readdirSync(folder)[0]), "")],
])("a backup does not replace one that holds pastes which are %s", async (_, harm) => {
  const { site, archive } = await siteWithPaste("text");
  await site.cli("backup", archive);
  const good = readFileSync(archive);
  harm(join(site.root, "pastes"));
  expect(await site.cli("backup", archive)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("has missing or incomplete files for 1 paste"),
  });
  expect([readFileSync(archive).equals(good), (await site.cli("status")).stdout]).toEqual([
    true,
    expect.stringMatching(/Lost +pastes/),
  ]);
});

test("a site whose index is damaged can still be backed up whole", async () => {
  const { site, server, folder, archive } = await siteWithPaste("text");
  const [{ id }] = await feedItems(server);
  await server.stop();
  writeFileSync(join(site.root, "content.db"), "junk".repeat(2000));
  expect((await site.cli("backup", archive)).status).toBe(0);
  await inkhook(["restore", archive, "--site", join(folder, "restored")]);
  expect(await feedItems(await serve(join(folder, "restored")))).toMatchObject([{ id }]);
});

test("a backup keeps its lock until its copy is gone, so that the server never clears it at the same time", async () => {
  const site = await makeSite();
  // So many that deleting their copies takes a while.
  writeFiles(site.remote, Object.fromEntries(Array.from({ length: 2000 }, (_, at) => [`many/${at % 50}/${at}`, ""])));
  const cache = join(site.root, "cache");
  const seen = new Set();
  const watching = setInterval(() => {
    for (const name of readdirSync(cache).filter((entry) => entry.startsWith("backup-"))) {
      const [hasLock, hasCopy] = ["lock", "site"].map((part) => existsSync(join(cache, name, part)));
      if (hasCopy) seen.add(hasLock ? "locked" : "unlocked");
    }
  });
  const { status } = await site.cli("backup", join(tempFolder(), "site.tar.gz"));
  clearInterval(watching);
  expect([status, [...seen], readdirSync(cache).filter((name) => /^(?:backup|new)-/.test(name))]).toEqual([
    0,
    ["locked"],
    [],
  ]);
});

test("dated archives share their large files in a pool, which keeps only what they need", async () => {
  const { site, server, folder } = await siteWithPaste(randomBytes(1 << 20));
  await server.stop();
  const episode = randomBytes(5000);
  const oid = createHash("sha256").update(episode).digest("hex");
  const lfsFile = join("repo.git/lfs/objects", oid.slice(0, 2), oid.slice(2, 4), oid);
  const pool = join(folder, "pool");
  const manifestOf = async (file) => JSON.parse(await must("tar", ["xzOf", file, "inkhook-backup.json"]));
  let day = 0;
  async function backUp(...flags) {
    const { status, stderr } = await site.cli("backup", "--keep", "2", ...flags, folder);
    expect(status, stderr).toBe(0);
    day += 1;
    const archive = join(folder, `inkhook-2020-01-0${day}-000000.tar.gz`);
    renameSync(/Wrote (\S+)/.exec(stderr)[1], archive);
    return archive;
  }

  // Version 0.2 reads only format 1.
  expect([(await manifestOf(await backUp())).format, existsSync(pool)]).toEqual([1, false]);
  writeFiles(site.root, { [lfsFile]: episode });
  expect(await manifestOf(await backUp())).toMatchObject({ format: 2, pooled: [{ path: lfsFile }] });
  expect(statSync(join(pool, oid)).nlink).toBe(1);

  const restored = join(tempFolder(), "restored");
  const restore = (file, ...flags) => inkhook(["restore", file, "--site", restored, ...flags]);
  writeFileSync(join(pool, oid), Buffer.alloc(episode.length));
  expect((await restore(join(folder, "inkhook-2020-01-02-000000.tar.gz"))).stderr).toMatch(/1 large file.*damaged/);
  const archive = await backUp("--pool");
  expect([readdirSync(pool).length, statSync(archive).size < 100_000]).toEqual([2, true]);
  expect((await restore(archive)).status).toBe(0);
  const paste = join("pastes", readdirSync(join(site.root, "pastes"))[0]);
  for (const path of [lfsFile, paste])
    expect(readFileSync(join(restored, path)).equals(readFileSync(join(site.root, path))), path).toBe(true);

  rmSync(join(site.root, lfsFile));
  await backUp("--pool");
  expect(readdirSync(pool)).toContain(oid);
  const alone = join(tempFolder(), "alone.tar.gz");
  renameSync(archive, alone);
  await backUp("--pool");
  expect(readdirSync(pool)).toEqual([expect.not.stringContaining(oid)]);

  rmSync(restored, { recursive: true });
  expect([(await restore(alone)).stderr, existsSync(restored)]).toEqual([
    expect.stringMatching(/needs 2 large files .* from the folder pool/),
    false,
  ]);
  expect((await restore(alone, "--skip-missing")).stderr).toMatch(/Left out 2 files.*Restored/s);
});

test.each([
  ["sftp:example.net:/restic", 0, "ok", "the last left this machine"],
  ["sftp:example.net:/restic", 3, "problem", "the last left this machine"],
  ["/mnt/restic", 0, "warning", "none has left this machine"],
])("doctor judges a snapshot in %s from %d days ago", (repository, days, is, found) => {
  const history = { id: "a", stored: [{ repository, time: Date.now() - days * DAY }] };
  const site = sitePaths(writeFiles(tempFolder(), { "restic.json": JSON.stringify(history) }));
  expect(checkBackup(site, false, { resticUnit: "inkhook-restic" })).toMatchObject([
    { is, found: expect.stringContaining(found) },
  ]);
});

test("a restore does not choose between a snapshot with losses and an earlier complete one", () => {
  const complete = { id: "aa11", time: 0, siteId: "a", origin: "host:/site", isIncomplete: false };
  const incomplete = { ...complete, id: "aa22", time: DAY, isIncomplete: true };
  expect(() => chooseSnapshot([incomplete, complete], "R")).toThrow(/lost data.*aa22.*aa11/s);
  expect(() => chooseSnapshot([incomplete, complete], "R", "aa")).toThrow("more than one");
  expect(chooseSnapshot([incomplete, complete], "R", "aa1")).toBe(complete);
});
