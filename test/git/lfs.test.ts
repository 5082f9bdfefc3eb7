import { createHash, randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { collectLfsGarbage } from "../../src/git/lfs/collect.js";
import { parsePointer } from "../../src/git/lfs/pointers.js";
import { openLfsStore } from "../../src/git/lfs/store.js";
import { createGit } from "../../src/git/run.js";
import { createCacheTrimmer } from "../../src/pages/files/trim-cache.js";
import { DAY } from "../../src/support/durations.js";
import { MB } from "../../src/support/sizes.js";
import { siteWithEditor } from "../helpers/editor.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { mp3 } from "../helpers/media.js";
import { phonePhoto, picture } from "../helpers/pictures.js";
import { inkhook, must } from "../helpers/processes.js";
import { makeSite, runningSite, serve, withPassword } from "../helpers/site.js";

const oidOf = (bytes) => createHash("sha256").update(bytes).digest("hex");
const pointerOf = (bytes) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${oidOf(bytes)}\nsize ${bytes.length}\n`;
const bytesAt = async (server, path, headers) =>
  Buffer.from(await (await fetch(server.url + path, { headers })).arrayBuffer());
const filesIn = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true, withFileTypes: true }).flatMap((one) => (one.isFile() ? one.name : []))
    : [];

/** A client of the batch API. */
async function clientOf({ site, server }) {
  const headers = { authorization: `Bearer ${await site.key("lfs", "push")}` };
  const endpoint = `${server.url}/-/git.git/info/lfs`;
  async function batch(operation, objects, more) {
    const body = JSON.stringify({ operation, objects, ...more });
    const response = await fetch(`${endpoint}/objects/batch`, { method: "POST", headers, body });
    return { status: response.status, ...(await response.json()) };
  }
  async function upload(bytes) {
    const [{ actions }] = (await batch("upload", [{ oid: oidOf(bytes), size: bytes.length }])).objects;
    // Like Gitea's client, this sends only the headers that the action names.
    const put = ({ href, header }) => fetch(href, { method: "PUT", headers: header, body: bytes });
    if (actions) expect((await put(actions.upload)).status).toBe(200);
    return pointerOf(bytes);
  }
  return { headers, endpoint, batch, upload, stored: () => filesIn(join(site.remote, "lfs")) };
}

test("a pointer is read with either line end, and nothing else is taken for one", () => {
  const bytes = Buffer.from("x");
  const read = (text) => parsePointer(Buffer.from(text));
  for (const text of [pointerOf(bytes), pointerOf(bytes).replaceAll("\n", "\r\n")])
    expect(read(text)).toEqual({ oid: oidOf(bytes), size: 1 });
  for (const text of [`# ${pointerOf(bytes)}`, `${pointerOf(bytes)}More`, pointerOf(bytes).replace(":2d", ":../")])
    expect(read(text)).toBeUndefined();
});

