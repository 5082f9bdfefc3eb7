import { expect, test } from "vitest";
import { createMatcher } from "../../src/content/host-rules/pattern.js";
import { post, prose } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { statusOfRaw } from "../helpers/odd-requests.js";

const PAGES = {
  "pages/about.md": post("title: About", "About me."),
  "pages/now.md": post("title: Now", "What I do now."),
  "posts/2020-01-02-tea.md": post("title: Tea", prose("tea")),
};
const TEA = "/2020/01/02/tea/";

/** Asks twice, so that the second answer can come from the cache. */
async function expectAnswers({ http }, expected) {
  for (const _time of ["first", "cached"]) {
    const found = {};
    for (const path of Object.keys(expected)) {
      const { status, headers } = await http.get(path);
      found[path] = headers.location ? `${status} ${headers.location}` : status;
    }
    expect(found).toEqual(expected);
  }
}

test("rules redirect with splats, placeholders, queries and statuses, and the first match wins", async () => {
  const site = await serveFiles({
    ...PAGES,
    "public/_redirects": `# Moved in 2020
      /me /about/   # a comment
      /a /now/ 302
      /b /now/#top 303
      /c https://example.net/c 307
      /d /now 308
      /blog/first /about/
      /blog/* /2020/01/02/:splat
      /blog/tea /now/
      /p/:year/:name.html https://example.net/:year?name=:name
      /store id=:id kind=book https://example.net/books/:id
      /store?page=about /about/
      /caf%C3%A9 /now/
      /wiki/Special:Search /search
      /@:user https://example.net/:user
      /post-:id.html https://example.net/:id
      /raw/* https://example.net/:splat
      /own /now/?own=1
      /to-b /b?x=1
      /to-own /own#end
      /chain /a`,
  });
  expect(site.report).not.toContain("warning");
  await expectAnswers(site, {
    "/me": "301 /about/",
    "/me/?x=1": "301 /about/?x=1",
    "/ME": 404,
    "/a": "302 /now/",
    "/b": "303 /now/#top",
    "/c": "307 https://example.net/c",
    "/d": "308 /now/",
    "/blog/first": "301 /about/",
    "/blog/tea": `301 ${TEA}`,
    "/p/2020/a%20%26b.html": "301 https://example.net/2020?name=a%20%26b",
    "/p/2020/a/b.html": 404,
    "/store?kind=book&id=7&utm_source=x": "301 https://example.net/books/7",
    "/store?id=7": 404,
    "/store?page=about": "301 /about/",
    "/caf%C3%A9": "301 /now/",
    "/wiki/Special:Search": "301 /search",
    "/wiki/Special:Other": 404,
    "/@ann": "301 https://example.net/ann",
    "/post-7.html": "301 https://example.net/7",
    "/raw/a%2Fb%20c/%E9": "301 https://example.net/a/b%20c/%25E9",
    "/b?x=1": "303 /now/?x=1#top",
    "/own?x=1": "301 /now/?own=1",
    "/to-b": "303 /now/?x=1#top",
    "/to-own": "301 /now/?own=1#end",
    "/chain": "302 /now/",
    "/_redirects": 404,
  });
});

test("a page wins over a rule unless the rule is forced, and a forced query leaves the page alone", async () => {
  const site = await serveFiles({
    ...PAGES,
    "static/_redirects": `/about ${TEA}\n/now/ /about/ 302!\n/ p=:name /:name/ 301!\n/2020/* https://example.net/:splat 301!`,
  });
  expect(site.report).toContain("static/_redirects:1: warning: the rule for /about is not used while pages/about.md");
  expect(site.report).toContain("static/_redirects:2: warning: the rule for /now/ hides pages/now.md");
  await expectAnswers(site, {
    "/about/": 200,
    "/about": "301 /about/",
    "/now/": "302 /about/",
    "/": 200,
    "/?p=about": "301 /about/",
    "/?p=nothing": 200,
    "/?other=1": 200,
    [TEA]: "301 https://example.net/01/02/tea/",
  });
});

