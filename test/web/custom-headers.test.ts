import { join } from "node:path";
import { expect, test } from "vitest";
import { filesIn } from "../helpers/exports.js";
import { post, tempFolder } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { runningSite } from "../helpers/site.js";

const PAGES = { "pages/about.md": post("title: About"), "public/files/a.bin": "bytes", "public/files/b": "{}" };

test("headers apply to pages, feeds and files, from the cache too, and matching rules add up", async () => {
  const site = await serveFiles({
    ...PAGES,
    "inkhook.toml": "[replies]\nwebmention = true",
    "public/_headers": `# Everywhere
/*
  X-Site: a
  referrer-policy: same-origin
/about
  X-Site: b
  Link: </a.css>; rel=preload
  ! Content-Security-Policy
/files/:name
  ! X-Site
  X-Name: is :name
  Cache-Control: max-age=600
/files/b
  Content-Type: application/json`,
  });
  expect(site.report).not.toContain("warning");
  const headersAt = async (path) => (await site.bytes(path)).headers;
  for (const _time of ["first", "cached"]) {
    for (const path of ["/", "/feed.xml", "/robots.txt", "/nothing", "/rss.xml"])
      expect(await headersAt(path), path).toMatchObject({ "x-site": "a", "referrer-policy": "same-origin" });
    const about = await headersAt("/about/");
    expect([about["x-site"], about["content-security-policy"]]).toEqual(["a, b", undefined]);
    expect(about.link).toMatch(/rel="webmention", <\/a.css>; rel=preload$/);
  }
  const file = await headersAt("/files/a.bin");
  expect([file["x-site"], file["x-name"], file["cache-control"], file["cdn-cache-control"]]).toEqual([
    undefined,
    "is a.bin",
    "max-age=600",
    undefined,
  ]);
  expect((await headersAt("/files/b"))["content-type"]).toBe("application/json");
  await site.http.get("/files/a.bin").set("If-None-Match", file.etag).expect(304).expect("X-Name", "is a.bin");
  expect(await headersAt("/files/x%0D%0Ay")).toMatchObject({
    "x-name": "is x%0D%0Ay",
    "cache-control": "public, max-age=0, s-maxage=60",
  });
  await site.http.get("/_headers").expect(404);

  const paste = await site.http
    .post("/paste")
    .auth("", await site.key())
    .type("text")
    .send("A paste");
  for (const path of [
    new URL(paste.text.trim()).pathname,
    "/paste",
    "/-/admin",
    "/-/health",
    "/-/webmention",
    "/-/git/info/refs",
  ])
    expect((await headersAt(path))["x-site"], path).toBeUndefined();
  await site.change({ "public/_headers": null });
  expect((await headersAt("/about/"))["x-site"]).toBeUndefined();
});

test("of a header that takes one value, the most specific rule wins, and then the last", async () => {
  const site = await serveFiles({
    ...PAGES,
    "public/_headers": `/files/*\n Cache-Control: public\n Cache-Control: max-age=9\n X-Frame-Options: SAMEORIGIN
      /*\n Cache-Control: max-age=1\n X-Frame-Options: SAMEORIGIN\n/*\n X-Frame-Options: DENY
      /files/b\n Cache-Control: no-store`,
  });
  const at = async (path) =>
    site.bytes(path).then(({ headers }) => [headers["cache-control"], headers["x-frame-options"]]);
  expect(await at("/about/")).toEqual(["max-age=1", "DENY"]);
  expect(await at("/files/a.bin")).toEqual(["public, max-age=9", "SAMEORIGIN"]);
  expect(await at("/files/b")).toEqual(["no-store", "SAMEORIGIN"]);
});

test.each([
  ["  Content-Length: 5", "how a response is sent"],
  ["  transfer-encoding: chunked", "how a response is sent"],
  ["  Content-Encoding: gzip", "how a response is sent"],
  ["  X-Accel-Redirect: /x", "would replace the response"],
  ["  Set-Cookie: a=1", "pastes and the admin pages"],
  ["  Service-Worker-Allowed: /", "pastes and the admin pages"],
  ["  Basic-Auth: me:secret", "are public"],
  ["  X-A: “b”", "not printable ASCII"],
  ["  X-A:", "has no value"],
  ["  script-src 'self';", "neither a path nor a header"],
  ["about\n  X-A: 1", "neither a path nor a header"],
  ["/*/*.css\n  X-A: 1", "more than one *"],
  ["/a X-A: 1", "has a space"],
])("%j gets a warning and sets nothing", async (line, cause) => {
  const { errors, warnings, settings } = await read({ "public/_headers": `/*\n${line}` });
  expect([errors, warnings]).toEqual([[], [expect.stringMatching(/^public\/_headers:2: /)]]);
  expect(warnings[0]).toContain(cause);
  expect(warnings[0]).not.toContain("secret");
  expect(settings.headerRules?.flatMap(({ headers }) => headers) ?? []).toEqual([]);
});

