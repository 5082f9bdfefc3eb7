import { randomBytes } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { MB } from "../../src/support/sizes.js";
import { prose, tempFolder } from "../helpers/files.js";
import { memoryCap } from "../helpers/memory-cap.js";
import { picture } from "../helpers/pictures.js";
import { must, serving } from "../helpers/processes.js";
import { cloneOf, makeSite, serve, withPassword } from "../helpers/site.js";

/** What a 512 MB machine has left after its kernel, systemd and the proxy. */
const AVAILABLE = 420 * MB;
const EPISODE_BYTES = 200 * MB;

/** It repeats itself so that it compresses quickly. Git needs as much memory for it as for any other. */
const episode = () => Buffer.alloc(EPISODE_BYTES, randomBytes(8191));

/** Pushes go over HTTP, so that the server's side of git is under the cap and the author's side is not. */
async function smallMachine() {
  const site = await makeSite();
  const startCapped = memoryCap(AVAILABLE);
  const succeed = async (command, ...args) => {
    const { status, output } = await startCapped(command, args).ended;
    expect(status, `${args.join(" ")}\n${output}`).toBe(0);
    return output;
  };
  const server = await serving(startCapped(process.execPath, [PROGRAM, "serve", "--site", site.root, "--port", "0"]));
  const remote = withPassword(`${server.url}/-/git`, await site.key("k", "push"));
  const cli = (...args) => succeed(process.execPath, PROGRAM, ...args);
  return { site, server, remote, succeed, cli, blog: await cloneOf(remote) };
}

test("the cap ends a process that goes over it", async () => {
  const startCapped = memoryCap(AVAILABLE);
  const filling = async (bytes) =>
    (await startCapped(process.execPath, ["-e", `Buffer.alloc(${bytes}, 1)`]).ended).status;
  expect([await filling(AVAILABLE / 2), await filling(AVAILABLE + 50 * MB)]).toEqual([0, null]);
});

test("two 200 MB episodes can be pushed, replaced, collected, purged, cloned, backed up and restored", async () => {
  const { site, server, remote, succeed, cli, blog } = await smallMachine();
  await blog.git("config", "core.bigFileThreshold", "1m");
  await blog.publish({ "public/one.mp3": episode(), "public/draft.mp3": episode(), "pages/a.md": prose("a") });
  blog.move("pages/a.md", "pages/b.md");
  expect(await blog.publish({ "public/draft.mp3": null, "public/two.mp3": episode() })).toContain("1 moved");
  await succeed("git", "--git-dir", site.remote, "gc", "--quiet");

  await blog.git("reset", "-q", await blog.git("commit-tree", "-m", "Start again", "HEAD^{tree}"));
  await blog.publish({}, "--force", "origin", "HEAD");
  expect(await cli("purge", "--site", site.root)).toContain("Purged 2 commits");
  expect((await (await fetch(`${server.url}/two.mp3`)).arrayBuffer()).byteLength).toBe(EPISODE_BYTES);

  const folder = tempFolder();
  await must("git", ["clone", "-q", remote, join(folder, "clone")]);
  expect(statSync(join(folder, "clone/public/one.mp3")).size).toBe(EPISODE_BYTES);
  await cli("backup", join(folder, "site.tar.gz"), "--site", site.root);
  await cli("restore", join(folder, "site.tar.gz"), "--site", join(folder, "restored"));
  await cli("init", "--from", join(folder, "restored/repo.git"), "--site", join(folder, "copy"));
  expect(await cli("reindex", "--site", join(folder, "copy"))).toContain("1 added");
  expect((await server.get("/b/")).status).toBe(200);
});

test("a file of 1 GB goes through git-lfs, is stored once, and is served in ranges and to a new site", async () => {
  const { site, server, remote, cli, blog } = await smallMachine();
  await blog.git("lfs", "install", "--local");
  await blog.git("lfs", "track", "*.iso");
  await must("sh", ["-c", "mkdir public && truncate -s 1G public/a.iso && echo end >> public/a.iso"], {
    cwd: blog.folder,
  });
  expect(await blog.publish({})).not.toMatch(/remote: .*warning|locking/i);
  const end = { headers: { range: "bytes=-4" } };
  expect(await server.get("/a.iso", end)).toMatchObject({ status: 206, text: "end\n" });
  expect(Number.parseInt(await must("du", ["-sm", "--apparent-size", site.root]), 10)).toBeLessThan(1030);

  const copy = join(tempFolder(), "copy");
  await cli("init", "--from", remote, "--site", copy);
  expect(readFileSync(join(copy, "repo.git/config"), "utf8")).not.toContain("127.0.0.1");
  expect((await (await serve(copy)).get("/a.iso", end)).text).toBe("end\n");
});

test("git-lfs works with a local remote, and with a replica that has a remote of its own", async () => {
  const [first, second] = [await makeSite(), await makeSite()];
  const { blog } = first;
  await blog.git("lfs", "install", "--local");
  await blog.git("lfs", "track", "*.bin");
  await blog.git("remote", "add", "second", second.remote);
  for (const text of ["One", "Two"]) {
    await blog.publish({ "public/a.bin": text });
    await blog.publish({}, "second", "HEAD");
  }
  for (const site of [first, second]) expect((await (await site.serve()).get("/a.bin")).text).toBe("Two");
});

test("readers can ask for the costliest pictures all at once", async () => {
  const { server, blog } = await smallMachine();
  const pictures = {
    "too-costly.avif": await picture(6000, 4000).avif({ effort: 0 }).toBuffer(),
    "phone.avif": await picture(4000, 3000).avif({ effort: 0 }).toBuffer(),
    "progressive.jpg": await picture(9000, 7000).jpeg({ progressive: true }).toBuffer(),
    "baseline.jpg": await picture(12_000, 8000).jpeg().toBuffer(),
    "tall.png": await picture(1600, 9000).ensureAlpha(0.5).png().toBuffer(),
  };
  const files = Object.entries(pictures).map(([name, bytes]) => [`pages/${name}`, bytes]);
  const page = Object.keys(pictures).map((name) => `![](${name})`);
  const pushed = await blog.publish({ ...Object.fromEntries(files), "pages/p.md": page.join("\n\n") });
  expect(pushed.match(/warning: \S+/g)).toEqual(["warning: too-costly.avif"]);

  const copies = [...new Set((await server.get("/p/")).text.match(/\/-\/img\/\w+-1600\.webp/g))];
  const widthOf = async (path) => (await sharp(await (await fetch(server.url + path)).arrayBuffer()).metadata()).width;
  expect(await Promise.all(copies.map(widthOf))).toEqual([1600, 1600, 1600, 1600]);
});
