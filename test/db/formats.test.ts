import { join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { inkhook, must } from "../helpers/processes.js";
import { cloneOf, feedItems, serve } from "../helpers/site.js";

/**
 * A backup of a site in format 1, whose history was rewritten so that git alone cannot give its ids and dates.
 * Never make it anew: every later version has to open it whole. A new format gets a fixture beside it.
 */
const FIXTURE = packaged("test", "fixtures", "site-format-1.tar.gz");
const KEY = "ink_f68f8c3f7352_249cad6873a89c9b7ff8fb39098c41eb05c7b07f7237426b";
const REVOKED_KEY = "ink_f94b4409c03e_7bf449dbeac7ea4bf244b6e120bd96bb1b9ad6f4c981fe57";
const KEPT = {
  id: "urn:uuid:13c5ea8a-fb4c-59ff-91f5-5e4e42559296",
  url: "https://example.org/2020/01/02/renamed/",
  date_published: "2020-01-02T03:04:05+01:00",
};

test.each([
  ["as a site directory", (root) => must("tar", ["xzf", FIXTURE, "--no-same-owner", "-C", root])],
  ["as a backup", (root) => inkhook(["restore", FIXTURE, "--site", root])],
])("format 1 opens whole %s", async (_, unpack) => {
  const root = tempFolder();
  await unpack(root);
  const server = await serve(root);
  const statusOf = async (path, key) => (await server.get(path, { headers: key ? { authorization: key } : {} })).status;

  for (const reindex of [[], ["--full"]]) {
    expect((await inkhook(["reindex", ...reindex, "--site", root])).status).toBe(0);
    expect(await feedItems(server), "the rollback still holds").toMatchObject([KEPT]);
    expect((await server.get("/2020/01/02/first/")).headers.get("location")).toBe("/2020/01/02/renamed/");
    expect([await statusOf("/2020/01/03/deleted/"), await statusOf("/2020/01/04/draft/")]).toEqual([410, 404]);
    expect((await server.get("/search?q=kept")).text).toContain("/renamed/");
    expect((await server.get("/file.txt")).text).toBe("file\n");
    expect((await server.get("/-/preview/1dac05679b309fee3265742b4183821c/2020/01/04/draft/")).text).toContain(
      "A draft.",
    );
  }
  expect((await inkhook(["log", "--site", root])).stdout).toMatch(
    /^654f304 .*rollback.*\ne7efa8f .*\n654f304 .*\n.*One\n$/,
  );
  expect([await statusOf("/paste", KEY), await statusOf("/paste", REVOKED_KEY)]).toEqual([200, 401]);
  const paste = await server.get("/paste/kept.txt");
  expect([paste.text, paste.headers.get("content-disposition")]).toEqual([
    "kept\n",
    expect.stringContaining("%C3%A9.txt"),
  ]);
  expect((await server.get("/paste/once", { method: "POST" })).text).toBe("once\n");

  await (await cloneOf(join(root, "repo.git"))).publish({ "pages/new.md": "New" });
  expect(await feedItems(server)).toMatchObject([{ url: "https://example.org/2020/01/05/held/" }, KEPT]);
});
