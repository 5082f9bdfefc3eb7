import { dirname, join } from "node:path";
import { expect, inject, test } from "vitest";
import { packaged } from "../../src/support/paths.js";
import { copyOfDebian } from "../helpers/debian.js";
import { tempFolder, writeFiles } from "../helpers/files.js";
import { must, serving, start } from "../helpers/processes.js";
import { cloneOf, withPassword } from "../helpers/site.js";

test("the Containerfile builds, and its command serves a volume, unprivileged and a second time", async () => {
  const store = tempFolder();
  const storage = ["--root", join(store, "root"), "--runroot", join(store, "run"), "--storage-driver", "vfs"];
  const buildah = (...args) => must("buildah", [...storage, ...args], { env: { BUILDAH_ISOLATION: "chroot" } });

  // The base has what the build installs already, and nowhere to update from.
  const debian = await copyOfDebian();
  await must("chroot", [debian, "apt-get", "install", "-qq", "--no-download", "git", "tini"]);
  writeFiles(debian, { "etc/apt/sources.list": "" });
  const base = await buildah("from", "scratch");
  await buildah("add", "-q", base, debian, "/");
  await buildah("commit", "-q", "--rm", base, "base");
  const context = dirname(inject("tarball"));
  await buildah(
    "build",
    "--pull-never",
    "--build-arg",
    "BASE=base",
    "-f",
    packaged("Containerfile"),
    "-t",
    "blog",
    context,
  );

  const { config } = JSON.parse(await buildah("inspect", "--type", "image", "blog")).OCIv1;
  expect(config).toMatchObject({ User: "10001:10001", Volumes: { "/site": {} } });
  const container = await buildah("from", "--pull-never", "blog");
  const inside = (...args) => buildah("run", container, "--", ...args);
  const stop = (server) => inside("sh", "-c", "kill $(cat /site/run/inkhook.pid)").then(() => server.ended);
  const running = [...storage, "run", "--isolation", "chroot"];
  const local = ["--env", "INKHOOK_HOST=127.0.0.1", "--env", "INKHOOK_PORT=0"];
  const serve = () =>
    serving(start("buildah", [...running, ...local, container, "--", ...config.Entrypoint, ...config.Cmd]));

  const first = await serve();
  const key = await inside("inkhook", "key", "add", "a", "--scope", "push");
  const blog = await cloneOf(withPassword(`${first.url}/-/git`, key));
  await blog.publish({ "posts/2020-01-02-a.md": "# Contained" });
  expect(await inside("stat", "-c", "%u", "/site/content.db")).toBe("10001");
  expect((await stop(first)).status).toBe(0);

  const second = await serve();
  expect((await second.get("/2020/01/02/a/")).text).toContain("Contained");
  await stop(second);
});
