import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { AT_ONCE, fediverseServer, isSignedBy, news, PUBLIC, untilSent } from "../helpers/followers.js";
import { serveFiles } from "../helpers/in-process.js";
import { answering } from "../helpers/other-site.js";
import { phonePhoto, picture } from "../helpers/pictures.js";
import { A, siteWithReplies, TWO_POSTS } from "../helpers/replies.js";

const ON = { "inkhook.toml": 'title = "Tea"\n[fediverse]\nhandle = "blog"' };
const ACTIVITIES = {
  headers: {
    Accept: 'application/activity+json, application/ld+json; profile="https://www.w3.org/ns/activitystreams"',
  },
};

async function federated(...flags) {
  const running = await siteWithReplies(ON, ...AT_ONCE, ...flags);
  const json = async (path) => JSON.parse((await running.server.get(path, ACTIVITIES)).text);
  return { ...running, json, other: await fediverseServer() };
}

test("while off, there is no route and no byte in a page or a feed", async () => {
  const site = await serveFiles(TWO_POSTS);
  expect((await site.text(A)) + (await site.text("/feed.xml"))).not.toMatch(/activity|subscribe|newsletter|"hub"/i);
  for (const path of ["/.well-known/webfinger", "/-/actor", "/-/subscribe", "/-/unsubscribe"])
    await site.http.get(path).expect(404);
});

test("the blog is found by its handle, and a post by its address, under an id that outlives a rename", async () => {
  const { server, blog, json, page } = await federated();
  const account = `acct:blog@${new URL(server.url).host}`;
  const { subject, links } = await json(`/.well-known/webfinger?resource=${account.toUpperCase()}`);
  expect(subject).toBe(account);
  expect((await server.get("/.well-known/webfinger?resource=acct:blog@other.example")).status).toBe(404);
  const actor = await json(links[0].href);
  expect(actor).toMatchObject({ preferredUsername: "blog", name: "Tea" });
  expect((await server.get(actor.icon.url)).headers.get("content-type")).toBe("image/png");
  expect((await json((await json(actor.outbox)).first)).orderedItems).toHaveLength(2);

  const html = await page();
  const note = await json(A);
  expect(note).toMatchObject({
    type: "Note",
    url: server.url + A,
    attributedTo: actor.id,
    to: [PUBLIC],
    cc: [actor.followers],
  });
  expect(html).toContain(`type="application/activity+json" href="${note.id}"`);
  expect(await page()).toBe(html);
  blog.move("posts/2020-01-02-a.md", "posts/2020-01-02-z.md");
  await blog.publish(news("secret", "x", "draft: true"));
  expect(await json(note.id)).toMatchObject({ id: note.id, url: `${server.url}/2020/01/02/z/` });
  expect((await server.get("/secret/", ACTIVITIES)).status).toBe(404);
});

test("followers are accepted, get one signed copy for each server, and can leave or be blocked", async () => {
  const { site, server, blog, json, other, cli } = await federated("--workers", "2");
  const [a, b] = [other.account("a"), other.account("b")];
  expect([await a.follow(server), await a.follow(server)]).toEqual([202, 202]);
  expect(await b.send(server, { type: "Follow", object: `${server.url}/-/actor` }, { isRfc: true })).toBe(202);
  await blog.publish(news("n", "Hello <b>there</b>", "tags: [green tea]"));
  await untilSent(site);
  expect(other.received("Accept")[0]).toMatchObject({
    object: { id: `${a.id}/Follow` },
    request: { url: "/users/a/inbox" },
  });
  expect(other.received("Create")).toMatchObject([
    { request: { url: "/inbox" }, object: { tag: [{ name: "#greentea" }] } },
  ]);
  const { publicKeyPem } = (await json("/-/actor")).publicKey;
  expect(other.requests.filter((request) => !isSignedBy(request, publicKeyPem))).toEqual([]);

  await a.send(server, { type: "Undo", object: `${b.id}/Follow` });
  expect((await json("/-/followers")).totalItems).toBe(2);
  await a.send(server, { type: "Undo", object: `${a.id}/Follow` });
  expect((await json("/-/followers")).totalItems).toBe(1);
  await cli("followers", "block", "127.0.0.1");
  expect([(await json("/-/followers")).totalItems, await a.follow(server)]).toEqual([0, 403]);
  expect((await server.get("/-/outbox", { headers: { Signature: `keyId="${a.id}#main-key"` } })).status).toBe(403);
});

