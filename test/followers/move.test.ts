import supertest from "supertest";
import { expect, test } from "vitest";
import { AT_ONCE, fediverseServer, isSignedBy, news, untilSent } from "../helpers/followers.js";
import { runningSite } from "../helpers/site.js";

test("a new domain moves each server's followers once, and old posts keep their ids", async () => {
  const other = await fediverseServer();
  const settings = (top, handle) => ({
    "inkhook.toml": `${top}\n[fediverse]\nhandle = "${handle}"`,
  });
  const { site, server, blog } = await runningSite(settings("", "blog"), ...AT_ONCE);
  const json = async (host, path) => JSON.parse((await supertest(server.url).get(path).set("Host", host)).text);
  const oldHost = new URL(server.url).host;
  const [oldActor, newActor] = [`${server.url}/-/actor`, "https://new.example/-/actor"];
  const [a, b] = [other.account("a"), other.account("b")];
  for (const one of [a, b]) await one.follow(server);
  await blog.publish(news("tea"));
  await expect.poll(() => other.received("Create")).toHaveLength(1);
  const post = other.received("Create")[0].object.id;

  const moved = `url = "https://new.example"\nold_urls = ["${server.url}"]`;
  expect(await blog.publish(settings(moved, "me"))).toContain("on 1 fediverse server will be moved to @me@new.example");
  await expect.poll(() => other.received("Move")).toHaveLength(1);
  const [move] = other.received("Move");
  const old = await json(oldHost, "/-/actor");
  expect(old).toMatchObject({ id: oldActor, preferredUsername: "blog", movedTo: newActor });
  expect(move).toMatchObject({ actor: oldActor, object: oldActor, target: newActor });
  expect(move.request.headers.signature).toContain(old.publicKey.id);
  expect(isSignedBy(move.request, old.publicKey.publicKeyPem)).toBe(true);
  expect((await json(oldHost, `/.well-known/webfinger?resource=acct:blog@${oldHost}`)).links[0].href).toBe(oldActor);
  expect(await json("new.example", "/-/actor")).toMatchObject({ id: newActor, alsoKnownAs: [oldActor] });
  expect(await json(oldHost, new URL(post).pathname)).toMatchObject({ id: post, attributedTo: oldActor });

  // Both leave the old actor, and only one has followed the new one.
  await a.send(server, { type: "Follow", object: newActor });
  for (const one of [a, b])
    await one.send(server, { type: "Undo", object: { id: `${one.id}/Follow`, type: "Follow", object: oldActor } });
  expect((await json("new.example", "/-/followers")).totalItems).toBe(1);
  await b.send(server, { type: "Like", object: post });
  expect(JSON.parse((await site.cli("replies", "list", "--json")).stdout)).toMatchObject([{ kind: "like" }]);

  await blog.publish(news("tea", "Edited"));
  await untilSent(site);
  expect(other.received("Update").at(-1)).toMatchObject({ actor: oldActor, object: { id: post } });
  await blog.publish({ "posts/tea.md": null });
  await expect.poll(() => other.received("Delete").map(({ actor }) => actor)).toEqual([oldActor, newActor]);
  expect([other.received("Move").length, other.received("Create").length]).toEqual([1, 1]);
});
