import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isBlocked } from "../../src/replies/blocks.js";
import { post, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { inkhook } from "../helpers/processes.js";
import { A, B, formsIn, REPLIES_ON, siteWithReplies, submit, TWO_POSTS } from "../helpers/replies.js";
import { serve } from "../helpers/site.js";

const from = (address) => ({ "X-Forwarded-For": address });

test("while off, there is no route and no byte in a page", async () => {
  const site = await serveFiles(TWO_POSTS);
  expect(await site.text(A)).not.toMatch(/comment|replies|webmention/i);
  for (const path of ["/-/comment", "/-/webmention", "/-/admin", "/-/replies/replies.css"])
    await site.http.get(path).expect(404);
});

test("a comment waits, shows on both workers once approved, is answered, and is erased", async () => {
  const { site, server, blog, comment, list, cli, page } = await siteWithReplies({}, "--workers", "2");
  const everywhere = (path) =>
    Promise.all([1, 2, 3, 4].map(async () => (await server.get(path, { headers: { Connection: "close" } })).text));
  const hits = async (key) =>
    Number(
      /^\S*cache_hits\S* (\d+)/m.exec((await server.get("/-/metrics", { headers: { Authorization: key } })).text)[1],
    );

  const fields = { text: "*Unmistakable* words", site: "example.org/me" };
  const sent = await comment(fields);
  expect(sent.status).toBe(303);
  expect(await page(sent.headers.get("location"))).toContain("will appear once it is approved");
  await comment(fields);
  expect(await list()).toMatchObject([{ id: 1, state: "pending", kind: "comment", entry: A, author: "Reader" }]);
  expect((await blog.publish()).trim()).toMatch(/1 reply is waiting: \S+\/-\/admin\/replies\s*\nTo /);
  expect((await everywhere(A)).join()).not.toContain("Unmistakable");

  await everywhere(B);
  const key = await site.key("m", "metrics");
  await cli("replies", "approve", "1");
  const before = await hits(key);
  await everywhere(B);
  expect((await hits(key)) - before).toBe(4);
  for (const html of await everywhere(A))
    expect(html).toMatch(/href="https:\/\/example.org\/me" rel="nofollow ugc".*<em>Unmistakable<\/em>/s);

  const answerPage = /href="([^"]*parent=1)"/.exec(await page())[1].replace("&amp;", "&");
  await comment({ text: "Later" });
  await comment({ text: "Second" }, answerPage);
  await cli("replies", "approve", "2");
  await cli("replies", "answer", "3", "Mine");
  expect(await page()).toMatch(/Unmistakable.*depth-1.*Second.*depth-2 by-owner.*Owner.*Author.*Mine.*depth-0.*Later/s);

  await cli("replies", "delete", "1");
  for (const html of await everywhere(A)) expect(html).toMatch(/^(?!.*Unmistakable).*depth-0.*Second/s);
  for (const name of readdirSync(site.root).filter((file) => file.includes(".db")))
    expect(readFileSync(join(site.root, name), "latin1"), name).not.toContain("Unmistakable");
  expect(await site.cli("replies", "approve", "1")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no reply 1"),
  });
});

test("a refused comment comes back with its reason and its text, and can be sent again", async () => {
  const { server, blog, formAt, list } = await siteWithReplies();
  const [form, text] = [await formAt(A), "\n</textarea> & 春天\n"];
  let returned = form;
  for (const [fields, status, reason] of [
    [{ name: " " }, 400, "enter a name"],
    [{ site: "javascript:alert(1)" }, 400, "Enter a valid URL"],
    [{ text: "春".repeat(10_001) }, 413, "too long"],
    [{ signature: (await formAt(B)).fields.signature }, 400, "out of date"],
    [{ subject: "Cheap" }, 400, "stay empty"],
  ]) {
    const typed = { name: "R", text, ...fields };
    const answer = await submit(server, form, typed);
    expect([answer.status, answer.headers.get("cache-control")]).toEqual([status, "no-store"]);
    expect(answer.text).toContain(reason);
    [returned] = formsIn(answer.text);
    expect(returned.fields).toMatchObject({ name: typed.name, text: typed.text });
  }
  expect((await submit(server, form, { name: "R", text: "x".repeat(300_000) })).status).toBe(413);
  expect(await list()).toEqual([]);
  expect((await submit(server, returned)).status).toBe(303);

  await blog.publish({ "posts/2020-01-02-a.md": post("title: A\ncomments: false") });
  expect(await formAt(A)).toBeUndefined();
  expect(await submit(server, form, { name: "R", text: "Kept" })).toMatchObject({
    status: 403,
    text: expect.stringMatching(/closed.*Kept/s),
  });
  await blog.publish({ "posts/2020-01-02-a.md": post("title: Secret\ndraft: true") });
  expect((await submit(server, form, { name: "R", text: "x" })).text).not.toContain("Secret");
});

