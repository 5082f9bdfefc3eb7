import { existsSync, linkSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { picture } from "../helpers/pictures.js";
import { runningSite } from "../helpers/site.js";

const TEXT = "0123456789".repeat(100);

async function withFiles() {
  const site = await serveFiles({
    "public/a.txt": TEXT,
    "public/a.bin": TEXT,
    "public/empty.bin": "",
    "pages/p.md": "![](wide.png)",
    "pages/wide.png": await picture(2000, 100).png().toBuffer(),
  });
  return { ...site, paths: ["/a.txt", "/a.bin", /\/-\/img\/[\w-]+\.webp/.exec(await site.text("/p/"))[0]] };
}

test("a file has one ETag and one date, whole or in ranges", async () => {
  const { bytes, paths } = await withFiles();
  const get = (path, headers = {}) => bytes(path).set({ "Accept-Encoding": "identity", ...headers });
  for (const path of paths) {
    const { headers, body } = await get(path).expect(200).expect("Accept-Ranges", "bytes");
    const [tag, date, Range] = [headers.etag, headers["last-modified"], "bytes=3-5"];
    for (const validator of [tag, date]) {
      const part = await get(path, { Range, "If-Range": validator }).expect(206);
      expect([part.body, part.headers.etag, part.headers["last-modified"]]).toEqual([body.subarray(3, 6), tag, date]);
    }
    const later = new Date(Date.parse(date) + 1000).toUTCString();
    for (const other of ['"other"', `W/${tag}`, later]) await get(path, { Range, "If-Range": other }).expect(200);
    await get(path, { Range, "If-None-Match": tag }).expect(304);
    await get(path, { Range, "If-Match": '"other"' }).expect(412);
    await get(path, { Range, "If-Match": `W/${tag}` }).expect(412);
    expect((await get(path, { Range: "Bytes=-99999" }).expect(206)).body).toEqual(body);
    await get(path, { "If-Modified-Since": date }).expect(304);
    await get(path, { "If-Modified-Since": later }).expect(200);
    await get(path, { "If-Modified-Since": date, "If-None-Match": '"other"' }).expect(200);
    expect((await get(path, { Range: "bytes=-2" }).expect(206)).body).toEqual(body.subarray(-2));
  }
  // Whoever holds the start of the compressed bytes must not be given the rest of the plain ones.
  const { etag } = (await get("/a.txt", { "Accept-Encoding": "gzip" })).headers;
  await get("/a.txt", { Range: "bytes=3-", "If-Range": etag }).expect(200);
  await get("/empty.bin").expect(200).expect("Content-Length", "0");
});

test("a rollback never earns a wrong 304, and brings back the ETag", async () => {
  const version = (text) => ({ "public/a.txt": text, "public/a.bin": text });
  const { site, server, blog } = await runningSite(version("one"));
  const both = (held = []) =>
    Promise.all(
      ["/a.txt", "/a.bin"].map(async (path, at) => {
        const { text, headers } = await server.get(path, { headers: { "if-modified-since": held[at]?.date ?? "" } });
        return { text, tag: headers.get("etag"), date: headers.get("last-modified") };
      }),
    );
  const first = await both();
  await blog.publish(version("two"));
  const second = await both(first);
  expect(second).toMatchObject([{ text: "two" }, { text: "two" }]);
  await site.cli("rollback");
  expect(await both(second)).toMatchObject(first.map(({ text, tag }) => ({ text, tag })));
});

test("shared caches get a minute and leave to bridge an outage, but nothing of a preview", async () => {
  const { server, blog } = await runningSite({ "pages/a.md": "One" });
  const policy = async (url) => {
    const { headers } = await server.get(url);
    return [headers.get("cache-control"), headers.get("cdn-cache-control")];
  };
  expect(await policy("/a/")).toEqual(["public, max-age=0, s-maxage=60", "max-age=60, stale-if-error=86400"]);
  const [preview] = /http\S+preview\/\w+\//.exec(await blog.publish({}, "origin", "HEAD:side"));
  expect(await policy(preview)).toEqual(["private, no-cache", null]);
  const keptFor = /timeout=(\d+)/.exec((await server.get("/")).headers.get("keep-alive"))[1];
  expect(Number(keptFor), "Caddy reuses a connection for 2 minutes").toBeGreaterThan(120);
});

test("a deleted cache/ is made again", async () => {
  const { bytes, paths, site, logged } = await withFiles();
  const { mode } = statSync(site.cache);
  for (const path of paths) {
    rmSync(site.cache, { recursive: true });
    await bytes(path).expect(200);
    expect(statSync(site.cache).mode).toBe(mode);
  }
  expect(logged).toEqual([]);
});

test("a file that has left a served folder, and the cache, is not found", async () => {
  const { http, site, folder } = await withFiles();
  rmSync(site.cache, { recursive: true });
  rmSync(join(folder, "public/a.bin"));
  await http.get("/a.bin").expect(404);
});

test("an edit in tree/ is never served, nor is one that an earlier version linked into the cache", async () => {
  const { site, server, blog } = await runningSite({ "public/big.bin": Buffer.alloc(2 << 20, "A") });
  const [checkedOut, cache] = [join(site.root, "tree/public/big.bin"), join(site.root, "cache")];
  const hash = await blog.git("rev-parse", "HEAD:public/big.bin");
  writeFileSync(checkedOut, "ZZ", { flag: "r+" });
  expect((await server.get("/big.bin")).text.slice(0, 3)).toBe("AAA");
  await server.stop();

  for (const name of readdirSync(cache)) rmSync(join(cache, name), { recursive: true });
  mkdirSync(join(cache, "blobs"));
  linkSync(checkedOut, join(cache, "blobs", hash));
  writeFiles(cache, { [`images/${hash}-480.webp`]: "made of the edit" });
  expect((await (await site.serve()).get("/big.bin")).text.slice(0, 3)).toBe("AAA");
  await expect.poll(() => ["blobs", "images"].filter((name) => existsSync(join(cache, name)))).toEqual([]);
});
