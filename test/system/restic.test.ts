import { createHash, randomBytes } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../helpers/files.js";
import { mp3 } from "../helpers/media.js";
import { curl, inkhook, must } from "../helpers/processes.js";
import { A, siteWithReplies } from "../helpers/replies.js";
import { serve } from "../helpers/site.js";

const ADDRESS = ["--url", "https://example.org"];

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");

/** What readers and the owner can see of a site. */
async function contentsOf(root, server, otherPaths) {
  const sitemap = (await server.get("/sitemap.xml")).text;
  const pages = [...sitemap.matchAll(/<loc>https:\/\/example\.org([^<]*)/g)].map(([, path]) => path);
  const contents = {};
  for (const path of [...pages, "/feed.xml", "/feed.json", ...otherPaths]) {
    const response = await fetch(server.url + path);
    expect(response.status, path).toBe(200);
    const bytes = Buffer.from(await response.arrayBuffer());
    // A form's token holds the time at which its page was made.
    const isPage = response.headers.get("content-type").startsWith("text/html");
    contents[path] = isPage ? bytes.toString().replace(/<input type="hidden"[^>]*>/g, "") : sha256(bytes);
  }
  const list = async (kind) => JSON.parse((await inkhook(["--site", root, kind, "list", "--json"])).stdout);
  const [replies, subscribers] = await Promise.all(["replies", "subscribers"].map(list));
  return { ...contents, replies, subscribers };
}

test("a site that is lost comes back whole from a restic repository that it shares", async () => {
  const { site, server, blog, cli, comment, list } = await siteWithReplies({}, ...ADDRESS);
  await blog.git("lfs", "install", "--local");
  await blog.git("lfs", "track", "*.mp3");
  await blog.publish({ "public/one.mp3": Buffer.concat([mp3(2), randomBytes(2 << 20)]) });
  await comment({ text: "Approved words" });
  await cli("replies", "approve", String((await list())[0].id));
  await comment({ name: "Other", text: "Pending words" });
  await inkhook(["--site", site.root, "subscribers", "import", "-"], {
    input: "email\na@example.org\nb@example.org\n",
  });
  const key = await site.key("pastes");
  const paste = async (input, query = "") =>
    new URL((await curl(["-u", `:${key}`, "--data-binary", "@-", `${server.url}/paste${query}`], { input })).body)
      .pathname;
  const paths = ["/one.mp3", await paste("Some text"), await paste(randomBytes(50_000))];
  const oneShot = await paste("Read me once", "?once=true");
  const before = await contentsOf(site.root, server, paths);
  expect(before[A]).toContain("Approved words");
  expect([before.replies.length, before.subscribers.length]).toEqual([2, 2]);

  // The repository's path is relative, although restic runs in another folder.
  const cwd = tempFolder();
  const env = { RESTIC_REPOSITORY: "repository", RESTIC_PASSWORD: "right", RESTIC_CACHE_DIR: "cache" };
  const withRestic = (root, args, more) =>
    inkhook(["--site", root, ...args, "--restic"], { cwd, env: { ...env, ...more } });
  const restic = (...args) => must("restic", args, { cwd, env });
  const backUp = (root, more) => withRestic(root, ["backup", "--keep", "1"], more);

  expect((await backUp(site.root, { PATH: cwd })).stderr).toContain("restic is not installed");
  expect((await backUp(site.root)).stderr).toMatch(/Created the restic repository.*Stored snapshot/s);
  expect((await backUp(site.root, { RESTIC_PASSWORD: "wrong" })).stderr).toContain("the password does not open");
  expect((await site.cli("doctor")).stdout).toMatch(/^warning +backup +none has left this machine/m);
  expect(readdirSync(join(site.root, "cache")).filter((name) => name.startsWith("backup"))).toEqual([]);
  await restic("backup", "--host", "other", join(blog.folder, "posts"));
  expect((await backUp(site.root)).stderr).toMatch(/\([\d.]+ ?KB new\)\.\nRemoved 1 older snapshot\./);

  await server.stop();
  rmSync(site.root, { recursive: true });
  const root = join(tempFolder(), "elsewhere");
  expect(await withRestic(root, ["restore"])).toMatchObject({ status: 0 });
  const restored = await serve(root, ADDRESS);
  expect(await contentsOf(root, restored, paths)).toEqual(before);
  expect((await curl([restored.url + oneShot])).body).toBe("Read me once");
  expect((await curl(["-u", `:${key}`, `${restored.url}/paste`])).status).toBe(200);
  await restored.stop();

  // This makes it another site, and one with a loss.
  for (const name of ["restic.json", "pastes"]) rmSync(join(root, name), { recursive: true });
  expect(await backUp(root)).toMatchObject({ status: 1, stderr: expect.stringContaining("without the missing data") });
  expect(JSON.parse(await restic("snapshots", "--json"))).toHaveLength(3);
  const third = join(cwd, "third");
  const { stderr } = await withRestic(third, ["restore"]);
  expect([stderr, existsSync(third)]).toEqual([
    expect.stringMatching(/has 2 sites.*\n.*elsewhere +\(incomplete\)/),
    false,
  ]);
  const [, id] = /^ +(\w{8}) .*\/site$/m.exec(stderr);
  expect((await withRestic(third, ["restore", "--snapshot", id])).status).toBe(0);
  expect(readdirSync(join(third, "pastes"))).toHaveLength(3);
});
