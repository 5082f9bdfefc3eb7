import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { RECORD_TABLES } from "../../src/db/records.js";
import { PROGRAM } from "../../src/support/paths.js";
import { siteWithEditor } from "../helpers/editor.js";
import { seededRandom, tempFolder, writeFiles } from "../helpers/files.js";
import { curl, must, serving, start } from "../helpers/processes.js";
import { cloneOf, feedItems, runningSite, withPassword } from "../helpers/site.js";
import { blogAt, VERSIONED, versionsIn } from "../helpers/versions.js";

const versionsAt = async (server) =>
  versionsIn((await Promise.all(VERSIONED.map((path) => server.get(path)))).map(({ text }) => text).join(""));

const KILL_ROUNDS = Number(process.env.KILL_ROUNDS ?? 25);

/** Every table of records, as one database has them. */
function recordsIn(path) {
  const db = new Sqlite(path, { readonly: true });
  const rows = RECORD_TABLES.map((table) =>
    db
      .prepare(`SELECT * FROM ${table}`)
      .all()
      .map((row) => JSON.stringify(row))
      .sort(),
  );
  db.close();
  return rows;
}

test(
  "SIGKILL at seeded moments leaves a whole site, records that agree, no lock in the way, and every acknowledged paste",
  async () => {
    const random = seededRandom(50);
    let { site, server, blog } = await runningSite(blogAt(0));
    const key = await site.key("k", "paste,push");
    const pushOverHttp = () => blog.push(withPassword(`${server.url}/-/git`, key), "main");
    const acknowledged = new Map();
    let kept = 0;
    const outcomes = new Set();
    const idsAt = async () => (await feedItems(server)).map(({ id }) => id);
    const ids = await idsAt();

    for (let round = 1; round <= KILL_ROUNDS; round += 1) {
      // A push that is left alone shows that nothing is in the way, and how long one takes here.
      await blog.commit(blogAt(2 * round - 1));
      const began = performance.now();
      const calm = await pushOverHttp();
      expect([calm.status, await versionsAt(server)], calm.output).toEqual([0, [2 * round - 1]]);
      const span = performance.now() - began;

      await blog.commit(blogAt(2 * round));
      let isKilled = false;
      const keepPasting = async () => {
        while (!isKilled) {
          const body = randomBytes(100_000).toString("hex");
          const answer = await server
            .get("/paste", { method: "PUT", body, headers: { authorization: key } })
            .catch(() => null);
          if (answer?.status === 200) acknowledged.set(new URL(answer.text).pathname, body);
        }
      };
      // Over HTTP, git's receiving side is in the server's process group and dies with it.
      const work = Promise.all([pushOverHttp(), keepPasting()]);
      await setTimeout(random() * span * 1.2);
      await server.killAll();
      isKilled = true;
      const [push] = await work;
      if (round % 10 === 0) rmSync(join(site.root, "content.db"));

      server = await site.serve();
      const [tip] = versionsIn(await must("git", ["--git-dir", site.remote, "show", "main:static/version.txt"]));
      expect(push.status === 0 ? [2 * round] : [2 * round - 1, 2 * round]).toContain(tip);
      expect(await versionsAt(server), `round ${round}`).toEqual([tip]);
      outcomes.add(tip % 2);
      expect(await idsAt()).toEqual(ids);
      expect((await site.cli("reindex")).output).not.toContain("could not");
      const [own, copy] = ["app.db", "content.db"].map((name) => recordsIn(join(site.root, name)));
      expect(own, `round ${round}`).toEqual(copy);
      expect(versionsIn(readFileSync(join(site.root, "tree/posts/2020-01-02-p9.md"), "utf8"))).toEqual([tip]);

      for (const [path, body] of acknowledged) expect((await server.get(path)).text === body, path).toBe(true);
      kept += acknowledged.size;
      const { total } = JSON.parse(
        (await server.get("/paste", { headers: { authorization: key, accept: "application/json" } })).text,
      );
      expect(readdirSync(join(site.root, "pastes"))).toHaveLength(total);
      // A few stay, so that a long run does not fill the disk.
      for (const path of [...acknowledged.keys()].slice(1))
        await server.get(path, { method: "DELETE", headers: { authorization: key } });
      acknowledged.clear();
    }
    expect(outcomes.size, "kills fell both before and after the branch moved").toBe(2);
    expect(kept).toBeGreaterThan(KILL_ROUNDS);
  },
  24_000 * KILL_ROUNDS,
);

test.each([1, 2])(
  "with %i workers, readers under load during 20 publishes see no error and no mixed page",
  async (workers) => {
    const { server, blog } = await runningSite(blogAt(0), "--rate-limit", "off", "--workers", String(workers));
    let [published, reads] = [0, 0];
    const faults = [];
    const read = async (path) => {
      while (published < 20) {
        const least = published;
        const { status, text } = await server.get(path).catch((error) => ({ status: 0, text: String(error) }));
        const versions = versionsIn(text);
        if (status !== 200 || versions.length !== 1 || versions[0] < least)
          faults.push({ path, status, versions, least });
        reads += 1;
      }
    };
    const readers = [...VERSIONED, ...VERSIONED].map(read);
    for (let version = 1; version <= 20; version += 1) {
      await blog.publish(blogAt(version));
      published = version;
    }
    await Promise.all(readers);
    expect(faults).toEqual([]);
    expect(reads).toBeGreaterThan(500);
  },
);

