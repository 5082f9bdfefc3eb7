import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { inkhook, must, run, start } from "../helpers/processes.js";
import { cloneOf, makeSite, runningSite, serve } from "../helpers/site.js";

const script = (path, text) => writeFileSync(path, `#!/bin/sh\n${text}\n`, { mode: 0o755 });

test("a push that is cut off after its branch has moved goes live by itself", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  const mark = join(tempFolder(), "moved");
  // Git runs this between moving the branch and post-update.
  script(join(site.remote, "hooks/post-receive"), `touch ${mark}; exec sleep 600`);
  await blog.commit({ "pages/a.md": "Two" });
  const push = start("git", ["push"], { cwd: blog.folder });
  await expect.poll(() => existsSync(mark)).toBe(true);
  await push.killAll();
  await expect.poll(async () => (await server.get("/a/")).text).toContain("Two");
});

test("a pusher whose post-update is slow is still told what was published", async () => {
  const { site, blog } = await runningSite({ "pages/a.md": "One" });
  script(join(site.remote, "hooks/post-receive"), "until grep -q Two ../tree/pages/a.md; do sleep 0.1; done");
  expect(await blog.publish({ "pages/a.md": "Two" })).toMatch(/Published \w+: 1 changed/);
});

test("tree/ and run/ come back whole after they are deleted, in whole or in part", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One", "pages/b.md": "B" });
  const inTree = (name) => existsSync(join(site.root, "tree/pages", name));
  rmSync(join(site.root, "tree"), { recursive: true });
  await blog.publish({ "pages/c.md": "C" });
  expect(["a.md", "c.md"].map(inTree)).toEqual([true, true]);
  rmSync(join(site.root, "tree/pages/a.md"), { force: true });
  await blog.publish({ "pages/d.md": "D" });
  await expect.poll(() => inTree("a.md")).toBe(true);

  // The server recreates these files, so deleting them one by one could find the folder filled again.
  renameSync(join(site.root, "run"), join(tempFolder(), "run"));
  await expect.poll(() => server.seen.stderr).toContain("recreated");
  expect(await blog.publish({ "pages/e.md": "E" })).toContain("1 added");
  expect(readFileSync(join(site.root, "run/inkhook.pid"), "utf8")).toBe(`${server.child.pid}\n`);
  expect((await site.cli("serve", "--port", "0")).stderr).toContain("already running");
});

test("an empty site takes an ordinary blog whatever git's default format is, and a SHA-256 one if told to", async () => {
  for (const [format, flags] of [
    ["sha1", []],
    ["sha256", ["--object-format", "sha256"]],
  ]) {
    const [root, blog] = [join(tempFolder(), "site"), writeFiles(tempFolder(), { "posts/a.md": "One" })];
    await inkhook(["init", "--empty", "--site", root, ...flags], { env: { GIT_DEFAULT_HASH: "sha256" } });
    const server = await serve(root);
    const steps = `git init -qb main --object-format=${format} && git add . && git commit -qm One && git push "$0" main`;
    await must("sh", ["-c", steps, join(root, "repo.git")], { cwd: blog });
    expect((await server.get("/")).text, format).toContain("One");
  }
});

test("init --from uses GIT_SSH_COMMAND, and passes on what git complains of", async () => {
  const [{ blog }, folder] = [await makeSite(), tempFolder()];
  await blog.commit({ "pages/a.md": "One" });
  // Neither of these opens a connection.
  script(join(folder, "ssh"), "echo 'Permission denied' >&2; exit 255");
  script(join(folder, "mine"), 'for last; do :; done; exec sh -c "$last"');
  const init = (env) =>
    inkhook(["init", "--from", `127.0.0.1:${blog.folder}`, "--site", join(folder, "site")], {
      env: { PATH: `${folder}:${process.env.PATH}`, GIT_SSH_VARIANT: "simple", ...env },
    });
  expect(await init({})).toMatchObject({ status: 1, stderr: expect.stringContaining("Permission denied") });
  expect((await init({ GIT_SSH_COMMAND: join(folder, "mine") })).status).toBe(0);
});

