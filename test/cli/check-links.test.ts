import { join } from "node:path";
import { expect, test } from "vitest";
import { outboundLinks } from "../../src/ops/links/outbound.js";
import { readBlog } from "../../src/ops/read-blog.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { answering, otherSite } from "../helpers/other-site.js";
import { inkhook } from "../helpers/processes.js";

test("each use of a link has its own line, and code, comments and the site's own links are left out", async () => {
  const body = [
    "`https://a.test/x` is code, and [this](https://a.test/x/y) is longer.",
    "[One](https://a.test/x) and [two](https://a.test/x#part).",
    "```",
    "https://a.test/x",
    "```",
    "<!-- https://a.test/x -->",
    "",
    "See https://a.test/x. Or [that][ref], or www.b.test/page, too.",
    '<a href="https://a.test/?a=1&amp;b=2">HTML</a> ![Picture](//a.test/café_(1).png)',
    "[https://a.test/x](https://archive.test/2020/https://a.test/x) [own](https://me.test/new/)",
    "[Spaces](<https://a.test/a b>) [mail](mailto:me@a.test)",
    "",
    "[ref]: https://a.test/ref",
  ].join("\n");
  const folder = writeFiles(tempFolder(), {
    "inkhook.toml": 'url = "https://me.test"',
    "pages/a.md": post("title: A\nimage: https://a.test/cover.png", body),
  });
  const blog = await readBlog(folder, () => {});
  const links = await outboundLinks(blog.plan, blog.externalUrlsOf, () => true);
  expect(links.sort((a, b) => a.line - b.line).map(({ line, url }) => `${line} ${url}`)).toEqual([
    "3 https://a.test/cover.png",
    "5 https://a.test/x/y",
    "6 https://a.test/x",
    "6 https://a.test/x",
    "12 https://a.test/x",
    expect.stringMatching(/^12 https?:\/\/www.b.test\/page$/),
    "13 https://a.test/?a=1&b=2",
    "13 https://a.test/caf%C3%A9_(1).png",
    "14 https://archive.test/2020/https://a.test/x",
    "15 https://a.test/a%20b",
    "17 https://a.test/ref",
  ]);
});

test("check --links reports dead and uncertain links of public entries, and fetches private addresses only if told to", async () => {
  const [one, two] = [await otherSite(), await otherSite({ "/no": answering(403) })];
  const folder = writeFiles(tempFolder(), {
    "inkhook.toml": "",
    "pages/a.md": post("title: A", `[a](${one.url}/dead#one)\n\n[b](${two.url}/no)`),
    "pages/b.md": post("title: B", `Text.\n[a](${one.url}/dead#two)`),
    "drafts/c.md": post("title: C", `[a](${one.url}/draft)`),
    "posts/2999-01-01-d.md": post("title: D", `[a](${one.url}/scheduled)`),
  });
  const env = { XDG_CACHE_HOME: tempFolder() };
  const check = (...args) => inkhook(["check", "--links", ...args], { env });

  const refused = await check(folder);
  expect(refused.stdout).toContain(
    `pages/a.md:6: warning: the link to ${two.url}/no was not checked (127.0.0.1 is a private`,
  );
  expect([...one.requests, ...two.requests]).toEqual([]);

  const { status, stdout, stderr } = await check("--allow-private-fetch", folder);
  expect([status, ...stdout.match(/.*(?:warning:|outbound).*/g)]).toEqual([
    0,
    `pages/a.md:4: warning: the link to ${one.url}/dead#one is gone (the server answers 404 Not Found); fix it, or link to an archived copy`,
    `pages/a.md:6: warning: could not tell whether the link to ${two.url}/no works (the server answers 403 Forbidden); try it in a browser`,
    expect.stringMatching(/^pages\/b.md:5: warning: .* is gone/),
    "2 outbound links: 0 working, 1 gone, 1 uncertain",
  ]);
  expect(stderr).toContain(`rm -r ${join(env.XDG_CACHE_HOME, "inkhook", "links")}`);

  const json = JSON.parse((await check(join(folder, "pages/b.md"), "--allow-private-fetch", "--json")).stdout);
  expect(json.problems).toEqual([
    { file: "b.md", line: 5, severity: "warning", message: expect.stringContaining("is gone") },
  ]);
  expect(json.links).toEqual({ alive: 0, gone: 1, unknown: 0, private: 0, cached: 1 });
  expect(one.requests.map(({ method, url }) => `${method} ${url}`)).toEqual(["HEAD /dead", "GET /dead"]);
});
