import { chmodSync, chownSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { freePort, must, run, serving, start } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

const [OWNER, AUTHOR] = [61_001, 61_002];

test("another Unix user of the site's group pushes over SSH, with the server up and down", async () => {
  const root = tempFolder();
  chmodSync(root, 0o755);
  const at = (...parts) => join(root, ...parts);
  // A copy that both users can read, wherever the checkout and Node are.
  mkdirSync(at("package"));
  const { files } = JSON.parse(readFileSync(packaged("package.json"), "utf8"));
  const parts = ["package.json", "node_modules", ...files].map((name) => packaged(name));
  await must("cp", ["-RL", ...parts, process.execPath, at("package")]);
  symlinkSync("dist/cli/lfs-transfer.js", at("package/git-lfs-transfer"));
  await must("chmod", ["-R", "a+rX", at("package")]);
  for (const [name, id] of [
    ["site", OWNER],
    ["home", AUTHOR],
  ]) {
    mkdirSync(at(name));
    chownSync(at(name), id, id);
  }
  const asOwner = [
    at("package/node"),
    [at("package/dist/cli/main.js"), "--site", at("site")],
    { uid: OWNER, gid: OWNER, cwd: root, env: { HOME: root } },
  ];
  const inkhook = (...args) => start(asOwner[0], [...asOwner[1], ...args], asOwner[2]);
  expect(await inkhook("init", "--empty").ended).toMatchObject({ status: 0 });
  const server = await serving(inkhook("serve", "--port", "0"));

  // The two users exist only inside sshd's own mount namespace.
  const port = await freePort();
  for (const name of ["host_key", "key"]) await must("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", at(name)]);
  writeFiles(root, {
    passwd: `${readFileSync("/etc/passwd")}author:*:${AUTHOR}:${AUTHOR}::${at("home")}:/bin/sh\n`,
    group: `${readFileSync("/etc/group")}blog:x:${OWNER}:author\nauthor:x:${AUTHOR}:\n`,
    "home/.gitconfig": `[safe]\ndirectory = ${at("site/repo.git")}\n`,
    sshd_config: `ListenAddress 127.0.0.1:${port}\nHostKey ${at("host_key")}\nAuthorizedKeysFile ${at("key.pub")}\nStrictModes no\nPidFile none\nSetEnv PATH=${at("package")}:/usr/bin:/bin\n`,
  });
  const script =
    "mount --bind passwd /etc/passwd && mount --bind group /etc/group && mount -t tmpfs none /run && mkdir /run/sshd";
  const sshd = start("unshare", ["--mount", "sh", "-c", `${script} && exec /usr/sbin/sshd -D -e -f sshd_config`], {
    cwd: root,
  });
  await expect.poll(() => sshd.seen.stderr).toContain("Server listening");

  await must("git", ["init", "-q", "--bare", "-b", "main", at("start.git")]);
  const blog = await cloneOf(at("start.git"));
  await blog.git("remote", "set-url", "origin", `ssh://author@127.0.0.1:${port}${at("site/repo.git")}`);
  await blog.git(
    "config",
    "core.sshCommand",
    `ssh -F /dev/null -i ${at("key")} -o BatchMode=yes -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null`,
  );

  const many = Object.fromEntries(
    Array.from({ length: 150 }, (_, number) => [`pages/p${number}.md`, `Page ${number}`]),
  );
  expect(await blog.publish(many)).toContain("150 added");
  expect(await blog.publish({ "pages/a.md": "One" })).toContain(`${server.url}/a/`);
  await blog.commit({ "pages/a.md": "---\ntitle: x" });
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringContaining("pages/a.md:1: error") });
  expect((await run("cat", [at("site/app.db")], { uid: AUTHOR, gid: OWNER })).status).toBe(1);

  await blog.git("reset", "-q", "--hard", "HEAD^");
  await blog.git("lfs", "install", "--local");
  await blog.git("lfs", "track", "*.bin");
  const large = Object.fromEntries([1, 2, 3].map((number) => [`public/${number}.bin`, `${number}`.repeat(200_000)]));
  expect(await blog.publish(large)).not.toMatch(/remote: .*warning|locking/i);
  expect((await server.get("/2.bin")).text).toBe(large["public/2.bin"]);
  await must("rm", ["-r", ".git/lfs/objects", "public"], { cwd: blog.folder });
  await blog.git("checkout", "public");
  expect(readFileSync(join(blog.folder, "public/3.bin"), "utf8")).toBe(large["public/3.bin"]);

  await blog.commit({ "pages/a.md": "---\ntitle: x" });
  await server.stop();
  expect(await blog.push()).toMatchObject({ status: 1, output: expect.stringContaining("pages/a.md:1: error") });
  expect(await blog.publish({ "pages/a.md": "Two", "public/4.bin": "Four" })).toContain("next start");
  const restarted = await serving(inkhook("serve", "--port", "0"));
  expect((await restarted.get("/a/")).text).toContain("Two");
  expect((await restarted.get("/4.bin")).text).toBe("Four");
});