test("a shallow clone is named as the trouble, in init --from and in a push", async () => {
  const { site, blog } = await runningSite();
  for (const name of ["a", "b"]) await blog.commit({ [`posts/${name}.md`]: name });
  const shallow = join(tempFolder(), "shallow");
  await must("git", ["clone", "-q", "--depth=1", `file://${blog.folder}`, shallow]);
  expect((await inkhook(["init", "--from", shallow, "--site", join(tempFolder(), "site")])).stderr).toContain(
    "git fetch --unshallow",
  );
  const push = (...args) => run("git", ["push", site.remote, ...args], { cwd: shallow });
  const refused = { status: 1, output: expect.stringContaining("git fetch --unshallow") };
  expect(await push("main")).toMatchObject(refused);

  // Git refuses these even though the site has the parent.
  await blog.push("origin", "HEAD~:refs/heads/main");
  expect(await push("main")).toMatchObject({ status: 1, output: expect.stringContaining("(fetch first)") });
  for (const target of ["+main", "main:side"]) expect(await push(target)).toMatchObject(refused);

  // A list that a killed git left behind refuses one push at most.
  writeFiles(site.remote, { shallow_abcdef: `${await blog.git("rev-parse", "HEAD")}\n` });
  await blog.push();
  expect((await blog.push()).status).toBe(0);

  // The site has the history that this one lacks.
  await must("git", ["clone", "-q", "--depth=1", `file://${site.remote}`, `${shallow}2`]);
  writeFiles(`${shallow}2`, { "posts/c.md": "c" });
  await must("sh", ["-c", "git add . && git commit -qm C && git push"], { cwd: `${shallow}2` });
});

test("the live branch is the one that HEAD names now, with refs packed or not", async () => {
  const { site, server } = await runningSite({ "pages/a.md": "Main" });
  const blog = await cloneOf(site.remote);
  await blog.publish({ "pages/a.md": "Trunk" }, "origin", "HEAD:refs/heads/blog/trunk");
  for (const command of [
    ["pack-refs", "--all"],
    ["symbolic-ref", "HEAD", "refs/heads/blog/trunk"],
  ])
    await must("git", ["--git-dir", site.remote, ...command]);
  await expect.poll(async () => (await server.get("/a/")).text).toContain("Trunk");
  expect(await blog.publish({ "pages/a.md": "Two" }, "origin", "HEAD:blog/trunk")).toContain("1 changed");
});

test("too old a git is refused, with the version that is needed", async () => {
  const folder = tempFolder();
  script(join(folder, "git"), "echo git version 2.25.1");
  expect(await inkhook(["init", "--site", join(folder, "site")], { env: { PATH: folder } })).toMatchObject({
    status: 1,
    stderr: "inkhook: git 2.25.1 is too old; install 2.30 or later\n",
  });
});

test("a push is checked and published when HEAD leads to its branch through another name", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  await must("git", ["-C", site.remote, "symbolic-ref", "refs/heads/alias", "refs/heads/main"]);
  await must("git", ["-C", site.remote, "symbolic-ref", "HEAD", "refs/heads/alias"]);
  await blog.commit({ "pages/a.md": "---\ndate: never\n---\nTwo" });
  expect((await blog.push()).output).toContain("Push refused: 1 error");
  await blog.publish({ "pages/a.md": "Three" });
  expect((await server.get("/a/")).text).toContain("Three");
});

test("a slow post-update does not publish a later push that was checked, but never moved the branch", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  const [moved, checked] = ["moved", "checked"].map((name) => join(tempFolder(), name));
  script(join(site.remote, "hooks/post-receive"), `touch ${moved}; until [ -e ${checked} ]; do sleep 0.05; done`);
  await blog.commit({ "pages/a.md": "Two" });
  const first = blog.push();
  await expect.poll(() => existsSync(moved)).toBe(true);

  // Git runs this after pre-receive.
  script(join(site.remote, "hooks/update"), `touch ${checked}; exit 1`);
  await blog.commit({ "pages/a.md": "Three" });
  expect((await blog.push()).status).toBe(1);
  await first;
  expect((await server.get("/a/")).text).toContain("Two");
});

test("a push is quiet and published when HEAD is a symbolic link to a packed ref", async () => {
  const { site, blog } = await runningSite({ "pages/a.md": "One" });
  const git = (...args) => must("git", ["-C", site.remote, ...args]);
  await git("-c", "core.preferSymlinkRefs=true", "symbolic-ref", "HEAD", "refs/heads/main");
  await git("pack-refs", "--all");
  const output = await blog.publish({ "pages/a.md": "Two" });
  expect(output).toContain("1 changed");
  expect(output).not.toContain("hooks/");
});
