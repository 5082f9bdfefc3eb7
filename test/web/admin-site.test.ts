import { expect, test } from "vitest";
import { adminSite, browserAt } from "../helpers/admin.js";
import { post } from "../helpers/files.js";
import { REPLIES_ON, TWO_POSTS } from "../helpers/replies.js";
import { makeSite, serve, withPassword } from "../helpers/site.js";

const SITE = "/-/admin/site";
const page = (name) => ({ [`posts/${name}.md`]: post(`title: ${name}\npermalink: /${name}/`) });

test("the Site page shows the status, who pushed and the previews, and rolls back once", async () => {
  const site = await makeSite();
  const { blog } = site;
  const server = await serve(site.root, ["--workers", "2", "--smtp", "smtp://127.0.0.1:1"]);
  const key = await site.key("laptop", "push,admin");
  await blog.publish(page("first"));
  await blog.publish({ "inkhook.toml": `${REPLIES_ON}[newsletter]\nfrom = "blog@example.org"`, ...TWO_POSTS });
  await blog.publish(page("third"), withPassword(`${server.url}/-/git`, key), "HEAD");
  const browser = browserAt(server.url);
  await browser.signIn(key);
  // Only the primary has the outbox's options, but the workers must know that it can send.
  expect((await browser.open("/-/admin/followers")).text).toMatch(/^Followers By email: 0 \. Outbox/);
  expect((await server.get("/-/subscribe")).text).toContain('name="email"');
  const early = await (await browser.open(SITE)).follow("Roll back to this");
  await blog.publish({ ...page("fourth"), "posts/2999-01-01-later.md": post("title: Later") });
  await blog.publish(page("idea"), "origin", "HEAD:refs/heads/idea");

  const status = await browser.open(SITE);
  expect(status.text).toMatch(/Entries 5 posts, 0 drafts Scheduled Later at 2999-.*pushed by Author.*pushed by laptop/);
  expect((await status.follow("idea")).html).toContain("/idea/");
  const preview = await blog.git("rev-parse", "HEAD");
  expect((await browser.send(early.form("rollback"), { commit: preview })).status).toBe(404);

  const question = await browser.send(early.form("rollback"));
  expect(question).toMatchObject({ status: 409, text: expect.stringMatching(/published again.*changes 3 files/) });
  expect((await server.get("/third/")).status).toBe(200);
  const taps = await Promise.all([1, 2].map(() => browser.send(question.form("rollback"))));
  expect(taps.map(({ notice }) => notice).join()).toMatch(/[0-9a-f]{7} is (?:live now|already live)/);
  const held = await browser.send(question.form("rollback"));
  expect(held.text).toMatch(/is already live.*Held by a rollback/);
  expect(held.text.match(/Rollback to:/g)).toHaveLength(1);
  expect([(await server.get("/third/")).status, (await server.get("/first/")).status]).toEqual([410, 200]);

  const ended = await browser.send((await held.follow("End the rollback")).form("rollback"));
  expect(ended.text).toMatch(/^(?!.*Held).*is live now/);
  const toFirst = await ended.follow("Roll back to this", 3);
  expect(toFirst.text).toContain("If they switch the admin pages off");
  expect((await browser.send(toFirst.form("rollback"))).text).toMatch(/is live now.*To get them back/);
});

test("a site that is served from a folder has a status, but no rollback", async () => {
  const { open, addReply } = await adminSite(REPLIES_ON);
  addReply("Hello");
  const status = await open(SITE);
  expect(status.text).toMatch(/^(?!.*Roll back to this).*a folder.*Entries 2 posts/);
  expect((await status.follow("1 reply is waiting")).text).toContain("Hello");
  expect((await open(`${SITE}/rollback?commit=main`)).status).toBe(404);
});
