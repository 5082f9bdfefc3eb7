import { randomBytes } from "node:crypto";
import { join } from "node:path";
import sharp from "sharp";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { tempFolder } from "../helpers/files.js";
import { picture } from "../helpers/pictures.js";
import { must, serving, start } from "../helpers/processes.js";
import { cloneOf, withPassword } from "../helpers/site.js";

test("on a full disk, files and pictures that are not in the cache are served all the same", async () => {
  const disk = tempFolder();
  const program = [process.execPath, PROGRAM, "--site", join(disk, "site")];
  const script = 'mount -t tmpfs -o size=16m none "$0" && "$@" init --empty && exec "$@" serve --port 0';
  const server = await serving(start("unshare", ["--mount", "sh", "-c", script, disk, ...program]));
  const inside = (...command) => must("nsenter", ["--mount", "--target", String(server.child.pid), ...command]);
  const key = await inside(...program, "key", "add", "k", "--scope", "push");
  // A file of 1 MB or more would be linked to tree/, which needs no room.
  const audio = randomBytes(1_000_000);
  await (await cloneOf(withPassword(`${server.url}/-/git`, key))).publish({
    "public/a.mp3": audio,
    "public/a.txt": "text",
    "public/robots.txt": "# Mine\n",
    "pages/p.md": "![](wide.png)",
    "pages/wide.png": await picture(2000, 100).png().toBuffer(),
  });
  await inside("sh", "-c", 'cat /dev/zero > "$0/filler" 2>/dev/null; true', disk);
  const get = async (path, range) => {
    const response = await fetch(server.url + path, { headers: range ? { range } : {} });
    expect(response.status, path).toBe(range ? 206 : 200);
    return Buffer.from(await response.arrayBuffer());
  };

  expect((await get("/a.mp3")).equals(audio)).toBe(true);
  expect((await get("/a.mp3", "bytes=500000-700000")).equals(audio.subarray(500_000, 700_001))).toBe(true);
  expect([String(await get("/a.txt", "bytes=1-")), String(await get("/a.txt"))]).toEqual(["ext", "text"]);
  expect(String(await get("/robots.txt"))).toContain("# Mine");
  const [small] = /\/-\/img\/\w+-480\.webp/.exec(String(await get("/p/")));
  expect((await sharp(await get(small)).metadata()).width).toBe(480);
  expect(String(await get(small, "bytes=8-11"))).toBe("WEBP");
  expect(await inside("find", join(disk, "site/cache"), "-type", "f")).toBe("");
  expect(server.seen.stderr.match(/without cache\//g)).toHaveLength(1);

  await inside("rm", join(disk, "filler"));
  await get("/a.mp3");
  expect(await inside("find", join(disk, "site/cache"), "-type", "f")).not.toBe("");
});
