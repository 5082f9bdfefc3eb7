import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readMention } from "../../src/replies/mentions/read-mention.js";
import { post } from "../helpers/files.js";
import { answering, otherSite } from "../helpers/other-site.js";
import { A, B, siteWithReplies, submit } from "../helpers/replies.js";

const TARGET = "https://blog.example/a/";
const AUTHOR = '<a class="p-author h-card" href="/me">Other</a>';
const entry = (inside) => `<html><title>Page</title><body><div class="h-entry">${inside}</div>`;
const replyTo = (url, html) =>
  entry(`${AUTHOR}<a class="u-in-reply-to" href="${url}"></a><div class="e-content">${html}</div>`);
const mention = (server, source, target) => submit(server, { action: "/-/webmention" }, { source, target });
const settled = (server, count) =>
  expect.poll(() => server.seen.stderr.match(/The Webmention from/g)?.length).toBe(count);

test.each([
  [
    replyTo(TARGET, '<b onclick=x>Hi</b><script>x</script><img onerror=x> <a href="/p">p</a>'),
    {
      kind: "reply",
      author: "Other",
      site: "https://other.example/me",
      html: '<b>Hi</b> <a href="https://other.example/p" rel="nofollow ugc">p</a>',
    },
  ],
  [
    entry(`${AUTHOR}<div class="u-like-of h-cite"><a class="u-url" href="${TARGET}">A</a></div>`),
    { kind: "like", text: "" },
  ],
  [entry(`<a class="u-repost-of" href="${TARGET}#x">A</a>`), { kind: "repost", author: "other.example" }],
  [replyTo("https://third.example/", `See <a href="${TARGET}">this</a>`), { kind: "mention", text: "See this" }],
  [`<title>A &amp; B</title><base href="https://blog.example/"><a href="a/">x</a>`, { kind: "mention", text: "A & B" }],
  [
    `<base href="/"><a href="//">x</a>${replyTo(TARGET, '<div><p>I <img alt="♥"> it</p></div>')}`,
    { kind: "reply", html: "<p>I ♥ it</p>" },
  ],
  [`<img src="${TARGET}">`, { kind: "mention" }],
  [`<p>${TARGET}</p><!-- <a href="${TARGET}"> --><a href="${TARGET}more/">x</a>`, null],
  ["", null],
])("page %# is read", (html, expected) => {
  const read = readMention({
    url: "https://other.example/x",
    type: "text/html",
    body: Buffer.from(html),
    targets: [TARGET],
  });
  expect(read).toEqual(expected && expect.objectContaining(expected));
});

test.each([
  ["text/plain", Buffer.from(`See ${TARGET}.`), ""],
  ["application/json", Buffer.from(JSON.stringify({ url: TARGET }).replaceAll("/", "\\/")), ""],
  ["text/html; charset=gbk", iconv.encode(replyTo(TARGET, "春天"), "gbk"), "春天"],
  ["text/html", iconv.encode(`<meta charset=koi8-r>${replyTo(TARGET, "Весна")}`, "koi8-r"), "Весна"],
])("a source of %s is read", (type, body, text) => {
  expect(readMention({ url: "https://other.example/x", type, body, targets: [TARGET] })).toMatchObject({ text });
});

test("a mention of an old address is verified, moderated, updated and removed", async () => {
  const { server, blog, list, cli, page } = await siteWithReplies({}, "--allow-private-fetch");
  const endpoint = `${server.url}/-/webmention`;
  expect((await server.get(A)).headers.get("link")).toBe(`<${endpoint}>; rel="webmention"`);
  expect(await page()).toContain(`<link rel="webmention" href="${endpoint}">`);
  await blog.publish({ "posts/2020-01-02-a.md": post("title: A\npermalink: /new/") });
  const other = await otherSite({ "/r": answering(302, { Location: "/x" }), "/x": replyTo(server.url + A, "First") });
  let count = 0;
  async function send(target = A, source = "/r") {
    expect((await mention(server, other.url + source, server.url + target)).status).toBe(202);
    await settled(server, ++count);
  }

  await send();
  expect(await list()).toMatchObject([
    { state: "pending", kind: "reply", entry: "/new/", author: "Other", text: "First" },
  ]);
  await cli("replies", "approve", "1");
  await send("/new/");
  expect(await page("/new/")).toContain("First");

  other.pages["/x"] = replyTo(server.url + A, "Second");
  await send();
  expect(await list()).toMatchObject([{ id: 2, state: "pending", text: "Second" }]);
  await expect.poll(() => page("/new/")).not.toMatch(/First|Second/);

  await cli("replies", "approve", "2");
  await send(A, "/x#comment");
  expect(await list()).toHaveLength(1);
  other.pages["/x"] = answering(503);
  await send();
  expect(await page("/new/")).toContain("Second");
  other.pages["/x"] = answering(410);
  await send();
  expect(await list()).toEqual([]);
  await expect.poll(() => page("/new/")).not.toContain("Second");
});

test("blocking one person on a bridge leaves the others", async () => {
  const { server, list, cli } = await siteWithReplies({}, "--allow-private-fetch");
  const by = (name) => replyTo(server.url + A, name).replace("/me", `https://social.example/${name}`);
  const bridge = await otherSite({ "/a": by("a"), "/b": by("b") });
  for (const path of ["/a", "/b"]) await mention(server, bridge.url + path, server.url + A);
  await settled(server, 2);
  await cli("replies", "block", "1");
  expect(await list()).toMatchObject([{ text: "b" }]);
});

test("a bad request is refused at once, and a private source is never fetched", async () => {
  const files = { "posts/2020-01-03-b.md": post("title: B\ndraft: true") };
  const { server, list } = await siteWithReplies(files);
  const other = await otherSite({ "/": replyTo(server.url + A, "x") });
  for (const [source, target] of [
    ["", server.url + A],
    ["file:///a", server.url + A],
    [server.url + A, `${server.url + A}#x`],
    [other.url, other.url + A],
    [other.url, server.url + B],
    [other.url, `${server.url}/archive/`],
  ])
    expect((await mention(server, source, target)).status, `${source} ${target}`).toBe(400);

  for (const source of [other.url, other.url.replace("127.0.0.1", "localhost")])
    await mention(server, source, server.url + A);
  await settled(server, 2);
  expect(server.seen.stderr).toContain("--allow-private-fetch");
  expect([other.requests, await list()]).toEqual([[], []]);
});

test("an accepted mention outlives a kill, and a silent host delays no other", async () => {
  const { site, server, list } = await siteWithReplies({}, "--allow-private-fetch", "--url", "https://blog.example");
  const html = replyTo(`https://blog.example${A}`, "Hi");
  const [slow, quick] = [await otherSite({ "/": () => {} }), await otherSite({ "/": html })];
  for (const { url } of [slow, quick]) await mention(server, url, `https://blog.example${A}`);
  await settled(server, 1);
  expect(slow.requests).toHaveLength(1);
  await server.killAll();
  slow.pages["/"] = html;
  await settled(await site.serve("--allow-private-fetch"), 1);
  expect(await list()).toHaveLength(2);
});
