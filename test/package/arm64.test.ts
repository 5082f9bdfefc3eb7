import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, inject, test } from "vitest";
import { tempFolder } from "../helpers/files.js";
import { curl, must, serving, start } from "../helpers/processes.js";
import { cloneOf } from "../helpers/site.js";

test("under QEMU, the arm64 package publishes, resizes a picture and takes a paste, and so uses each native module", async () => {
  const [root, cwd] = [tempFolder(), tempFolder()];
  await must("dpkg-deb", ["-x", inject("arm64"), root]);
  const home = join(root, "usr/lib/inkhook");
  const emulated = ["-L", "/usr/aarch64-linux-gnu", join(home, "node/bin/node")];
  // Pictures are resized in a child process, which has to be started through QEMU too.
  const wrapper = join(root, "emulated-node");
  writeFileSync(wrapper, `#!/bin/sh\nexec qemu-aarch64 ${emulated.join(" ")} "$@"\n`, { mode: 0o755 });
  const preload = join(root, "preload.cjs");
  writeFileSync(preload, `process.execPath = ${JSON.stringify(wrapper)};`);
  const program = [...emulated, "--require", preload, join(home, "dist/cli/main.js")];
  const inkhook = (...args) => must("qemu-aarch64", [...program, ...args], { cwd });

  const blog = await cloneOf(await inkhook("init", "--empty"));
  const server = await serving(start("qemu-aarch64", [...program, "serve", "--port", "0"], { cwd }));
  const photo = sharp({ create: { width: 2000, height: 1000, channels: 3, background: "teal" } }).jpeg();
  await blog.publish({ "pages/a.md": "![Teal](a.jpg)", "pages/a.jpg": await photo.toBuffer() });
  const [, small, width] = /srcset="(\S+) (\d+)w/.exec((await server.get("/a/")).text);
  const bytes = await (await fetch(new URL(small, server.url))).arrayBuffer();
  expect((await sharp(bytes).metadata()).width).toBe(Number(width));

  const key = await inkhook("key", "add", "laptop");
  const { body } = await curl(["-F", `key=${key}`, "-F", "upload=@-", `${server.url}/paste`], { input: "Pasted." });
  expect((await server.get(body.trim())).text).toBe("Pasted.");
});
