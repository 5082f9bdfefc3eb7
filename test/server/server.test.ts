import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { tempFolder } from "../helpers/files.js";
import { curl, run, statusOf } from "../helpers/processes.js";
import { cloneOf, feedItems, makeSite, runningSite, serve, withPassword } from "../helpers/site.js";

const A = { "pages/a.md": "One" };
const CLOSE = { headers: { connection: "close" } };

test("a second server is refused, and what a killed one leaves is no obstacle", async () => {
  const { site, server } = await runningSite(A);
  expect(await site.cli("serve", "--port", "0")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`already running on ${site.root} (pid ${server.child.pid})`),
  });
  const other = await makeSite();
  expect(await other.cli("serve", "--port", new URL(server.url).port)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is in use"),
  });

  await server.killAll();
  expect(readdirSync(join(site.root, "run"))).toEqual(expect.arrayContaining(["control.sock", "inkhook.pid"]));
  expect(await site.blog.publish({ "pages/a.md": "Two" })).toContain("not running");
  expect((await (await site.serve()).get("/a/")).text).toContain("Two");
});

test.each(["content.db", "app.db"])("%s from a newer version is refused, untouched", async (name) => {
  const site = await makeSite();
  const path = join(site.root, name);
  const db = new Sqlite(path);
  db.pragma("user_version = 9999");
  db.close();
  const before = readFileSync(path);
  expect(await site.cli("serve", "--port", "0")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("newer version"),
  });
  expect(readFileSync(path).equals(before)).toBe(true);
});

test.each([[0], [8192]])(
  "a content.db damaged from byte %i is set aside and rebuilt with the same ids",
  async (offset) => {
    const { site, server } = await runningSite({ "posts/a.md": "One" });
    const [{ id }] = await feedItems(server);
    await server.stop();
    const path = join(site.root, "content.db");
    writeFileSync(path, readFileSync(path).fill("junk", offset));
    const restarted = await site.serve();
    expect(await feedItems(restarted)).toMatchObject([{ id }]);
    expect(restarted.seen.stderr).toMatch(/content\.db is damaged.*rebuilt/);
    expect(readdirSync(site.root).filter((name) => name.startsWith("content.db.damaged"))).not.toEqual([]);
  },
);

test("a moved site works, its hooks are refreshed, and another renderer's output is made anew", async () => {
  const { site, server, blog } = await runningSite(A);
  await server.stop();
  const moved = join(tempFolder(), "moved");
  renameSync(site.root, moved);
  writeFileSync(join(moved, "repo.git/hooks/post-update"), "#!/bin/sh\n");
  const db = new Sqlite(join(moved, "content.db"));
  db.exec(
    "UPDATE documents SET key = 'old ' || key, html = 'Stale'; UPDATE entries SET document_key = 'old ' || document_key, fingerprint = 'old'; UPDATE editions SET settings_key = 'old'",
  );
  db.close();

  const restarted = await serve(moved);
  await expect.poll(async () => (await restarted.get("/a/")).text).toContain("<p>One</p>");
  expect(await blog.publish({ "pages/a.md": "Two" }, join(moved, "repo.git"), "main")).toContain("changed");
});

test("readiness is a newline and a close; logs are JSON; SIGTERM lets an upload finish and exits 0", async () => {
  const site = await makeSite();
  const server = await serve(site.root, [], {
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    env: { INKHOOK_READY_FD: "3" },
  });
  expect(await text(server.child.stdio[3])).toBe("\n");
  const upload = request(`${server.url}/paste`, {
    method: "PUT",
    agent: new Agent({ keepAlive: true }),
    headers: { authorization: await site.key("k") },
  });
  upload.write("first half, ");
  await expect.poll(() => readdirSync(join(site.root, "pastes")).length).toBe(2);

  const ended = server.stop();
  await expect.poll(() => statusOf(`${server.url}/-/health`)).toBe(0);
  const [response] = await once(upload.end("second half"), "response");
  expect(await text(response)).toContain("/paste/");
  const { status, stderr } = await ended;
  expect([status, existsSync(join(site.root, "run/inkhook.pid"))]).toEqual([0, false]);
  for (const line of stderr.trim().split("\n"))
    expect(JSON.parse(line)).toMatchObject({ level: "info", msg: expect.any(String) });
});

test("workers all show a publish, are replaced, and keep revocation and one-shots exact", async () => {
  const { site, server, blog } = await runningSite(A, "--workers", "3");
  const many = (path, options = {}) =>
    Promise.all(
      Array.from({ length: 12 }, () =>
        server.get(path, { ...options, headers: { ...CLOSE.headers, ...options.headers } }),
      ),
    );
  for (const words of ["Two", "Three"]) {
    await many("/a/");
    await blog.publish({ "pages/a.md": words });
    for (const page of await many("/a/")) expect(page.text).toContain(words);
  }

  const key = await site.key("k", "paste,metrics");
  const withKey = { headers: { authorization: key } };
  const workers = async () =>
    /inkhook_workers (\d+)/.exec(
      (await server.get("/-/metrics", { headers: { ...CLOSE.headers, ...withKey.headers } })).text,
    )[1];
  const [, pid] = /Worker (\d+) is listening/.exec(server.seen.stderr);
  process.kill(Number(pid), "SIGKILL");
  await expect.poll(() => server.seen.stderr).toContain(`Worker ${pid} stopped`);
  await expect.poll(workers).toBe("3");

  const { body } = await curl(["-u", `:${key}`, "-F", "oneshot=@-", `${server.url}/paste`], { input: "secret" });
  expect((await many(body.trim(), { method: "POST" })).filter(({ status }) => status === 200)).toHaveLength(1);
  expect(new Set((await many("/paste", withKey)).map(({ status }) => status))).toEqual(new Set([200]));
  await site.cli("key", "revoke", "k");
  expect((await many("/paste", withKey)).filter(({ status }) => status === 200)).toEqual([]);
  expect((await server.stop()).status).toBe(0);
});

test("git over HTTP needs the push scope, reads included, and streams a large push", async () => {
  const { site, server } = await runningSite(A);
  const remote = `${server.url}/-/git`;
  for (const url of [remote, withPassword(remote, "wrong"), withPassword(remote, await site.key("paste"))]) {
    expect((await run("git", ["ls-remote", url])).status).toBe(128);
  }
  const key = await site.key("push", "push");
  expect((await server.get("/-/git/HEAD")).status).toBe(401);
  expect((await server.get("/-/git/config", { headers: { authorization: key } })).status).toBe(404);

  const blog = await cloneOf(withPassword(remote, key));
  expect(await blog.publish({ "pages/a.md": "Two", "static/big.bin": randomBytes(12 << 20) })).toContain("changed");
  expect((await server.get("/big.bin", { method: "HEAD" })).headers.get("content-length")).toBe(String(12 << 20));
  await blog.commit({ "pages/a.md": "---\ntitle: x" });
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringContaining("pages/a.md:1: error") });
  expect(server.seen.stderr).not.toContain(key);
});