test("one address is limited, and can be blocked, as can a word", async () => {
  const { comment, list, cli } = await siteWithReplies({}, "--trust-proxy");
  const statuses = [];
  for (let at = 0; at < 11; at += 1) statuses.push((await comment({ text: `${at}` }, A, from("192.0.2.1"))).status);
  expect(statuses).toEqual([...Array(10).fill(303), 429]);
  await comment({ text: "One" }, A, from("2001:db8::1"));
  await comment({ text: "Two" }, A, from("2001:db8::2"));

  await cli("replies", "block", "11");
  expect(await list()).toHaveLength(10);
  expect((await comment({ text: "Three" }, A, from("2001:db8::3"))).status).toBe(403);
  await cli("replies", "block", "X.example");
  expect((await comment({ text: "See www.x.example." }, A, from("192.0.2.2"))).status).toBe(403);
  expect((await comment({ text: "See box.example" }, A, from("192.0.2.2"))).status).toBe(303);
  expect(await cli("replies", "blocks")).toMatch(
    /^1 {2}the network of \w+, who wrote “.+” on [\d-]{10}\n2 {2}x\.example\n$/,
  );
  await cli("replies", "unblock", "1");
  expect((await comment({ text: "Three" }, A, from("2001:db8::3"))).status).toBe(303);
});

test.each([
  ["network", "Nice tea", false],
  ["бот", "Отличная работа", false],
  ["бот", "Это бот.", true],
  ["微信", "加微信abc", true],
  ["pills", "PILLS-online", true],
  ["x.example", "a-x.example", false],
])("blocking %s stops %j: %s", (value, text, expected) => {
  expect(isBlocked([{ kind: "text", value }], { sender: "network:1", text })).toBe(expected);
});

test("a flood from many addresses stops at the queue's length", async () => {
  const { server, formAt, list, cli } = await siteWithReplies({}, "--trust-proxy", "--rate-limit", "off");
  const form = await formAt(A);
  const send = (at) => submit(server, form, { name: "R", text: `Text ${at}` }, from(`192.0.2.${at % 200}`));
  for (let at = 0; at < 500; at += 20) await Promise.all(Array.from({ length: 20 }, (_, more) => send(at + more)));
  expect(await send(500)).toMatchObject({ status: 429, text: expect.stringContaining("Text 500") });
  expect(await list()).toHaveLength(500);
  await cli("replies", "delete", "--pending");
  expect((await send(500)).status).toBe(303);
});

test("replies follow their entry through a kill, a rename, a rollback, a deletion, a backup and an export", async () => {
  const { site, server, blog, comment, cli, list } = await siteWithReplies();
  await comment({ text: "Lasting" });
  await server.killAll();
  await cli("replies", "approve", "1");
  const again = await site.serve();
  const shows = async (path, at = again) => (await at.get(path)).text.includes("Lasting");

  blog.move("posts/2020-01-02-a.md", "posts/2020-01-02-z.md");
  await blog.publish();
  expect(await shows("/2020/01/02/z/")).toBe(true);
  await cli("rollback");
  expect(await shows(A)).toBe(true);
  await blog.git("rm", "posts/2020-01-02-z.md");
  await blog.publish();
  expect(await list()).toMatchObject([{ text: "Lasting", entry_title: null }]);
  await blog.git("revert", "--no-edit", "HEAD");
  await blog.publish();
  expect(await shows("/2020/01/02/z/")).toBe(true);

  const folder = tempFolder();
  await cli("export", join(folder, "out"));
  const exported = readFileSync(join(folder, "out/2020/01/02/z/index.html"), "utf8");
  expect(exported).toMatch(/^(?!.*(?:<form|\/-\/comment|webmention)).*Lasting/s);
  expect(readFileSync(join(folder, "out", /"(\S*replies\S*css)"/.exec(exported)[1]), "utf8")).toContain(".reply");
  await cli("backup", join(folder, "b.tar.gz"));
  await inkhook(["restore", join(folder, "b.tar.gz"), "--site", join(folder, "restored")]);
  expect(await shows("/2020/01/02/z/", await serve(join(folder, "restored")))).toBe(true);
});

test("under a sub-path and in another language, the form works; a broken template for replies is caught", async () => {
  const site = await serveFiles(
    { ...TWO_POSTS, "inkhook.toml": `language = "de"\n${REPLIES_ON}` },
    { url: "https://example.org/blog" },
  );
  const [{ action, fields }] = formsIn(await site.text(`/blog${A}`));
  expect(action).toBe("/blog/-/comment");
  const { headers } = await site.http
    .post(action)
    .field({ ...fields, name: "R", text: "Multipart" })
    .expect(303);
  expect(await site.text(headers.location)).toContain("Danke.");
  expect(await site.change({ "views/post.njk": "{{ entry.html }}" })).toContain("this shows no replies");
  await site.change({ "views/post.njk": null });
  const broken = "{% for reply in replies.likes %}{{ nothing() }}{% endfor %}";
  expect(await site.change({ "views/partials/replies.njk": broken })).toContain("views/partials/replies.njk:1");
});