test("a request is refused unless its signature, digest and date hold, and the key is the actor's", async () => {
  const { server, json, other } = await federated();
  const [a, b] = [other.account("a"), other.account("b")];
  const follow = { type: "Follow", object: `${server.url}/-/actor` };
  const stale = other.account("c");
  const rotated = other.account("c");
  const statuses = [
    (await server.get("/-/inbox", { method: "POST", body: JSON.stringify({ ...follow, actor: a.id }) })).status,
    await a.send(server, follow, { swap: (body) => body.replace("Follow", "Fellow") }),
    await a.send(server, follow, { date: new Date(Date.now() - 2 * 3600_000) }),
    await a.send(server, follow, { date: new Date(Date.now() - 2 * 3600_000), isRfc: true }),
    await a.send(server, follow, { covers: "(request-target) host date" }),
    await a.send(server, follow, { covers: "(request-target) host digest" }),
    await a.send(server, { ...follow, actor: b.id }),
    await stale.follow(server),
  ];
  expect([new Set(statuses), (await json("/-/followers")).totalItems]).toEqual([new Set([401]), 0]);
  expect([await rotated.follow(server), await other.account("c").follow(server)]).toEqual([202, 202]);
});

test("likes, boosts and public replies are moderated, and follow their authors' changes", async () => {
  const { server, json, other, list, cli, page } = await federated();
  const [a, b, { id }] = [other.account("a"), other.account("b"), await json(A)];
  const note = (number, more) => ({
    id: `${a.id}/${number}`,
    type: "Note",
    attributedTo: a.id,
    inReplyTo: id,
    to: [PUBLIC],
    content: "<p>Hi<img src=x></p>",
    ...more,
  });
  await a.send(server, { type: "Like", object: id });
  await a.send(server, { type: "Announce", object: id, to: [PUBLIC] });
  await b.send(server, { type: "Announce", object: id, to: [`${b.id}/followers`] });
  await a.send(server, { type: "Create", object: note(1) });
  await a.send(server, { type: "Create", object: note(2, { to: [`${server.url}/-/actor`], content: "Private" }) });
  await b.send(server, { type: "Create", object: note(3) });
  await b.send(server, { type: "Create", object: note(4, { attributedTo: b.id, inReplyTo: `${a.id}/1` }) });
  expect(await list()).toMatchObject([
    { kind: "like" },
    { kind: "repost" },
    { kind: "reply", state: "pending", html: expect.stringMatching(/^<p>Hi <a href="[^"]+\/x"/) },
    { parent: 3 },
  ]);
  await cli("replies", "approve", "1", "2", "3");
  expect(await page()).toMatch(/Liked by.*@a@127.*Shared by.*Hi/s);

  await b.send(server, { type: "Delete", object: `${a.id}/1` });
  await b.send(server, { type: "Update", object: note(1, { attributedTo: b.id, content: "Forged" }) });
  await a.send(server, { type: "Undo", object: `${a.id}/Like` });
  expect(await page()).toMatch(/^(?!.*Liked by).*Hi/s);
  await a.send(server, { type: "Update", object: note(1, { content: "Changed" }) });
  expect(await page()).not.toMatch(/Hi<|Changed/);
  expect(await list()).toContainEqual(expect.objectContaining({ text: "Changed", state: "pending" }));
  await a.send(server, { type: "Delete", object: { id: `${a.id}/1`, type: "Tombstone" } });
  const deleted = other.account("b");
  other.pages["/users/b"] = answering(410);
  await deleted.send(server, { type: "Delete", object: b.id });
  expect(await list()).toMatchObject([{ kind: "repost" }]);
});

test("an edit and a deletion reach every server that reacted, also for a post that was never announced", async () => {
  const { site, server, blog, json, other } = await federated();
  const [liker, booster, replier] = [await fediverseServer(), await fediverseServer(), await fediverseServer()];
  const { id } = await json(A);
  await other.account("a").follow(server);
  await liker.account("a").send(server, { type: "Like", object: id });
  await booster.account("a").send(server, { type: "Announce", object: id, to: [PUBLIC] });
  const author = replier.account("a");
  await author.send(server, { type: "Create", object: { id: `${author.id}/1`, inReplyTo: id, content: "Private" } });

  await blog.publish({ "posts/2020-01-02-a.md": post("title: A", "Edited.") });
  await untilSent(site);
  await blog.publish({ "posts/2020-01-02-a.md": null });
  await untilSent(site);
  const counts = ({ received }) => [received("Update").length, received("Delete").length];
  expect([liker, booster, replier, other].map(counts)).toEqual([...Array(3).fill([1, 1]), [0, 0]]);
});

test("followers get one Update for a changed profile, and none for another change", async () => {
  const { server, blog, other } = await federated();
  await other.account("a").follow(server);
  await blog.publish({ "pages/about.md": "About" });
  await blog.publish({ "inkhook.toml": ON["inkhook.toml"].replace("Tea", "Coffee") });
  await expect
    .poll(() => other.received("Update"))
    .toMatchObject([{ object: { preferredUsername: "blog", name: "Coffee" } }]);
});

test("a quote is approved, and the approval ends with the post", async () => {
  const { server, blog, json, other } = await federated();
  const note = await json(A);
  expect(note.interactionPolicy.canQuote.automaticApproval).toEqual([PUBLIC]);
  const a = other.account("a");
  const request = (id) =>
    a.send(server, { type: "QuoteRequest", object: note.id, instrument: { id, attributedTo: a.id } });
  await request("https://elsewhere.example/1");
  await request(`${a.id}/1`);
  await expect.poll(() => other.received("Accept")).toMatchObject([{ object: { instrument: `${a.id}/1` } }]);
  const [{ result }] = other.received("Accept");
  expect(await json(result)).toMatchObject({
    id: result,
    type: "QuoteAuthorization",
    attributedTo: note.attributedTo,
    interactingObject: `${a.id}/1`,
    interactionTarget: note.id,
  });
  expect((await server.get(result.replace("/quotes/", "/quotes/e"))).status).toBe(404);
  await blog.publish({ "posts/2020-01-02-a.md": null });
  await expect.poll(async () => (await server.get(result)).status).toBe(410);
});

test("a note's photos are attached, at most four, in formats that Mastodon takes", async () => {
  const { blog, json } = await federated();
  const small = await picture(200, 100).png().toBuffer();
  await blog.publish({
    ...news("n", "Look.\n\n![Sea](a.jpg) ![](b.avif) ![](icon.png) ![](c.png) ![](d.png) ![](e.png)"),
    "posts/a.jpg": await phonePhoto(),
    "posts/b.avif": await picture(200, 100).avif().toBuffer(),
    "posts/icon.png": await picture(16, 16).png().toBuffer(),
    ...Object.fromEntries(
      [..."cde"].map((name, at) => [`posts/${name}.png`, Buffer.concat([small, Buffer.alloc(at)])]),
    ),
  });
  const { attachment, content } = await json("/n/");
  expect(content).toMatch(/^(?!.*<img).*Look\./s);
  expect(attachment).toMatchObject([{ name: "Sea" }, {}, {}, {}]);
  const served = await Promise.all(attachment.map(async ({ url }) => (await fetch(url)).headers.get("content-type")));
  expect(served).toEqual(["image/jpeg", "image/jpeg", "image/png", "image/png"]);
  expect(attachment.map(({ mediaType }) => mediaType)).toEqual(served);
});

test("repeated Follows leave one row, even while their Accept cannot be delivered", async () => {
  const { site, server, other } = await federated();
  const a = other.account("a");
  other.pages["/users/a/inbox"] = answering(503);
  for (let at = 0; at < 20; at += 1)
    await a.send(server, { id: `${a.id}/${at}`, type: "Follow", object: `${server.url}/-/actor` });
  const db = new Database(join(site.root, "app.db"), { readonly: true });
  expect(["deliveries", "followers"].map((table) => db.prepare(`SELECT count(*) FROM ${table}`).pluck().get())).toEqual(
    [1, 1],
  );
  db.close();
});

test("a post that is quoted before it is announced is corrected and deleted on that server", async () => {
  const { server, blog, cli } = await siteWithReplies(ON, "--allow-private-fetch", "--announce-delay", "1h");
  const other = await fediverseServer();
  const quoter = other.account("a");
  const open = async (kind) => JSON.parse(await cli("outbox", "--json")).find((one) => one.kind === kind);
  await blog.publish(news("n", "Frist."));
  const note = JSON.parse((await server.get((await open("new")).entry, ACTIVITIES)).text);
  await quoter.send(server, { type: "Create", object: { id: `${quoter.id}/1`, _misskey_quote: note.id } });

  await blog.publish(news("n", "First."));
  await cli("outbox", "send", String((await open("edit")).id));
  await expect
    .poll(() => other.received("Update"))
    .toMatchObject([{ object: { content: expect.stringContaining("First."), updated: expect.any(String) } }]);

  await blog.publish(news("n", "First.", "draft: true"));
  await cli("outbox", "send", String((await open("delete")).id));
  await expect.poll(() => other.received("Delete")).toMatchObject([{ object: { id: note.id } }]);
  expect((await server.get(note.id, ACTIVITIES)).status).toBe(410);
});