test("the batch API needs a push key, verifies what it stores, and keeps nothing of an upload that is cut off", async () => {
  const running = await runningSite({ "inkhook.toml": 'url = "https://example.org/blog"' });
  const { headers, endpoint, batch, upload, stored } = await clientOf(running);
  const bytes = randomBytes(MB);
  const object = { oid: oidOf(bytes), size: MB };
  const url = `${endpoint}/objects/${object.oid}`;
  const put = async (body, given = headers) => (await fetch(url, { method: "PUT", headers: given, body })).status;

  expect(await put(bytes, {})).toBe(401);
  expect(await put(bytes, { authorization: await running.site.key("paste") })).toBe(403);
  expect(await put(randomBytes(MB))).toBe(422);
  const cutOff = request(url, { method: "PUT", headers: { ...headers, "content-length": MB } }).on("error", () => {});
  cutOff.write(bytes.subarray(0, 1000));
  await expect.poll(stored).toHaveLength(1);
  cutOff.destroy();
  await expect.poll(stored).toEqual([]);

  expect((await batch("download", [object, { oid: "../config", size: 1 }, null])).objects).toMatchObject(
    [404, 422, 422].map((code) => ({ error: { code } })),
  );
  expect(await batch("upload", [{ ...object, size: 2 ** 50 }])).toMatchObject({
    status: 507,
    message: expect.stringContaining("no room"),
  });
  expect((await batch("upload", [object], { hash_algo: "md5" })).status).toBe(409);
  expect((await batch("delete", [object])).status).toBe(422);

  await upload(bytes);
  expect((await batch("upload", [object])).objects).toEqual([object]);
  const action = async () => (await batch("download", [object])).objects[0].actions.download;
  expect((await action()).href).toBe(url.replace("/-/", "/blog/-/"));
  headers["x-forwarded-for"] = "127.0.0.1";
  expect(await action()).toEqual({ href: url.replace(running.server.url, "https://example.org/blog") });
  const rest = await fetch(url, { headers: { ...headers, range: "bytes=100-" } });
  expect(bytes.subarray(100).equals(Buffer.from(await rest.arrayBuffer()))).toBe(true);
  expect(stored()).toEqual([object.oid]);
});

test("an object is read, served, previewed, exported, rolled back to, backed up, cloned and purged as its file", async () => {
  const running = await runningSite({ "inkhook.toml": 'url = "https://example.org"' });
  const { site, server, blog } = running;
  const { upload, stored } = await clientOf(running);
  const [first, second, photo] = [mp3(90), mp3(120), await phonePhoto()];
  const pushed = await blog.publish({
    "podcasts/s/index.md": post("title: Show"),
    "podcasts/s/one.md": post("title: One\ndate: 2020-01-01\naudio: one.mp3"),
    "podcasts/s/one.mp3": await upload(first),
    "public/walk.jpg": await upload(photo),
    "pages/a.md": await upload(Buffer.from("![A walk](/walk.jpg)")),
  });
  expect(pushed).toContain("walk.jpg contains the location");
  const audio = "/podcasts/s/one.mp3";
  expect((await server.get("/podcasts/s/feed.xml")).text).toMatch(
    RegExp(`length="${first.length}".*duration>90<`, "s"),
  );
  expect(await bytesAt(server, audio, { range: "bytes=384-387" })).toEqual(first.subarray(384, 388));
  const [resized] = /\/-\/img\/[\w-]+\.webp/.exec((await server.get("/a/")).text);
  expect((await server.get(resized)).headers.get("content-type")).toBe("image/webp");
  expect(filesIn(join(site.root, "cache/files"))).toEqual([]);

  const preview = await blog.publish({ "podcasts/s/one.mp3": await upload(second) }, "origin", "HEAD:recut");
  expect((await bytesAt(server, `${/\/-\/preview\/\w+/.exec(preview)}${audio}`)).length).toBe(second.length);
  await blog.publish({}, "origin", "HEAD", ":recut");
  await site.cli("rollback");
  expect((await bytesAt(server, audio)).equals(first)).toBe(true);

  const folder = tempFolder();
  await site.cli("export", join(folder, "out"));
  expect(readFileSync(join(folder, "out", audio)).equals(first)).toBe(true);
  await site.cli("backup", join(folder, "site.tar.gz"));
  await inkhook(["restore", join(folder, "site.tar.gz"), "--site", join(folder, "restored")]);
  await inkhook(["init", "--from", site.remote, "--site", join(folder, "cloned")]);
  for (const [name, bytes] of Object.entries({ restored: first, cloned: second }))
    expect((await bytesAt(await serve(join(folder, name)), audio)).equals(bytes), name).toBe(true);

  await blog.git("reset", "-q", await blog.git("commit-tree", "-m", "Start again", "HEAD^{tree}"));
  await blog.publish({}, "--force", "origin", "HEAD");
  expect(stored()).toContain(oidOf(first));
  await site.cli("purge");
  expect(stored()).toHaveLength(3);
  expect(stored()).not.toContain(oidOf(first));
});

