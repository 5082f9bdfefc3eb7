import { join } from "node:path";
import { expect, test } from "vitest";
import { tempFolder } from "../helpers/files.js";
import { AT_ONCE, fediverseServer, news, outboxOf, untilSent } from "../helpers/followers.js";
import { answering, otherSite } from "../helpers/other-site.js";
import { inkhook } from "../helpers/processes.js";
import { cloneOf, runningSite, serve } from "../helpers/site.js";

const ON = { "inkhook.toml": '[fediverse]\nhandle = "blog"' };
const LATER = ["--allow-private-fetch", "--announce-delay", "1h"];
const states = async (site) => (await outboxOf(site)).map(({ kind, entry, state }) => `${kind} ${entry} ${state}`);

async function followed(...flags) {
  const running = await runningSite({ ...ON, ...news("first") }, ...flags);
  const other = await fediverseServer();
  await other.account("a").follow(running.server);
  return { ...running, other };
}

test("only news is announced, once: no switch, rename, reindex, restart, old date or opt-out", async () => {
  const { site, server, blog } = await followed(...LATER);
  await blog.publish({ "inkhook.toml": "" });
  await blog.publish(news("while-off"));
  await blog.publish({ ...ON, ...news("with-switch") });
  blog.move("posts/first.md", "posts/renamed.md");
  await blog.publish(news("with-switch", undefined, "slug: x"));
  const said = await blog.publish({
    ...news("old", "x", "date: 2020-01-01"),
    ...news("quiet", "x", "announce: false"),
    "pages/p.md": "P",
  });
  expect(said).toContain("/old/ is dated over 7 days ago");
  await site.cli("reindex", "--full");
  await server.stop();
  await site.serve(...LATER);
  await blog.publish({
    ...news("draft", "x", "draft: true"),
    ...news("first", "Edited", "slug: y"),
    "posts/renamed.md": null,
  });
  expect(await states(site)).toEqual([]);

  expect(await blog.publish(news("draft"))).toMatch(
    /\/draft\/ will be sent to 1 follower at .* UTC; `inkhook outbox cancel 1` stops it/,
  );
  await site.cli("outbox", "cancel", "1");
  await blog.publish(news("draft", "Edited"));
  expect(await states(site)).toEqual(["new /draft/ cancelled"]);
  expect((await site.cli("outbox", "announce", "/old/")).stdout).toContain("inkhook outbox send 2");
});

test("in the delay, an edit is sent as edited, and a rollback or a deletion stops it; many are held", async () => {
  const { site, blog, other } = await followed(...LATER);
  await blog.publish(news("a"));
  expect((await site.cli("rollback")).stdout).toContain("/a/ will not be sent after all");
  await blog.publish({ ...news("a", "Mended"), ...news("b") });
  await blog.publish({ ...news("a", "Final"), "posts/b.md": null });
  const [waiting, ...rest] = await outboxOf(site);
  expect([waiting.entry, ...rest.map(({ state }) => state)]).toEqual(["/a/", "cancelled", "cancelled"]);
  await site.cli("outbox", "send", String(waiting.id));
  await untilSent(site);
  expect(other.received("Create").map(({ object }) => object.content)).toEqual([expect.stringContaining("Final")]);
  expect((await site.cli("outbox", "cancel", String(waiting.id))).stderr).toContain("has already been sent");

  expect(await blog.publish(Object.assign({}, ...[..."cdefg"].map((name) => news(name))))).toContain(
    "5 announcements are held",
  );
  expect((await site.cli("status")).stdout).toMatch(/1 follower\nOutbox +0 waiting, 5 held/);
  await site.cli("outbox", "send", "--held");
  await untilSent(site);
  expect(other.received("Create")).toHaveLength(6);
});