test("200 shows another path's content, and 404 and 410 show an error page", async () => {
  const site = await serveFiles({
    ...PAGES,
    "public/app/index.html": "<p>The app</p>",
    "public/closed.html": "<p>Closed</p>",
    "public/_redirects": `/app/* /app/index.html 200\n/me /about 200\n/rss.rdf /feed.xml 200\n/void /nothing 200
      /shop/* /closed.html 404\n/left /now/ 410\n/bare 410\n/any/* /:splat 200`,
  });
  const seen = async (path) => site.bytes(path).then(({ status, body }) => `${status} ${body}`);
  expect(await seen("/app/x/y")).toBe("200 <p>The app</p>");
  expect(await seen("/me")).toBe(await seen("/about/"));
  expect(await seen("/rss.rdf")).toBe(await seen("/feed.xml"));
  expect(await seen("/shop/x")).toBe("404 <p>Closed</p>");
  expect(await seen("/left")).toMatch(/^410 .*What I do now/s);
  await expectAnswers(site, { "/void": 404, "/bare": 410, "/shop/x": 404, "/any/now/": 200, "/any/-/feeds/": 404 });
  const before = site.counts().cacheBytes;
  await site.text("/app/junk");
  expect(site.counts().cacheBytes).toBe(before);
});

test.each([
  ["/* /index.html 200!", 200],
  ["/* /404.html 404!", 404],
  ["/* / 301!", "301 /"],
  ["/* https://example.org/:splat 301!", 404],
  [
    "https://old.netlify.app/* https://example.org/:splat 301!\nhttp://example.org/* https://example.org/:splat 301!",
    404,
  ],
  ["/2020/* /missing/:splat 301!\n/feed.xml /index.xml 301!\n/about /about/ 301!\n/*.xml /about/ 301!", 404],
])("the leftover rule %j breaks no address", async (rules, ofMissing) => {
  const site = await serveFiles(PAGES, { url: "https://example.org" });
  await site.change({ "posts/2020-01-02-tea.md": post("title: Tea\nslug: chai", prose("tea")), "pages/now.md": null });
  await site.change({ "public/_redirects": rules });
  expect(await site.text("/about/")).toContain("About me.");
  expect(await site.text("/feed.xml")).toContain("<rss");
  await expectAnswers(site, {
    "/2020/01/02/chai/": 200,
    [TEA]: "301 /2020/01/02/chai/",
    "/index.xml": "301 /feed.xml",
    "/now/": 410,
    "/-/nothing": 404,
    "/nothing": ofMissing,
  });
});

test("a rule that names a deleted entry, or its folder, redirects it", async () => {
  const site = await serveFiles(PAGES);
  const rules = "/now /about/\n/2020/* https://example.net/:splat";
  await site.change({ "pages/now.md": null, "posts/2020-01-02-tea.md": null, "public/_redirects": rules });
  await expectAnswers(site, { "/now/": "301 /about/", [TEA]: "301 https://example.net/01/02/tea/" });
});

test("a loop is reported and ignored, also between pages and through [redirects]", async () => {
  const site = await serveFiles({
    ...PAGES,
    "inkhook.toml": '[redirects]\n"/y" = "/x"',
    "public/_redirects":
      "/about/ /now/ 301!\n/now/ /about/ 301!\n/in /now/\n/grow/* /grow/:splat/:splat\n/x /y\n/to-x /x",
  });
  expect(site.report.match(/\d+(?=: warning: .* is part of a loop)/g)).toEqual(["1", "2", "4", "5"]);
  await expectAnswers(site, { "/about/": 200, "/now/": 200, "/in": "301 /now/", "/grow/a": 404, "/x": 404 });
});

test("a capture cannot choose the host, leave its folder or add a header", async () => {
  const site = await serveFiles({
    "public/_redirects":
      "/old/* /:splat\n/out/* https://example.net/docs/:splat\n/go to=:to /:to\n/host/* https://example.net:splat",
  });
  expect(site.report).toContain(
    "_redirects:4: warning: the rule for /host/* is skipped, because its target https://example.net:splat lets",
  );
  await expectAnswers(site, {
    "/old//evil.example": "301 /evil.example",
    "/old/%2F%2Fevil.example": "301 /evil.example",
    "/old/%5Cevil.example": "301 /evil.example",
    "/old/a%3Fb%23c": "301 /a%3Fb%23c",
    "/old/a%0D%0AX-Evil:%201": 404,
    "/old/%09/evil.example": 404,
    "/go?to=//evil.example": "301 /evil.example",
    "/go?to=https://evil.example": "301 /https:/evil.example",
    "/out/..%2Fsecret": 404,
    "/host/.evil.example": 404,
  });
  expect(await statusOfRaw(site.url, "GET /out/../x HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")).toBe(404);
});