test("a push whose objects are missing or damaged is refused, and an object that comes later is published", async () => {
  const running = await runningSite({ "pages/a.md": "A" });
  const { site, server, blog } = running;
  const { upload, stored } = await clientOf(running);
  const bytes = Buffer.from("The whole file");
  await blog.commit({ ".gitattributes": "*.bin filter=lfs -text\n", "public/a.bin": pointerOf(bytes) });
  const refusal = { status: 1, output: expect.stringMatching(/lacks 1 Git LFS file: public\/a.bin.*lfs push --all/s) };
  expect(await blog.push()).toMatchObject(refusal);
  // A client whose remote is a local path writes to the store itself.
  const path = openLfsStore(site.remote).pathOf(oidOf(bytes));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "The wrong file");
  expect(await blog.push("origin", "HEAD:preview")).toMatchObject(refusal);
  expect(stored()).toEqual([]);

  expect((await blog.push("-o", "skip-invalid")).output).toContain(
    "public/a.bin:1: warning: this is a Git LFS pointer",
  );
  await blog.publish({ "pages/a.md": "Later pushes are not held up" });
  expect((await site.cli("doctor")).output).toContain("lacks 1 Git LFS file");
  const cloned = await inkhook(["init", "--from", blog.folder, "--site", join(tempFolder(), "copy")]);
  expect(cloned).toMatchObject({ status: 0, stderr: expect.stringContaining("lacks 1 Git LFS file") });
  await upload(bytes);
  await site.cli("reindex");
  expect((await server.get("/a.bin")).text).toBe("The whole file");
});

test("an object is removed a week after it came, unless a rollback can need it or the repository is damaged", async () => {
  const site = await makeSite();
  const [store, git] = [openLfsStore(site.remote), createGit([`--git-dir=${site.remote}`])];
  const [used, unused] = [Buffer.from("used"), Buffer.from("unused")];
  for (const bytes of [used, unused]) await store.put({ oid: oidOf(bytes), size: bytes.length }, [bytes]);
  writeFiles(site.remote, { "lfs/incoming/killed": "half" });
  await site.blog.publish({ "public/a.bin": pointerOf(used) });
  await site.blog.git("reset", "-q", await site.blog.git("commit-tree", "-m", "Start again", "HEAD^{tree}"));
  await site.blog.publish({ "public/a.bin": null }, "--force", "origin", "HEAD");
  async function leftAfter(days) {
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + days * DAY);
    await collectLfsGarbage(git, store).finally(() => clock.mockRestore());
    return filesIn(join(site.remote, "lfs")).sort();
  }
  expect(await leftAfter(6)).toEqual([oidOf(used), oidOf(unused)].sort());
  expect(await leftAfter(8)).toEqual([oidOf(used)]);

  const pointer = await site.blog.git("rev-parse", "HEAD^:public/a.bin");
  await must("rm", ["-f", join(site.remote, "objects", pointer.slice(0, 2), pointer.slice(2))]);
  await expect(leftAfter(8)).rejects.toThrow(pointer);
  expect(await store.oids()).toEqual([oidOf(used)]);
});

test("the editor commits a picture as a pointer if .gitattributes asks for that", async () => {
  const editor = await siteWithEditor({ ".gitattributes": "*.jpg filter=lfs diff=lfs merge=lfs -text\n" });
  const pictures = {
    "a.jpg": await picture(40, 40).jpeg().toBuffer(),
    "b.png": await picture(40, 40).png().toBuffer(),
  };
  await editor.save("note", { body: "Here.", pictures, do: "publish" });
  const pathOf = async (extension) => (await editor.paths()).find((path) => path.endsWith(extension));
  expect(await editor.file(await pathOf(".png"))).toContain("PNG");
  const { oid } = parsePointer(Buffer.from(await editor.file(await pathOf(".jpg"))));
  expect(oidOf(await bytesAt(editor.server, `/${await pathOf(".jpg")}`))).toBe(oid);
});