test("a scheduled entry is announced when it appears; an edit updates it; a deletion deletes it, and a rollback does not", async () => {
  const { site, server, blog, other } = await followed(...AT_ONCE);
  const date = `date: ${new Date(Date.now() + 4000).toISOString()}`;
  await blog.publish(news("a", "One", date));
  await expect.poll(() => other.received("Create")).toHaveLength(1);
  const [{ object }] = other.received("Create");
  await site.cli("rollback");
  expect((await server.get(object.id)).status).toBe(503);
  await blog.publish({ ...news("a", "Two", date), ...news("first", "Never announced") });
  await untilSent(site);
  expect(other.received("Update")).toMatchObject([
    { object: { id: object.id, updated: expect.any(String), content: expect.stringContaining("Two") } },
  ]);
  expect(other.received("Delete")).toEqual([]);

  await blog.publish({ "posts/a.md": null, "posts/first.md": null });
  await untilSent(site);
  expect(other.received("Delete")).toMatchObject([{ object: { id: object.id, type: "Tombstone" } }]);
  expect((await server.get(object.id)).status).toBe(410);
  await blog.git("revert", "--no-edit", "HEAD");
  await blog.publish();
  expect(await outboxOf(site)).toHaveLength(3);
});

test("a dead host delays no other, a failure is tried again, and a kill repeats only what was in flight", async () => {
  const { site, server, blog, other } = await followed(...AT_ONCE);
  const [silent, failing, gone] = [await fediverseServer(), await fediverseServer(), await fediverseServer()];
  for (const one of [silent, failing, gone]) await one.account("a").follow(server);
  Object.assign(silent.pages, { "/inbox": () => {} });
  Object.assign(failing.pages, { "/inbox": answering(503) });
  Object.assign(gone.pages, { "/inbox": answering(410) });
  await blog.publish(news("a"));
  await expect
    .poll(async () => (await site.cli("outbox")).stdout)
    .toMatch(/1 sent, 2 waiting, 1 failed.*Will retry at .*returned status 503/s);
  await server.killAll();

  for (const { pages } of [silent, failing]) pages["/inbox"] = answering(202);
  await site.serve(...AT_ONCE);
  await untilSent(site);
  expect([other, silent, gone].map(({ received }) => received("Create").length)).toEqual([1, 2, 1]);
  expect(await outboxOf(site)).toMatchObject([{ sent: 3, failed: 1 }]);
  expect((await site.cli("followers")).stderr).toContain("3 followers");
});

test("a replica sends nothing, and a restored site repeats nothing and then signs with the same key", async () => {
  const { site, server, blog, other } = await followed(...LATER);
  const keyOf = async (at) => JSON.parse((await at.get("/-/actor")).text).publicKey.publicKeyPem;
  const [folder, key] = [tempFolder(), await keyOf(server)];
  await blog.publish(news("waiting"));
  await site.cli("backup", join(folder, "b.tar.gz"));
  await blog.commit(news("since", "x", `date: ${new Date(Date.now() - 9000).toISOString()}`), {
    GIT_AUTHOR_DATE: new Date(Date.now() - 9000).toISOString(),
  });
  async function restored(name, ...flags) {
    const root = join(folder, name);
    await inkhook(["restore", join(folder, "b.tar.gz"), "--site", root]);
    const copy = {
      cli: (...args) => inkhook(["--site", root, ...args]),
      server: await serve(root, [...AT_ONCE, ...flags]),
    };
    await blog.git("push", join(root, "repo.git"), "HEAD");
    await (await cloneOf(join(root, "repo.git"))).publish(news(name));
    return copy;
  }

  const told = await restored("told", "--replica");
  expect(await states(told)).toEqual(["new /waiting/ held"]);
  const untold = await restored("untold", "--url", server.url);
  await untilSent(untold);
  expect(await states(untold)).toContain("new /untold/ held");
  await told.server.stop();
  await serve(join(folder, "told"), AT_ONCE);
  await expect.poll(() => states(told)).toContain("new /told/ held");
  expect(other.received("Create")).toEqual([]);

  const heir = await restored("heir");
  await untilSent(heir);
  expect(await states(heir)).toEqual(["new /since/ held", "new /waiting/ held", "new /heir/ sent"]);
  expect([other.received("Create").length, await keyOf(heir.server)]).toEqual([1, key]);
});

