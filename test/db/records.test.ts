import { copyFileSync, existsSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder } from "../helpers/files.js";
import { curl, must, statusOf } from "../helpers/processes.js";
import { feedItems, runningSite } from "../helpers/site.js";

const remove = (site, name) => {
  for (const ending of ["", "-wal", "-shm"]) rmSync(join(site.root, name + ending), { force: true });
};

/** A site with one of everything that git alone cannot give back. */
async function siteWithRecords(...flags) {
  const running = await runningSite(
    {
      "inkhook.toml": 'title = "Kept title"\nurl = "https://example.org"',
      "views/partials/footer.njk": "Kept footer",
      "posts/undated.md": prose("undated"),
      "posts/2020-01-01-old.textile": post("title: Old", "h2. Textile"),
      "pages/gone.md": "Gone",
      "pages/kept.md": "Kept words",
      "pages/z.md": post("slug: taken", "First comer"),
    },
    ...flags,
  );
  const { site, blog } = running;
  blog.move("posts/undated.md", "posts/moved.md");
  await blog.commit({
    "posts/2020-01-01-old.textile": null,
    "posts/2020-01-01-old.md": post("title: Old", prose("new")),
    "pages/gone.md": null,
  });
  await blog.git("checkout", "-q", "--orphan", "fresh");
  await blog.publish({}, "--force", "origin", "fresh:main");
  const broken = {
    "inkhook.toml": "titel = 1",
    "views/partials/footer.njk": "{% if %}",
    "pages/kept.md": post("tags: [a"),
    "pages/a.md": post("slug: taken"),
  };
  await blog.publish(broken, "-o", "skip-invalid", "origin", "fresh:main");
  await blog.publish({ "pages/held.md": "Held", "pages/kept.md": "Held words" }, "origin", "fresh:main");
  expect((await site.cli("rollback")).status).toBe(0);
  const preview = /\/-\/preview\/\w+\//.exec((await blog.push("origin", "fresh:side")).output)[0];
  const first = `/${(await feedItems(running.server))[0].date_published.slice(0, 10).replaceAll("-", "/")}/undated/`;

  const observe = async (server) => ({
    feed: await feedItems(server),
    statuses: await Promise.all(
      [first, "/gone/", "/held/", `${preview}held/`].map(async (path) => (await server.get(path)).status),
    ),
    kept: (await server.get("/kept/")).text.match(/Kept (?:title|words|footer)/g),
    taken: (await server.get("/taken/")).text.includes("First comer"),
    log: (await site.cli("log")).stdout,
  });
  const before = await observe(running.server);
  expect(before).toMatchObject({ statuses: [301, 410, 410, 200], taken: true });
  expect(new Set(before.kept).size).toBe(3);
  return { ...running, observe, before };
}

test("deleting content.db loses nothing, with the server up or down, and the rebuild is logged", async () => {
  const { site, server, observe, before } = await siteWithRecords();
  remove(site, "content.db");
  await expect.poll(() => server.seen.stderr).toMatch(/content\.db was deleted.*so it is rebuilt/s);
  await expect.poll(() => statusOf(`${server.url}/-/health`)).toBe(200);
  expect(await observe(server)).toEqual(before);

  await server.stop();
  remove(site, "content.db");
  expect([(await site.cli("log")).stdout, (await site.cli("status")).stdout]).toEqual([
    before.log,
    expect.stringMatching(/Held.*will be rebuilt/s),
  ]);
  const restarted = await site.serve();
  expect([await observe(restarted), restarted.seen.stderr]).toEqual([
    before,
    expect.stringMatching(/"warn".*content\.db is missing/),
  ]);
});

test("whichever database misses a publish, as after a kill between their commits, gets it from the other", async () => {
  const { site, server, blog } = await runningSite(
    { "posts/2020-01-01-a.md": prose("a") },
    "--url",
    "https://example.org",
  );
  await server.stop();
  const older = join(tempFolder(), "older.db");
  for (const [behind, name] of [
    ["content.db", "b"],
    ["app.db", "c"],
  ]) {
    copyFileSync(join(site.root, behind), older);
    let running = await site.serve("--url", "https://example.org");
    await blog.publish({ "posts/2020-01-01-a.md": post(`slug: ${name}`, prose("a")) });
    await blog.publish({ "pages/held.md": name });
    await site.cli("rollback");
    const observe = async () => [
      await feedItems(running),
      (await running.get("/2020/01/01/a/")).headers.get("location"),
      (await running.get("/held/")).status,
      (await site.cli("log")).stdout,
    ];
    const before = await observe();
    await running.stop();
    copyFileSync(older, join(site.root, behind));
    for (const _ of ["as it is", "from app.db alone"]) {
      running = await site.serve("--url", "https://example.org");
      expect(await observe(), behind).toEqual(before);
      await running.stop();
      if (_ === "as it is") remove(site, "content.db");
    }
    await blog.publish({ "pages/held.md": null });
  }
});

test.each([
  ["is empty", (path) => truncateSync(path, 0)],
  ["is damaged", (path) => writeFileSync(path, "junk".repeat(2000))],
  ["is damaged", (path) => writeFileSync(path, readFileSync(path).fill("junk", 8192))],
  ["is missing", (path) => rmSync(path)],
])(
  "an app.db that %s is named, stops only keys and pastes, spoils no backup, and is mended as told",
  async (state, harm) => {
    const { site, server, blog } = await runningSite({ "posts/2020-01-01-a.md": prose("a") });
    const key = await site.key("k");
    const paste = new URL((await curl(["-u", `:${key}`, "--data-binary", "kept", `${server.url}/paste`])).body)
      .pathname;
    const [archive, appDb] = [join(tempFolder(), "site.tar.gz"), join(site.root, "app.db")];
    await site.cli("backup", archive);
    const good = readFileSync(archive);
    await server.stop();
    harm(appDb);

    const harmed = await site.serve();
    expect(harmed.seen.stderr).toContain(`${appDb} ${state}`);
    await blog.publish({ "posts/2020-01-01-a.md": post("slug: b", prose("a")) });
    expect(
      await Promise.all(["/2020/01/01/b/", "/-/health", paste].map(async (path) => (await harmed.get(path)).status)),
    ).toEqual([200, 200, 503]);
    for (const command of [
      ["backup", archive],
      ["backup", `${archive}.2`],
      ["key", "add", "other"],
    ])
      expect(await site.cli(...command)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(`app.db ${state}`),
      });
    expect(readFileSync(archive).equals(good)).toBe(true);
    expect(await must("tar", ["tzf", `${archive}.2`])).toMatch(/^pastes\/\w{32}$/m);
    await harmed.stop();

    if (existsSync(appDb)) renameSync(appDb, `${archive}.db`);
    await must("tar", ["xzf", archive, "-C", site.root, "app.db"]);
    await (await site.serve()).stop();
    remove(site, "content.db");
    const mended = await site.serve();
    expect([(await mended.get(paste)).text, (await mended.get("/2020/01/01/a/")).status]).toEqual(["kept", 301]);
    expect((await site.cli("backup", archive)).status).toBe(0);
  },
);