test("a large file in plain git suggests LFS once, shares its space with tree/, and is left out of a partial clone", async () => {
  const { site, server, blog } = await runningSite();
  const bytes = Buffer.alloc(11 * MB, randomBytes(999));
  expect(await blog.publish({ "public/a.mp4": bytes })).toContain("git lfs track '*.mp4'");
  expect(await blog.publish({ "public/b.mp4": Buffer.alloc(11 * MB) })).not.toContain("LFS");

  const inTree = join(site.root, "tree/public/a.mp4");
  expect((await bytesAt(server, "/a.mp4")).equals(bytes)).toBe(true);
  expect(statSync(inTree).nlink).toBe(2);
  const { atime, mtime } = statSync(inTree);
  writeFileSync(inTree, "edited", { flag: "r+" });
  utimesSync(inTree, atime, mtime);
  expect((await bytesAt(server, "/a.mp4")).equals(bytes)).toBe(true);

  const clone = join(tempFolder(), "partial");
  const remote = withPassword(`${server.url}/-/git`, await site.key("k", "push"));
  await must("git", ["clone", "-q", "--filter=blob:limit=1m", "--sparse", remote, clone]);
  const git = (...args) => must("git", args, { cwd: clone });
  expect((await git("rev-list", "--objects", "--missing=print", "HEAD")).match(/^\?/gm)).toHaveLength(2);
  writeFiles(clone, { "about.md": "Written without the videos" });
  await git("add", "about.md");
  await git("commit", "-qm", "Add a page");
  await git("push", "-q");
  expect((await server.get("/about/")).text).toContain("without the videos");
  expect(await git("cat-file", "-s", "HEAD:public/a.mp4")).toBe(String(11 * MB));
});

test("cache/ keeps the files that were read last, up to its limit", async () => {
  const folder = writeFiles(tempFolder(), {
    "a/old": "12345",
    "a/new": "12345",
    "b/newer": "12345",
    "b/1.tmp": "12345",
  });
  for (const [at, name] of ["b/1.tmp", "a/old", "a/new", "b/newer"].entries()) utimesSync(join(folder, name), at, 0);
  await createCacheTrimmer(
    ["a", "b", "missing"].map((name) => join(folder, name)),
    12,
  )();
  expect(filesIn(folder).sort()).toEqual(["1.tmp", "new", "newer"]);

  const site = await makeSite();
  await site.blog.publish({ "public/a.txt": "A".repeat(2000) });
  const first = await site.serve();
  await first.get("/a.txt");
  await first.stop();
  expect(filesIn(join(site.root, "cache/files"))).toHaveLength(1);
  const server = await site.serve("--max-cache", "1k");
  await expect.poll(() => filesIn(join(site.root, "cache/files"))).toEqual([]);
  expect((await server.get("/a.txt")).text).toHaveLength(2000);
});

test("doctor finds a damaged object, and a backup after the loss of one removes no earlier backup", async () => {
  const site = await makeSite();
  const [store, bytes, folder] = [openLfsStore(site.remote), Buffer.from("The only copy"), tempFolder()];
  const path = store.pathOf(oidOf(bytes));
  await store.put({ oid: oidOf(bytes), size: bytes.length }, [bytes]);
  await site.blog.publish({ "public/a.bin": pointerOf(bytes) });
  const backUp = () => site.cli("backup", "--keep", "1", folder);
  expect((await backUp()).status).toBe(0);

  rmSync(path);
  writeFileSync(path, "The same size");
  expect((await site.cli("doctor")).output).toContain(`${path} is damaged`);
  rmSync(path);
  expect(await backUp()).toMatchObject({ status: 1, stderr: expect.stringContaining("has lost 1 Git LFS file") });
  expect(filesIn(join(folder, "pool"))).toEqual([oidOf(bytes)]);
  rmSync(join(site.root, "backed-up-lfs.txt"));
  expect((await backUp()).status).toBe(0);
});