test("a wildcard in [redirects] works, before the file's rules, and under a sub-path", async () => {
  const site = await serveFiles({
    ...PAGES,
    "inkhook.toml":
      'url = "https://example.org/blog"\n[redirects]\n"/old/*" = "/:splat"\n"/old/x" = "/now/"\n"/*/*" = "/"',
    "public/_redirects": "/old/* /\nhttps://example.org/blog/own https://example.org/blog/about",
  });
  expect(site.report).toContain(
    "inkhook.toml:5: warning: the rule for /*/* is skipped, because its source has more than one *",
  );
  await expectAnswers(site, {
    "/blog/old/about": "301 /blog/about/",
    "/blog/old/x": "301 /blog/now/",
    "/blog/own": "301 /blog/about/",
  });
});

test.each([
  ["/api/* https://example.net/:splat 200", "does not proxy"],
  ["/ /de/ 302 Language=de", "cannot test Language"],
  ["/admin/* 200! Role=admin", "cannot test Role"],
  ["https://old.example/* /:splat", "another host"],
  ["/paste/* /", "own addresses"],
  ["/a /-/admin 200", "own addresses"],
  ["/admin/* 200! Country=de Role=admin", "these pages are public"],
  ["/v:id /notes/:id", "must begin a segment"],
  ["/*-:id /c", "two wildcards"],
  ["/a /b 418", "status 418"],
  ["/a", "no target"],
  ["/my page /b", "is not a status"],
  ["a /b", "is not a path"],
  ["/a example.net/b", "is not a path or a URL"],
  ["/a /b/:splat", "add * there"],
  ["/a/* /b/*", "write :splat"],
  ["/:a-:b /c", "two wildcards"],
  [`/${"a".repeat(2000)} /b`, "over 2000 characters"],
])("a rule that cannot be followed gets a warning (%#)", async (rule, cause) => {
  const { errors, warnings, settings } = await read({ "public/_redirects": `\uFEFF# Rules\r\n${rule}\r\n` });
  expect([errors, warnings]).toEqual([[], [expect.stringMatching(/^public\/_redirects:2: /)]]);
  expect(warnings[0]).toContain(cause);
  expect(settings.redirectRules?.filter((line) => line.from) ?? []).toEqual([]);
});

test("a push names each skipped rule, and the rules in netlify.toml once", async () => {
  const { report } = await serveFiles({
    "public/_redirects": ["a", "b"]
      .map((name) => `/p${name} https://example.net/ 200\n/r${name} 200! Role=x\nhttps://${name}.example/* /`)
      .join("\n"),
    "public/_headers": ["a", "b"]
      .map((name) => `/${name}\n Basic-Auth: a:b\nhttps://${name}.example/\n X: 1`)
      .join("\n"),
    "netlify.toml": '[build]\n[[redirects]]\nfrom = "/a"\n[[headers]]\nfor = "/*"',
  });
  expect(report.match(/is skipped/g)).toHaveLength(10);
  expect(report.match(/netlify\.toml:.*/g)).toEqual([expect.stringMatching(/:2: warning: .* are not read/)]);
  expect((await read({ "netlify.toml": "[build]\n# [[redirects]]" })).warnings).toEqual([]);
});

const BLOG = {
  ...PAGES,
  "inkhook.toml": 'taxonomies = ["places"]\n[sections.notes]\n[redirects]\n"/set" = "/now/"',
  "notes/one.md": post("title: One\ndate: 2020-01-01\ntags: [tea]\nplaces: [rome]"),
  "pages/draft.md": post("title: Draft\ndraft: true"),
  "public/a.txt": "Text",
};

test.each([
  ["/about /nope 301!", "is not used, because the blog has nothing at /nope"],
  ["/k /nope 200", "is not used, because the blog has nothing at /nope"],
  ["/typo /abuot/", "leads to /abuot/, where the blog has nothing"],
  ["/old/* /draft/", "leads to /draft/, where"],
  ["/notes/* /archive/ 301!", "hides entries, such as notes/one.md"],
  ["/about 410!", "hides pages/about.md"],
  ["/notes/* /nope/:splat 301!", undefined],
  ["/empty/* /archive/ 301!", undefined],
  ["/a /b\n/b /style.css\n/c /404.html 404", undefined],
])("%j is reported as: %s", async (rules, message) => {
  const { warnings } = await read({ ...BLOG, "public/_redirects": rules });
  expect(warnings).toEqual(message ? [expect.stringContaining(message)] : []);
});

