import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { idsAt, statusesAt } from "../helpers/engines/served.js";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { inkhook } from "../helpers/processes.js";

const POSTS = [
  ["rake", "Rake & hoe", "2021-03-04", "/p/17/Über-rakes.html"],
  ["week-2", "Weekly", "2021-02-08", "/p/12/"],
  ["week-1", "Weekly", "2021-02-01", "/p/11/"],
  ["first", "First", "2020-01-01", "/p/1/"],
];
const BLOG = {
  "inkhook.toml": 'url = "https://example.org"',
  ...Object.fromEntries(
    POSTS.map(([name, title, date]) => [
      `posts/${name}.md`,
      post(`title: ${title}\ndate: ${date}\ntags: [wood]`, prose(name)),
    ]),
  ),
};

const article = ([name, title, date, path]) =>
  `<h1><a href="${path}">${title.replace("&", "&amp;")}</a></h1><time datetime="${date}"></time><p>${prose(name)}</p>`;
const page = (title, body) =>
  `<!doctype html><title>${title} | Shed</title><link rel="stylesheet" href="/old.css"><a href="/topics/wood/">Wood</a>${body}`;

/** A site of no known engine, whose feed has room for three posts. */
const oldSite = (idOf) => ({
  "index.html": page("Home", `${POSTS.map(article).join("")}<a href="/short/">Short</a><link href="/syndicate.rss">`),
  "topics/wood/index.html": page("Wood", POSTS.map(article).join("")),
  "short/index.html": '<meta http-equiv="refresh" content="0; url=https://example.org/p/1/">',
  "old.css": "",
  ...Object.fromEntries(
    POSTS.map((item) => [item[3].replace(/\/$/, "/index.html").slice(1), page(item[1], article(item))]),
  ),
  "syndicate.rss": `<rss version="2.0"><channel><title>Shed</title>${POSTS.slice(0, 3)
    .map(
      ([name, , date, path]) =>
        `<item><link>https://example.org${encodeURI(path)}</link><guid>${idOf(name, path)}</guid><pubDate>${new Date(date).toUTCString()}</pubDate></item>`,
    )
    .join("")}</channel></rss>`,
});
const OPAQUE = (name) => `old-${name}`;
const BY_ADDRESS = (_, path) => `http://example.org${encodeURI(path)}`;

async function served(files) {
  const server = createServer((request, response) => {
    const name = decodeURI(request.url).replace(/\/$/, "/index.html").slice(1);
    const type = name.endsWith(".html") ? "text/html" : name.endsWith(".rss") ? "application/rss+xml" : "text/css";
    response.writeHead(name in files ? 200 : 404, { "Content-Type": type }).end(files[name]);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const asFolder = (files) => writeFiles(tempFolder(), files);

test.each([
  ["a folder", asFolder, OPAQUE, 3],
  ["a URL", served, OPAQUE, 3],
  ["a folder, whose ids are its addresses", asFolder, BY_ADDRESS, 4],
])(
  "adopt gives entries the addresses and ids of an old site in %s, and check --against then passes",
  async (_, offer, idOf, inFeed) => {
    const [old, blog] = [await offer(oldSite(idOf)), asFolder(BLOG)];
    const before = await inkhook(["check", blog, "--against", old]);
    expect(before).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/lost +\/p\/12\/.*lost +\/syndicate.rss.*newly public +\/2020\/01\/01\/first\//s),
    });

    expect((await inkhook(["adopt", old, blog])).stdout).toContain("Matched 4 entries");
    const written = readFileSync(join(blog, "inkhook-addresses.toml"), "utf8");
    expect((await inkhook(["adopt", old, blog])).status).toBe(0);
    expect([readdirSync(blog).sort(), readFileSync(join(blog, "inkhook-addresses.toml"), "utf8")]).toEqual([
      ["inkhook-addresses.toml", "inkhook.toml", "posts"],
      written,
    ]);
    const after = await inkhook(["check", blog, "--against", old]);
    expect(after.status, after.output).toBe(0);

    const site = await serveFiles({ ...BLOG, "inkhook-addresses.toml": written });
    const paths = [
      ...POSTS.map((item) => item[3]),
      "/short/",
      "/topics/wood/",
      "/syndicate.rss",
      "/inkhook-addresses.toml",
    ];
    expect(Object.values(await statusesAt(site, paths))).toEqual([200, 200, 200, 200, 301, 301, 301, 404]);
    expect(await site.text("/p/12/")).toContain("week-2 line");
    expect(await idsAt(site, "/feed.xml")).toEqual(POSTS.slice(0, inFeed).map(([name, , , path]) => idOf(name, path)));
  },
);

test("check --against tells of a changed id and of a post that was private, each alone", async () => {
  const item = "<item><link>https://example.org/a/</link><guid>old</guid></item>";
  const old = asFolder({
    "a/index.html": page("A", ""),
    "feed.xml": `<rss version="2.0"><channel><title>A</title>${item}</channel></rss>`,
  });
  const check = async (files) => {
    const { status, stdout } = await inkhook(["check", asFolder(files), "--against", old, "--json"]);
    return [
      status,
      Object.entries(JSON.parse(stdout).against).flatMap(([kind, found]) => (found.length > 0 ? kind : [])),
    ];
  };
  const kept = { "posts/a.md": post("permalink: /a/\nguid: old") };
  expect(await check(kept)).toEqual([0, []]);
  expect(await check({ ...kept, "static/notes.txt": "Private" })).toEqual([0, ["newFiles"]]);
  expect(await check({ "posts/a.md": post("permalink: /a/") })).toEqual([1, ["changedIds"]]);
  expect(await check({ ...kept, "pages/diary.md": "Private" })).toEqual([1, ["newlyPublic"]]);
});

test("adopt names what it cannot tell apart or find, and guesses neither", async () => {
  const twin = page("Twin", article(["twin", "Twin", "2021-01-01", "/"]));
  const old = asFolder({ ...oldSite(OPAQUE), "one/index.html": twin, "two/index.html": twin });
  const blog = asFolder({
    ...BLOG,
    "posts/twin.md": post("title: Twin\ndate: 2021-01-01", prose("twin")),
    "posts/new.md": post("title: First\ndate: 2022-01-01", prose("other")),
  });
  const { stdout } = await inkhook(["adopt", old, blog]);
  expect(stdout).toMatch(/in doubt +posts\/twin.md may be \/one\/ or \/two\/\nnot matched +posts\/new.md/);
  expect(readFileSync(join(blog, "inkhook-addresses.toml"), "utf8")).not.toMatch(/twin|new\.md/);
});

test("adopt makes public what only the engine's code could tell, if the old site has it", async () => {
  const files = {
    ".eleventy.js": "",
    "posts/posts.11tydata.js": "module.exports = { permalink: (data) => require('./ids').of(data) };",
    "posts/first.md": BLOG["posts/first.md"],
    "posts/secret.md": post("title: Secret"),
  };
  const blog = asFolder(files);
  await inkhook(["adopt", asFolder(oldSite(OPAQUE)), blog]);
  const { entries } = JSON.parse((await inkhook(["check", blog, "--json"])).stdout);
  expect(entries.map(({ url, draft }) => [url, draft])).toEqual([
    ["/p/1/", false],
    ["/posts/secret/", true],
  ]);
});

test("an old site that is not there, or not built, is refused in words", async () => {
  const blog = asFolder(BLOG);
  for (const [old, words] of [
    ["/no/such/folder", "there is no folder"],
    [blog, "is not a built site"],
    [`${await served({})}/`, "answers 404"],
  ])
    expect(await inkhook(["check", blog, "--against", old])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
});