test("a push reports an opt-out during the delay, an unknown channel, and a new handle", async () => {
  const { site, blog } = await followed(...LATER);
  await blog.publish(news("a"));
  expect(await blog.publish(news("a", undefined, "announce: false"))).toContain("/a/ will not be sent after all");
  expect(await blog.publish(news("a"))).toContain("/a/ has not been announced");
  expect(await blog.publish(news("b", "x", "announce: [mastodon]"))).toContain('no channel "mastodon"');
  expect(await states(site)).toEqual(["new /a/ cancelled"]);
  expect(await blog.publish({ "inkhook.toml": '[fediverse]\nhandle = "me"' })).toContain("The account was @blog@");
});

test("a post keeps its tags apart, its cover's text, and the time at which it went out", async () => {
  const { blog, other } = await followed(...AT_ONCE);
  const [began, cover] = [Date.now(), "cover: https://example.org/a.png\ncover_alt: A cat"];
  await blog.publish(news("a", "x", `date: ${new Date().toISOString().slice(0, 10)}\ntags: [C, C#, C++]\n${cover}`));
  await expect.poll(() => other.received("Create")).toHaveLength(1);
  const [{ object }] = other.received("Create");
  expect(object.tag.map(({ name }) => name)).toEqual(["#C", "#CSharp", "#CPlusPlus"]);
  expect(object.attachment).toMatchObject([{ name: "A cat" }]);
  expect(Date.parse(object.published)).toBeGreaterThan(began);
});

test("the edit of a cancelled post sends no Webmention", async () => {
  const other = await otherSite({});
  const { site, blog } = await runningSite({ "inkhook.toml": "[replies]\nwebmention = true" }, ...LATER);
  await blog.publish(news("p", `[a](${other.url}/a)`));
  await site.cli("outbox", "cancel", "1");
  await blog.publish(news("p", `[b](${other.url}/a)`));
  expect(await states(site)).toEqual(["new /p/ cancelled"]);
});

test("linked pages get Webmentions, also when a link is taken out, and the hub is named and pinged", async () => {
  const other = await otherSite({ "/hub": answering(204), "/in": answering(202), "/plain": "<p>None" });
  for (const path of ["/a", "/b"]) other.pages[path] = '<link rel="webmention" href="/in?x=1">';
  const settings = `[replies]\nwebmention = true\n[feed]\nhub = "${other.url}/hub"`;
  const { site, server, blog } = await runningSite({ "inkhook.toml": settings }, ...AT_ONCE);
  const posted = (path, field) =>
    other.requests.filter(({ url }) => url === path).map(({ body }) => new URLSearchParams(body).get(field));

  const said = await blog.publish(
    news("p", `[a](${other.url}/a) [c](${other.url}/plain) [own](/archive/)`, "tags: [t]"),
  );
  expect(said).toContain("/p/ will be sent to 2 linked pages and the hub now");
  await untilSent(site);
  expect(posted("/in?x=1", "source")).toEqual([`${server.url}/p/`]);
  expect(posted("/hub", "hub.url")).toEqual(
    ["/feed.xml", "/atom.xml", "/feed.json", "/tags/t/feed.xml"].map((path) => server.url + path),
  );
  for (const feed of posted("/hub", "hub.url")) expect((await server.get(feed)).text).toContain(`${other.url}/hub"`);

  await blog.publish(news("p", `[b](${other.url}/b)`));
  await untilSent(site);
  expect(posted("/in?x=1", "target")).toEqual(["/a", "/b", "/a"].map((path) => other.url + path));
});

test("a rollback of something else does not cancel a deletion", async () => {
  const { site, blog, other } = await followed(...LATER);
  await blog.publish(news("a"));
  await site.cli("outbox", "send", "1");
  await untilSent(site);
  await blog.publish({ "posts/a.md": null });
  await blog.publish({ "pages/p.md": "P" });
  await site.cli("rollback");
  await blog.publish({ "pages/p.md": "Q" });
  const waiting = (await outboxOf(site)).filter(({ state }) => state === "waiting");
  expect(waiting).toMatchObject([{ kind: "delete" }]);
  await site.cli("outbox", "send", String(waiting[0].id));
  await untilSent(site);
  expect(other.received("Delete")).toHaveLength(1);
});