test("a local preview keeps reloading, whatever the policy and the caching", async () => {
  const headers = "/*\n  X-A: 1\n  Cache-Control: max-age=600\n  Content-Security-Policy: default-src 'self'";
  const site = await serveFiles({ ...PAGES, "public/_headers": headers }, { isLocalPreview: true });
  const found = (await site.http.get("/about/")).headers;
  expect(found).toMatchObject({
    "x-a": "1",
    "cache-control": "public, max-age=0, s-maxage=60",
    "content-security-policy-report-only": "default-src 'self'",
  });
  expect(found["content-security-policy"]).toBeUndefined();
});

test("a branch preview has its own rules and stays private, and an export has the rules for static hosts", async () => {
  const { site, server, blog } = await runningSite({ ...PAGES, "pages/hidden.md": post("title: Hidden") });
  await blog.publish({
    "inkhook.toml": '[redirects]\n"/wild/*" = "/:splat"\n"/exact" = "/about/"',
    "pages/about.md": post("title: About\nslug: me"),
    "public/_redirects": `/a /about/ 302\n/me/ /\n/hidden/ /me/ 301!\n/ p=:id /:id/ 301!\n/files/* /me/\n/show /me 200
      /feed.xml https://example.net/feed.xml 302!
      /api/* https://example.net/:splat 200\n/* /index.html 404!`,
    "public/_headers":
      "/files/*\n  X-A: 1\n  ! X-B\n  Content-Length: 1\n  Basic-Auth: a:b\nhttps://x.pages.dev/*\n  X-Robots-Tag: none",
  });
  expect((await server.get("/files/a.bin")).headers.get("x-robots-tag")).toBeNull();

  const folder = join(tempFolder(), "out");
  const { stderr } = await site.cli("export", folder, "--url", "https://example.org/blog");
  const files = filesIn(folder);
  const lines = files._redirects.trimEnd().split("\n");
  expect(lines.slice(-9)).toEqual([
    "/blog/a /blog/me/ 302",
    "/blog/hidden/ /blog/me/ 301",
    "/blog/show /blog/me/ 200",
    "/blog/feed.xml https://example.net/feed.xml 302",
    "/blog/wild/* /blog/:splat 301",
    "/blog/ p=:id /blog/:id/ 301!",
    "/blog/files/* /blog/me/ 301",
    "/blog/api/* https://example.net/:splat 200",
    "/blog/* /blog/index.html 404",
  ]);
  expect(lines).toEqual(expect.arrayContaining(["/blog/about/ /blog/me/ 301", "/blog/exact /blog/me/ 301"]));
  expect(files._headers).toBe(
    "/blog/files/*\n  X-A: 1\n  ! X-B\n  Basic-Auth: a:b\nhttps://x.pages.dev/*\n  X-Robots-Tag: none\n",
  );
  expect(Object.keys(files).filter((name) => /\*|^hidden/.test(name))).toEqual([]);
  expect(stderr).toContain("The rule for /files/* also matches 2 files");

  const report = await blog.publish(
    {
      "public/_redirects": "/b/* /:splat 307\n/ p=:id /:id/ 301!",
      "public/_headers": `/*\n  X-A: 2\n  X-Robots-Tag: all\n  ! Referrer-Policy\n  Cache-Control: public\n  CDN-Cache-Control: max-age=9
        Strict-Transport-Security: max-age=9\n  Content-Security-Policy: img-src *; report-uri https://example.net/`,
    },
    "origin",
    "HEAD:refs/heads/next",
  );
  const [base] = /\/-\/preview\/\w+/.exec(report);
  const headers = Object.fromEntries((await server.get(`${base}/me/`)).headers);
  expect(headers).toMatchObject({
    "x-a": "2",
    "x-robots-tag": "noindex, nofollow",
    "referrer-policy": "no-referrer",
    "cache-control": "private, no-cache",
    "content-security-policy": "img-src *",
  });
  expect([headers["cdn-cache-control"], headers["strict-transport-security"]]).toEqual([undefined, undefined]);
  for (const path of ["/b/me", "/?p=me"])
    expect((await server.get(base + path)).headers.get("location")).toBe(`${base}/me/`);
  expect((await server.get("/b/me")).status).toBe(404);
});

test("an export keeps a hidden page that a rewrite shows, and an exact rule behind a condition for its address", async () => {
  const { site } = await runningSite({
    ...PAGES,
    "pages/one.md": post("title: One\npermalink: /notes/one/"),
    "public/_redirects": `/notes/* /n/:splat 301!\n/n/* /notes/:splat 200\n/about/ /about-me/ 301!\n/about-me/ /about 200
      /q id=1 /archive/\n/q /\n/l/* / 302 Language=de\n/l/x /`,
  });
  const folder = join(tempFolder(), "out");
  await site.cli("export", folder, "--url", "https://example.org");
  const files = filesIn(folder);
  expect([files["about/index.html"], files["notes/one/index.html"]]).toEqual([
    expect.stringContaining("<title>About"),
    expect.stringContaining("<title>One"),
  ]);
  expect(files._redirects.trimEnd().split("\n").slice(-10)).toEqual([
    "/notes/one/ /n/one/ 301!",
    "/about/ /about-me/ 301!",
    "/about/ /about-me/ 301",
    "/about-me/ /about/ 200",
    "/notes/* /n/:splat 301",
    "/n/* /notes/:splat 200",
    "/q id=1 /archive/ 301",
    "/q / 301",
    "/l/* / 302 Language=de",
    "/l/x / 301",
  ]);
});
