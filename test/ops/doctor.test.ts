import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { makeSite, runningSite } from "../helpers/site.js";

const problemsIn = ({ stdout }) => [...stdout.matchAll(/^problem +(\S+)/gm)].map(([, subject]) => subject);

test("doctor tells this site from another at the public address, and names each fault", async () => {
  const [{ site, server, blog }, other] = [await runningSite(), await runningSite()];
  await blog.publish({ "inkhook.toml": `url = "${server.url}"` });
  expect(await site.cli("doctor")).toMatchObject({ status: 0, stdout: expect.stringContaining("reaches this server") });

  await blog.publish({ "inkhook.toml": `url = "${other.server.url}"` });
  expect(await site.cli("doctor")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("another Inkhook site"),
  });

  await server.stop();
  rmSync(join(site.root, "repo.git/hooks/pre-receive"));
  writeFileSync(join(site.root, "content.db"), "no database".repeat(999));
  expect(problemsIn(await site.cli("doctor"))).toEqual(expect.arrayContaining(["server", "hooks", "databases"]));
});

test("backup --keep deletes only its own oldest archives", async () => {
  const site = await makeSite();
  const old = ["inkhook-2020-01-01-000000.tar.gz", "inkhook-2020-01-02-000000.tar.gz", "mine.tar.gz"];
  const folder = writeFiles(tempFolder(), Object.fromEntries(old.map((name) => [name, "x"])));
  expect((await site.cli("backup", "--keep", "2", folder)).status).toBe(0);
  expect(readdirSync(folder)).toEqual([old[1], expect.stringMatching(/^inkhook-\d{4}-.*\.tar\.gz$/), old[2]]);
  expect((await site.cli("doctor")).stdout).toMatch(/^ok +backup +the last is/m);
  expect((await site.cli("backup", "--keep", "2", join(folder, "mine.tar.gz"))).stderr).toContain("needs a folder");
});
