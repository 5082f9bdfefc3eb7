import { join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { idsIn } from "../helpers/engines/served.js";
import { tempFolder } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";
import { cloneOf, feedItems, serve } from "../helpers/site.js";

async function restored(fixture) {
  const root = tempFolder();
  await inkhook(["restore", packaged("test", "fixtures", `${fixture}.tar.gz`), "--site", root]);
  const server = await serve(root);
  await inkhook(["reindex", "--site", root]);
  return { root, server, statusOf: async (path) => (await server.get(path)).status };
}

test.each([
  ["jekyll", ["2009115f-a9d6-585d-a1fa-09ebfecc2bf2"], "/p/rake/", "https://example.org/p/rake"],
  [
    "hugo",
    ["2a0163ab-1c1e-5602-8852-bcc12181ae67", "9f67571a-bfb5-53b3-b04f-634a180a6bc9"],
    "/posts/rake/",
    "https://example.org/posts/rake/",
  ],
])(
  "a %s blog that version 0.1 published keeps its addresses and ids, less what the engine hides",
  async (engine, uuids, url, id) => {
    const { root, server, statusOf } = await restored(`site-format-1-${engine}`);
    const blog = await cloneOf(join(root, "repo.git"));
    for (const step of ["upgraded", "pushed to"]) {
      expect(
        (await feedItems(server)).map((item) => item.id),
        step,
      ).toEqual(uuids.map((uuid) => `urn:uuid:${uuid}`));
      const { text } = await server.get("/2021/03/04/rake/");
      expect([text.includes("Shown."), text.includes("Hidden remark")]).toEqual([true, false]);
      const paths = ["/assets/open.txt", "/assets/_plan.txt", "/2021/03/05/ideas/", "/files/new.txt"];
      expect((await Promise.all(paths.map(statusOf))).map((status) => status === 200)).toEqual([
        true,
        false,
        false,
        false,
      ]);
      await blog.publish({ "inkhook.toml": `title = "${step}"` });
    }

    await blog.publish({ "inkhook.toml": `engine = "${engine}"` });
    expect([await statusOf(url), await statusOf("/files/new.txt")]).toEqual([200, 200]);
    expect((await server.get("/2021/03/04/rake/")).headers.get("location")).toBe(url);
    expect((await feedItems(server))[0].id).toBe(id);
  },
);

test("format 3 opens whole: an id that the engine would now give otherwise, and a translation", async () => {
  const { server, statusOf } = await restored("site-format-3");
  for (const feed of ["/index.xml", "/tags/tools/index.xml"])
    expect(idsIn((await server.get(feed)).text)).toEqual(["https://example.org/posts/first/"]);
  expect(await Promise.all(["/posts/first/", "/posts/renamed/", "/de/", "/de/posts/first/"].map(statusOf))).toEqual([
    301, 200, 200, 200,
  ]);
});
