import { rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { inkhook, must } from "../helpers/processes.js";
import { cloneOf, feedItems, serve } from "../helpers/site.js";

/**
 * A backup of a site in each format, whose history was rewritten so that git alone cannot give its ids and dates.
 * Never make one anew: every later version has to open it whole. A new format gets a fixture beside them.
 */
const FORMAT_2 = packaged("test", "fixtures", "site-format-2.tar.gz");
const FORMAT_1 = packaged("test", "fixtures", "site-format-1.tar.gz");
const KEY = "ink_f68f8c3f7352_249cad6873a89c9b7ff8fb39098c41eb05c7b07f7237426b";
const REVOKED_KEY = "ink_f94b4409c03e_7bf449dbeac7ea4bf244b6e120bd96bb1b9ad6f4c981fe57";
const KEPT = {
  id: "urn:uuid:13c5ea8a-fb4c-59ff-91f5-5e4e42559296",
  url: "https://example.org/2020/01/02/renamed/",
  date_published: "2020-01-02T03:04:05+01:00",
};

const untar = (fixture, root) => must("tar", ["xzf", fixture, "--no-same-owner", "-C", root]);

const WAYS = [
  ["as a site directory", untar],
  ["as a backup", (fixture, root) => inkhook(["restore", fixture, "--site", root])],
  [
    "after a first start and the loss of content.db",
    async (fixture, root) => {
      await untar(fixture, root);
      await (await serve(root)).killAll();
      for (const ending of ["", "-wal", "-shm"]) rmSync(join(root, `content.db${ending}`), { force: true });
    },
  ],
];

test.each(WAYS)("format 1 opens whole %s", async (_, unpack) => {
  const root = tempFolder();
  await unpack(FORMAT_1, root);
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

test("posts that a slow machine spoiled under format 1 are rendered anew, with their ids", async () => {
  const spoilt = {
    "as text": "UPDATE documents SET html = '<p>$x$</p>'",
    // What a stalled `reindex --full` left: an error in place of the document, and no entry.
    gone: `UPDATE documents SET html = '', facts = json_set(facts, '$.isEntry', json('false'), '$.timedOut', json('true'));
           DELETE FROM entries WHERE path = 'posts/renamed.md'`,
  };
  for (const [how, change] of Object.entries(spoilt)) {
    const root = tempFolder();
    await untar(FORMAT_1, root);
    new Sqlite(join(root, "content.db")).exec(change).close();
    const server = await serve(root);
    await expect
      .poll(() => feedItems(server), { message: how })
      .toMatchObject([{ ...KEPT, content_html: expect.stringContaining("Line 1") }]);
  }
});

test.each(WAYS)("format 2 opens whole %s", async (_, unpack) => {
  const root = tempFolder();
  await unpack(FORMAT_2, root);
  const server = await serve(root);
  const march = { id: "urn:uuid:5dcfdea3-c130-5b8d-9604-dd4e08d7e244", date_published: "2020-03-01T03:04:05+01:00" };
  const april = { id: "urn:uuid:54703137-f28e-5994-9efd-2cab10e480ca", url: "https://example.org/2020/04/01/now/" };
  const paths = ["/2020/03/01/now/", "/deleted/", "/held/", "/-/preview/61a23bcf181212658909278c3455f457/held/"];

  for (const reindex of [[], ["--full"]]) {
    expect((await inkhook(["reindex", ...reindex, "--site", root])).status).toBe(0);
    expect(await feedItems(server)).toMatchObject([april, march]);
    expect(await Promise.all(paths.map(async (path) => (await server.get(path)).status))).toEqual([301, 410, 410, 200]);
    expect((await server.get("/kept/")).text, "its last good version").toContain("<p>Good.</p>");
  }
  const headers = { authorization: "ink_218e1c2608c9_84d5ccd7385b97922d1b604ee1ef99419f492139d63eeb33" };
  expect([(await server.get("/paste", { headers })).status, (await server.get("/paste/kept.txt")).text]).toEqual([
    200,
    "kept\n",
  ]);
  expect((await inkhook(["rollback", "--site", root])).stdout).toContain("Rolled back to 42794df");
  expect(await feedItems(server)).toMatchObject([{ ...march, url: "https://example.org/2020/03/01/now/" }]);
});

async function opened(format, unpack) {
  const root = tempFolder();
  await unpack(packaged("test", "fixtures", `site-format-${format}.tar.gz`), root);
  const server = await serve(root);
  const cli = async (...args) => (await inkhook([...args, "--site", root])).stdout;
  await cli("reindex");
  return { server, cli, root };
}

test.each(WAYS.flatMap((way) => [4, 5].map((format) => [format, ...way])))(
  "format %i keeps its replies, blocks and counts %s",
  async (format, _, unpack) => {
    const { server, cli } = await opened(format, unpack);
    expect((await server.get("/2020/01/02/a/")).text).toMatch(/^(?!.*Waiting words).*<em>words<\/em>.*An answer/s);
    expect(JSON.parse(await cli("replies", "list", "--json"))).toMatchObject([
      { state: "approved" },
      { state: "pending", text: "Waiting words" },
      { parent: 1, owner: true },
    ]);
    expect(await cli("replies", "blocks")).toContain("spam.example");
    const days = String(Math.ceil((Date.now() - Date.UTC(2026, 10, 1)) / 86_400_000));
    expect(JSON.parse(await cli("stats", "--json", "--days", days)).pages).toMatchObject([{ views: 3 }]);
  },
);

test.each(WAYS)(
  "format 5 keeps its followers, its key, its subscribers' links and its outbox %s",
  async (_, unpack) => {
    const { server, cli } = await opened(5, unpack);
    expect(await cli("followers")).toContain("/users/a");
    expect((await server.get("/-/actor")).text).toContain(
      "i6vQ+lv4NdD/lKLnLjiV1+WaYhzqaJkzq/bDolU77OZBYsW7I6Ead7fIQGZceKmH",
    );
    expect(await cli("subscribers", "export", "--all")).toMatch(
      /^(?=.*in@example.org,subscribed).*out@example.org,unsub/s,
    );
    expect((await server.get("/-/unsubscribe?token=a153036f2586a706399858b843b6f0ec")).text).toContain(
      "in@example.org",
    );
    expect(JSON.parse(await cli("outbox", "--json"))[0]).toMatchObject({ entry: "/held/", state: "held" });
    expect(await cli("outbox", "announce", "/sent/"), "it has had its turn").toBe("");
  },
);

test.each(WAYS)("format 6 keeps its placeholders, its hidden translations and its audience %s", async (_, unpack) => {
  const { server, cli, root } = await opened(6, unpack);
  await cli("reindex", "--full");
  expect((await server.get("/2020/01/02/a/")).text).toMatch(/Deleted comment.*An answer/s);
  expect((await server.get("/de/2020/01/05/tea/")).status, "its original was a draft").toBe(404);
  expect((await server.get("/2020/01/06/quiet/")).status).toBe(200);
  expect((await feedItems(server)).map(({ title }) => title)).toEqual(["B", "A"]);
  await (await cloneOf(join(root, "repo.git"))).publish({ "posts/2020-01-02-a.md": "---\ntitle: A\n---\nEdited." });
  expect(JSON.parse(await cli("outbox", "--json"))).toMatchObject([{ kind: "edit", audience: "1 fediverse server" }]);
});

test.each(WAYS)("format 7 keeps its shared drafts, its introductions and its last good data %s", async (_, unpack) => {
  const { server, cli } = await opened(7, unpack);
  await cli("reindex", "--full");
  expect((await server.get("/-/draft/68573aaebd6653f59b59c30a2a375c76/")).text).toContain("Roof text.");
  const published = await server.get("/-/draft/2680c479e49165443cf12aba2aa08d2e/");
  expect(published.headers.get("location")).toBe("/2020/01/03/walls/");
  expect((await server.get("/tags/wood/")).text).toMatch(/About wood\..*Floor.*Rome/s);
  expect((await server.get("/notes/feed.xml")).text).toContain("A note.");
  expect((await feedItems(server)).map(({ title }) => title)).toEqual(["Walls", "Floor"]);
});

test.each(WAYS)(
  "format 8 keeps its drawings, its sign-ins, and its apps' tokens with the key that approved them %s",
  async (_, unpack) => {
    const { server, cli } = await opened(8, unpack);
    // The fixture's sign-in was given an expiry in the far future.
    const requests = [
      ["/-/admin/write", { cookie: "inkhook_sign_in=teOUlt57warHCLuddZmslCaerrODEJ3H" }],
      [
        "/-/micropub?q=config",
        { authorization: "Bearer ink_e68b18454785_9555e0916a2329170c13673dacd3b2ac84794df7be4b52d4" },
      ],
    ];
    const statuses = () =>
      Promise.all(requests.map(async ([path, headers]) => (await server.get(path, { headers })).status));
    expect((await feedItems(server)).map(({ title }) => title)).toEqual(["Posted"]);
    expect((await server.get("/drawn/")).text).toMatch(/<svg.*seed/s);
    expect(await statuses()).toEqual([200, 200]);
    await cli("key", "revoke", "phone");
    expect(await statuses()).toEqual([401, 401]);
  },
);