test("a rule is reported as unused exactly where the server ignores it", async () => {
  const paths =
    `/ /a.txt /set /archive/ /search/ /feed.xml /atom.xml /feed.json /sitemap.xml /notes/ /notes/feed.xml /notes/page/9/
    /tags/ /series/ /authors/ /places/ /places/rome/ /places/oslo/ /tags/tea/ /tags/tea/feed.xml /tags/old/ /1999/ /rss.xml /draft/`.split(
      /\s+/,
    );
  const rules = paths.map((path) => `${path} https://example.net/`).join("\n");
  const site = await serveFiles({ ...BLOG, "public/_redirects": rules });
  const ignored = [];
  for (const path of paths)
    if ((await site.http.get(path)).headers.location !== "https://example.net/") ignored.push(path);
  const { warnings } = await read({ ...BLOG, "public/_redirects": rules });
  expect(warnings.map((line) => /for (\S+) is not used/.exec(line)?.[1])).toEqual(ignored);
});

test("settings that are checked alone get no warning of a missing target", async () => {
  expect((await read({ "inkhook.toml": '[redirects]\n"/old/*" = "/about/"' })).warnings).toEqual([]);
});

test("a forced wildcard is checked against the entries that a push does not touch", async () => {
  const site = await serveFiles({ ...BLOG, "public/_redirects": "/notes/* /to/ 301!" });
  expect(await site.change({ "pages/to.md": post("title: To") })).toContain("hides entries, such as notes/one.md");
});

test("limits, a second file and a misplaced one are warnings, and a blog without rules stores none", async () => {
  const many = Array.from({ length: 502 }, (_, at) => `/${at}/* https://example.net/`).join("\n");
  const { errors, warnings, settings } = await read({
    "public/_redirects": many,
    "static/_redirects": "/a /b",
    _headers: "/*\n  X-A: 1",
  });
  expect([errors, settings.redirectRules.length, "headerRules" in settings]).toEqual([[], 500, false]);
  expect(warnings.sort()).toEqual([
    expect.stringMatching(/^_headers:1: .* move it to public\/_headers/),
    expect.stringMatching(/^public\/_redirects:501: the rules from here on are skipped/),
    expect.stringMatching(/^static\/_redirects:1: this file is not read/),
  ]);
  const unreadable = await read({ "public/_redirects": Buffer.alloc(64), "public/_headers": "#".repeat(2 ** 20 + 1) });
  expect([unreadable.errors, unreadable.warnings.length, "redirectRules" in unreadable.settings]).toEqual([
    [],
    2,
    false,
  ]);
});

test("another engine's file is read wherever that engine serves it from", async () => {
  const { settings } = await read({
    "_config.yml": "include: [_redirects]",
    "_posts/2020-01-02-a.md": post("title: A"),
    _redirects: "/a /",
  });
  expect(settings.redirectRules).toEqual([{ from: "/a", to: "/", status: 301 }]);
});

test("a link to a redirected address is not broken, for as long as its rule is there", async () => {
  const site = await serveFiles({
    ...PAGES,
    "pages/links.md": post("title: Links", "[a](/old/x)\n[b](/nothing)\n[c](now)\n[d](/left)"),
    "public/_redirects": "/old/* /about/\n/links/* /about/\n/left / 410\n/* p=:id /:id\n/* /index.html 200",
  });
  const broken = (report) => report.match(/(?<=the link to )\S+(?= is broken)/g);
  expect(broken(site.report)).toEqual(["/nothing", "/left"]);
  expect(await site.text("/links/")).toContain('<a href="/now/">c</a>');
  expect(broken(await site.change({ "public/_redirects": null }))).toContain("/old/x");
  await expectAnswers(site, { "/old/x": 404 });
});

test("a pattern divides a path in one way, with or without its last slash", () => {
  const captures = (from, path) => createMatcher([{ from }])(path).map((match) => Object.fromEntries(match.captures));
  expect(captures("/a/*", "/a")).toEqual([{ splat: "" }]);
  expect(captures("/a/*", "/ab")).toEqual([]);
  expect(captures("/:x/*/:y.png", "/1/2/3/4.png")).toEqual([{ x: "1", splat: "2/3", y: "4" }]);
  expect(captures("/a.b/:x", "/a.b/c/")).toEqual([{ x: "c" }]);
  expect(captures("/a.b/:x", "/aXb/c")).toEqual([]);
  expect(captures("/*", `/${"a".repeat(2048)}`)).toEqual([]);
});
