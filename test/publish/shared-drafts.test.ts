import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { onDay } from "../helpers/lists.js";
import { picture } from "../helpers/pictures.js";
import { runningSite } from "../helpers/site.js";

const addressIn = (text) => /\/-\/draft\/[0-9a-f]{32}\//.exec(text)?.[0];
const draft = (flags, more = "") => onDay(2, "Plans", flags, `${prose("plan")}\n\n![A map](map.png) ${more}`);
const SHARED = "draft: true\nshare: true";
const BLOG = {
  "posts/open.md": onDay(1, "Open", "series: S"),
  "posts/plans.md": draft(`${SHARED}\nseries: S\ntags: [unseen]`, "[notes](notes.txt)"),
  "posts/map.png": await picture(900, 10).png().toBuffer(),
  "posts/notes.txt": "Notes",
  "posts/other.md": onDay(3, "Other secret", "draft: true\nseries: S", "![x](other.png)"),
  "posts/other.png": await picture(30, 10).png().toBuffer(),
};

test("a shared draft's address shows that entry and its files, and nothing else that is private", async () => {
  const site = await serveFiles(BLOG, { url: "https://example.org/blog" });
  expect(site.report).toMatch(/Shared posts\/plans.md: https:\/\/example.org\/blog\/-\/draft\//);
  const address = `/blog${addressIn(site.report)}`;
  const { text, headers } = await site.http.get(address).expect(200);
  expect(text).toMatch(
    /^(?!.*(?:Other secret|\/tags\/unseen|\/plans\/)).*name="robots" content="noindex".*plan line 1/s,
  );
  expect(headers).toMatchObject({ "cache-control": "private, no-cache", "referrer-policy": "no-referrer" });

  const urls = [...text.matchAll(/(?:href|src|srcset)="(\/[^" ]*)/g)].map(([, url]) => url);
  const own = urls.filter((url) => url.startsWith(address) && url !== address);
  expect(own.map((url) => url.replace(/.*\./, "")).sort()).toEqual(["png", "png", "txt", "webp"]);
  for (const url of urls) await site.http.get(url).expect(200);
  for (const url of own) {
    await site.http.get(url).expect("Cache-Control", "private, no-cache");
    await site.http.get(url.replace(address, "/blog/")).expect(404);
  }
  for (const path of ["posts/other.png", "2021/03/03/other/", "feed.xml", "search?q=secret"])
    await site.http.get(address + path).expect(404);
  await site.http.get(`/blog/-/draft/${"0".repeat(32)}/`).expect(404);
  await site.http.get(address.slice(0, -1)).expect(301).expect("Location", address);
});

test("removing the line ends the address, and sharing again makes a new one", async () => {
  const site = await serveFiles(BLOG);
  const first = addressIn(site.report);
  expect(addressIn(await site.change({ "posts/plans.md": draft("draft: true") }))).toBeUndefined();
  await site.http.get(first).expect(404);
  const second = addressIn(
    await site.change({ "posts/plans.md": post("title: Plans\ndate: 2999-01-01\nshare: true") }),
  );
  await site.http.get(second).expect(200);
  await site.http.get(first).expect(404);
  expect(addressIn(await site.change({ "posts/open.md": onDay(1, "Open", "share: true") }))).toBeUndefined();
});

test("the address survives edits, renames and a rebuild, stays out of logs and exports, and ends as a redirect", async () => {
  const log = join(tempFolder(), "access.log");
  const { site, server, blog } = await runningSite({ "inkhook.toml": "[stats]\nenabled = true" }, "--access-log", log);
  const address = addressIn(await blog.publish(BLOG));
  blog.move("posts/plans.md", "posts/scheme.md");
  expect(addressIn(await blog.publish({ "posts/scheme.md": draft(SHARED, "Edited.") }))).toBe(address);
  expect((await site.cli("status")).stdout).toContain(`posts/scheme.md: ${server.url}${address}`);
  expect(addressIn((await site.cli("reindex", "--full")).output)).toBe(address);
  expect((await server.get(address)).text).toContain("Edited.");
  await server.get("/", { headers: { referer: server.url + address } });
  const preview = /\/-\/preview\/\w+/.exec(await blog.publish({}, "origin", "HEAD:refs/heads/other"))[0];
  expect((await server.get(preview + address)).status).toBe(404);
  const folder = tempFolder();
  await site.cli("export", folder, "--url", "https://example.org");
  expect([existsSync(join(folder, "index.html")), existsSync(join(folder, "-/draft"))]).toEqual([true, false]);

  await blog.publish({ "posts/scheme.md": draft("") });
  expect((await server.get(address)).headers.get("location")).toBe("/2021/03/02/scheme/");
  const again = addressIn((await site.cli("rollback")).output);
  expect((await server.get(again)).text).toContain("Edited.");
  expect((await server.get(address)).status, "a draft again is another sharing").toBe(404);

  await expect.poll(() => readFileSync(log, "utf8")).toContain("/-/draft/[token]");
  const token = address.split("/").at(-2);
  for (const text of [
    readFileSync(log, "utf8"),
    server.seen.stdout + server.seen.stderr,
    (await site.cli("log")).output,
  ])
    expect(text).not.toContain(token);
});
