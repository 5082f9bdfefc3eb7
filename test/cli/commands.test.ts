import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { PROGRAM } from "../../src/support/paths.js";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { curl, inkhook, serving, start } from "../helpers/processes.js";
import { sampleBlog } from "../helpers/sample-blog.js";
import { feedItems, makeSite, runningSite, serve } from "../helpers/site.js";

test("`help` shows a subcommand's help, and suggests a command for a misspelt one", async () => {
  expect(await inkhook(["--site", "x", "help", "key", "add"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Usage: inkhook key add"),
  });
  expect((await inkhook(["help", "key", "revok"])).stderr).toContain("Did you mean revoke?");
  expect(await inkhook(["help", "chek"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean check?"),
  });
});

test("every command has help, wrong usage exits 2, and a failure exits 1", async () => {
  const names = [...(await inkhook(["--help"])).stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
  expect(names).toEqual(
    "init setup serve check adopt import preview new key paste replies outbox followers subscribers stats status doctor log reindex rollback purge backup restore export service help".split(
      " ",
    ),
  );
  for (const name of names.slice(0, -1))
    expect(await inkhook([name, "--help"])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Usage: inkhook ${name}`),
    });
  for (const args of [
    [],
    ["nonsense"],
    ["serve", "--port", "x"],
    ["key", "add"],
    ["key", "add", "a", "--scope", "x"],
    ["init", "--empty", "--from", "x"],
  ]) {
    expect(await inkhook(args), args.join(" ")).toMatchObject({ status: 2, stdout: "" });
  }
  const cwd = tempFolder();
  for (const args of [["serve"], ["status"], ["check", "gone"], ["init", "--from", "gone"], ["restore", "gone"]]) {
    expect(await inkhook(args, { cwd }), args.join(" ")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^inkhook: .+\n$/),
    });
  }
  expect(readdirSync(cwd)).toEqual([]);
});

test("init never overwrites, and --from keeps the repository's own branch", async () => {
  const site = await makeSite();
  expect(await site.cli("init")).toMatchObject({ status: 1, stderr: expect.stringContaining("never overwritten") });
  await site.blog.git("checkout", "-q", "-b", "trunk");
  await site.blog.commit({ "pages/a.md": "One" });
  const copy = await makeSite({ init: ["--from", site.blog.folder] });
  const server = await copy.serve();
  await copy.blog.publish({ "pages/a.md": "Two" }, "origin", "trunk");
  expect((await server.get("/a/")).text).toContain("Two");
});

test("new makes a file that check reads back, alone or in its folder", async () => {
  const cwd = tempFolder();
  const title = 'C#: "quotes" & más';
  const file = (await inkhook(["new", title], { cwd })).stdout.trim();
  expect(file).toMatch(/^posts\/\d{4}-\d\d-\d\d-c-quotes-más\.md$/);
  expect((await inkhook(["new", title], { cwd })).status).toBe(1);
  const entry = {
    kind: "post",
    url: expect.stringMatching(/m%C3%A1s\/$/),
    title,
    date: expect.any(String),
    tags: [],
    draft: false,
  };
  expect(JSON.parse((await inkhook(["check", cwd, "--json", "--html"])).stdout)).toEqual({
    entries: [{ ...entry, file, html: "" }],
    problems: [],
  });
  expect(JSON.parse((await inkhook(["check", file, "--json"], { cwd })).stdout).entries).toEqual([
    { ...entry, file: file.slice(6) },
  ]);

  writeFiles(cwd, { "pages/bad.md": post("draft: maybe") });
  expect(await inkhook(["check"], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/added .*pages\/bad\.md:2: error: .*1 entry, 1 error/s),
  });
});

test("preview shows drafts, announces each save, and shows errors in the page", async () => {
  const folder = writeFiles(tempFolder(), { "drafts/2020-01-02-a.md": "First words" });
  const server = await serving(start(process.execPath, [PROGRAM, "preview", folder, "--port", "0"]));
  expect((await server.get("/2020/01/02/a/")).text).toMatch(/EventSource.*First words/s);
  const events = (await fetch(`${server.url}/-/reload`)).body.getReader();
  const before = await events.read();
  writeFiles(folder, { "new/folder/b.md": "---\ntitle: x" });
  expect(await events.read()).not.toEqual(before);
  expect((await server.get("/")).text).toContain("new/folder/b.md:1: error");
  writeFiles(folder, { "new/folder/b.md": "Mended" });
  await expect.poll(async () => (await server.get("/new/folder/b/")).text).toContain("Mended");
  await events.cancel();
});

test("the paste client and the key commands", async () => {
  const { site, server } = await runningSite();
  const key = await site.key("laptop");
  const cwd = writeFiles(tempFolder(), {
    "é.txt": "one",
    "b.txt": "two",
    "inkhook/config.toml": `url = "${server.url}"\nkey = "${key}"\n`,
  });
  const paste = (args, options) => inkhook(["paste", ...args], { cwd, env: { XDG_CONFIG_HOME: cwd }, ...options });

  const urls = (await paste(["é.txt", "b.txt"])).stdout.trim().split("\n");
  expect(await Promise.all(urls.map(async (url) => (await server.get(url)).text))).toEqual(["one", "two"]);
  expect((await paste(["--once", "--name", "ñ.txt", "--expires", "1h"], { input: "three" })).stdout).toBe(
    `${server.url}/paste/%C3%B1.txt\n`,
  );
  expect((await paste(["--list"])).stdout).toMatch(/once, until .*b\.txt.*é\.txt/s);
  expect((await paste(["--delete", urls[0]])).status).toBe(0);
  expect(await paste(["b.txt"], { env: { INKHOOK_URL: server.url, INKHOOK_KEY: "wrong" } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("401: Access Denied"),
  });

  await paste(["--expires", "1ms", "b.txt"]);
  await expect.poll(() => readdirSync(join(site.root, "pastes")).length).toBe(2);
  expect((await site.cli("key", "list")).stdout).toMatch(/laptop +paste +.* UTC +.* UTC +2\n/);
  expect((await site.cli("key", "add", "laptop")).status).toBe(1);
  await site.cli("key", "revoke", "laptop");
  expect((await paste(["b.txt"])).status).toBe(1);
  expect([(await site.cli("key", "revoke", "laptop")).status, (await site.cli("key", "add", "laptop")).status]).toEqual(
    [1, 0],
  );
});

test("a backup made while serving restores ids, redirects, keys and pastes at another path", async () => {
  const { site, server, blog } = await runningSite({ "posts/2020-01-02-a.md": prose("a") });
  blog.move("posts/2020-01-02-a.md", "posts/2020-01-02-b.md");
  await blog.git("checkout", "-q", "--orphan", "fresh");
  await blog.publish({}, "--force", "origin", "fresh:main");
  const key = await site.key("k");
  const paste = new URL((await curl(["-u", `:${key}`, "--data-binary", "kept", `${server.url}/paste`])).body).pathname;
  const folder = writeFiles(tempFolder(), { "notes.txt": "mine" });
  const [archive, root] = [join(folder, "site.tar.gz"), join(folder, "restored")];
  expect([
    (await site.cli("backup", archive)).status,
    (await site.cli("backup", join(folder, "notes.txt"))).status,
  ]).toEqual([0, 1]);

  writeFiles(folder, { "cut.tar.gz": readFileSync(archive).subarray(0, 3000) });
  expect([(await inkhook(["restore", join(folder, "cut.tar.gz"), "--site", root])).status, existsSync(root)]).toEqual([
    1,
    false,
  ]);
  expect([
    (await site.cli("restore", archive)).status,
    (await inkhook(["restore", archive, "--site", root])).status,
  ]).toEqual([1, 0]);
  const restored = await serve(root);
  expect((await feedItems(restored))[0].id).toBe((await feedItems(server))[0].id);
  expect((await restored.get("/2020/01/02/a/")).status).toBe(301);
  expect((await restored.get(paste)).text).toBe("kept");
  expect((await restored.get("/paste", { headers: { authorization: key } })).status).toBe(200);
  expect((await inkhook(["rollback", "--site", root])).status).toBe(0);
  expect(await blog.publish({ "pages/c.md": "C" }, join(root, "repo.git"), "fresh:main")).toContain("/c/");
});

test("an export holds every page and file that is linked, and nothing private", async () => {
  const site = await makeSite();
  await site.blog.publish({
    ...(await sampleBlog()),
    "drafts/d.md": "Secret",
    "posts/2019-01-01-m.md": post("aliases: [/old/]"),
  });
  const out = join(tempFolder(), "out");
  expect((await site.cli("export", out, "--url", "https://example.org")).status).toBe(0);
  const read = (name) => readFileSync(join(out, name));
  const texts = readdirSync(out, { recursive: true })
    .filter((name) => /\.(html|xml)$/.test(name))
    .map((name) => read(name).toString())
    .join("");
  const links = [
    ...texts.matchAll(
      /(?:(?:href|src|srcset|action|url)="|w, )(?:https:\/\/example.org(?!\/engine|\/long))?(\/[^"# ]*)/g,
    ),
  ].map(([, link]) => decodeURIComponent(link));
  expect(links.length).toBeGreaterThan(100);
  expect([...new Set(links)].filter((link) => !existsSync(join(out, link.replace(/\/$/, "/index.html"))))).toEqual([]);
  expect(texts).not.toContain("Secret");
  expect([gunzipSync(read("index.html.gz")), brotliDecompressSync(read("index.html.br"))]).toEqual([
    read("index.html"),
    read("index.html"),
  ]);
  expect(read("_redirects").toString()).toContain("/old/ /2019/01/01/m/ 301\n");
  expect([read("old/index.html").toString(), read("rss.xml")]).toEqual([
    expect.stringContaining("url=/2019/01/01/m/"),
    read("feed.xml"),
  ]);

  await site.blog.publish({ "pages/about.md": null });
  await site.cli("export", out);
  expect(existsSync(join(out, "about"))).toBe(false);
  expect((await site.cli("export", site.blog.folder)).status).toBe(1);
});