test("a full disk fails pastes and pushes cleanly, and all is well once there is room", async () => {
  const folder = writeFiles(tempFolder(), { big: randomBytes(12 << 20), small: "small" });
  const disk = join(folder, "disk");
  mkdirSync(disk);
  const script = 'mount -t tmpfs -o size=8m none "$0" && "$@" init --empty && exec "$@" serve --port 0';
  const server = await serving(
    start("unshare", ["--mount", "sh", "-c", script, disk, process.execPath, PROGRAM, "--site", join(disk, "site")]),
  );
  const inside = (...command) => must("nsenter", ["--mount", "--target", String(server.child.pid), ...command]);
  const cli = (...args) => inside(process.execPath, PROGRAM, "--site", join(disk, "site"), ...args);
  const key = await cli("key", "add", "k", "--scope", "paste,push");
  const blog = await cloneOf(withPassword(`${server.url}/-/git`, key));
  const paste = (name) => curl(["-u", `:${key}`, "-F", `file=@${name}`, `${server.url}/paste`], { cwd: folder });
  await blog.publish(blogAt(1));
  expect(await versionsAt(server)).toEqual([1]);

  expect(await paste("big")).toEqual({ status: 507, body: "The server's disk is full; nothing was stored\n" });
  await inside("sh", "-c", 'cat /dev/zero > "$0/filler" 2>/dev/null; true', disk);
  expect((await paste("small")).status).toBe(507);
  expect(await inside("ls", join(disk, "site/pastes"))).toBe("");
  await blog.commit(blogAt(2));
  expect([(await blog.push()).status, await versionsAt(server)]).toEqual([1, [1]]);

  // Room for git's few objects, but not for the index.
  await inside("truncate", "--size", "-200K", join(disk, "filler"));
  await blog.commit({
    "pages/long.md": Array.from({ length: 60_000 }, (_, at) => `word${at % 1000}`)
      .join(" ")
      .repeat(8),
  });
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringContaining("the disk is full") });
  expect(await versionsAt(server)).toEqual([1]);

  await inside("rm", join(disk, "filler"));
  await blog.publish({ "pages/long.md": null });
  expect([await versionsAt(server), (await paste("small")).status]).toEqual([[2], 200]);
});

test("on a disk that has filled up it starts and serves, and without its reserve it says that the disk is full", async () => {
  const disk = tempFolder();
  const holder = start("unshare", [
    "--mount",
    "sh",
    "-c",
    'mount -t tmpfs -o size=8m none "$0" && echo mounted && exec sleep 600',
    disk,
  ]);
  await expect.poll(() => holder.seen.stdout).toContain("mounted");
  const enter = ["--mount", "--target", String(holder.child.pid)];
  const program = [...enter, process.execPath, PROGRAM, "--site", join(disk, "site")];
  const fill = () => must("nsenter", [...enter, "sh", "-c", 'cat /dev/zero >> "$0/filler" 2>/dev/null; true', disk]);
  const serve = () => serving(start("nsenter", [...program, "serve", "--port", "0"]));
  await must("nsenter", [...program, "init"]);
  await (await serve()).stop();

  await fill();
  for (const _ of [1, 2]) {
    const server = await serve();
    expect([(await server.get("/")).text, server.seen.stderr]).toEqual([
      expect.stringContaining("Hello, world"),
      expect.stringContaining("the disk is full"),
    ]);
    expect((await server.stop()).status).toBe(0);
  }
  await fill();
  await expect(serve()).rejects.toThrow("inkhook: the disk is full");
});

test("SIGKILL during a save leaves a whole repository, and sending the form again makes one post", async () => {
  const random = seededRandom(7);
  const editor = await siteWithEditor();
  const { form } = await editor.open("post");
  let { server } = editor;
  const send = (title) =>
    server.get(form.action, {
      method: "POST",
      headers: { authorization: `Bearer ${editor.key}` },
      body: new URLSearchParams({ ...form.fields, title, do: "publish" }),
    });
  const titles = [];
  for (let round = 1; round <= KILL_ROUNDS / 5; round += 1) {
    const began = performance.now();
    expect((await send(`Calm ${round}`)).status).toBe(303);
    const span = performance.now() - began;
    const saving = send(`Killed ${round}`).catch(() => {});
    await setTimeout(random() * span);
    await server.killAll();
    await saving;
    server = await editor.site.serve();
    expect((await send(`Killed ${round}`)).status).toBe(303);
    titles.push(`Calm ${round}`, `Killed ${round}`);
  }
  expect((await feedItems(server)).map(({ title }) => title).sort()).toEqual(titles.sort());
  await editor.git("fsck", "--strict");
});
