import { expect, test } from "vitest";
import { post, prose } from "../helpers/files.js";
import { feedItems, makeSite, runningSite } from "../helpers/site.js";

const locationOf = async (server, path) => (await server.get(path)).headers.get("location");
const identityOf = async (server) => (await feedItems(server)).map(({ id, date_published }) => [id, date_published]);

test("every earlier URL leads to the present one in one hop, and the id stays", async () => {
  const { server, blog } = await runningSite({ "posts/a.md": post("date: 2020-01-02", prose("alpha")) });
  const [{ id }] = await feedItems(server);
  const urls = ["/2020/01/02/a/"];
  const expectAt = async (url) => {
    expect((await server.get(url)).status).toBe(200);
    for (const earlier of urls.filter((other) => other !== url))
      expect(await locationOf(server, earlier), earlier).toBe(url);
    expect(await feedItems(server)).toMatchObject([{ id, url: server.url + url }]);
    urls.push(url);
  };

  blog.move("posts/a.md", "posts/b.md");
  expect(await blog.publish({ "posts/b.md": post("date: 2020-01-02", `${prose("alpha")}\nMore.`) })).toMatch(
    /moved +\S+\/a\/ -> \S+\/b\//,
  );
  await expectAt("/2020/01/02/b/");
  await blog.publish({ "posts/b.md": post("date: 2021-05-06\nslug: c", prose("alpha")) });
  await expectAt("/2021/05/06/c/");
  await blog.publish({ "inkhook.toml": 'permalink = "/:slug.html"' });
  await expectAt("/c.html");
  await blog.publish({ "inkhook.toml": null, "posts/b.md": post("date: 2020-01-02\nslug: a", prose("alpha")) });
  await expectAt("/2020/01/02/a/");

  await blog.publish({ "posts/new.md": post("date: 2019-01-01\npermalink: /c.html", prose("new")) });
  expect((await server.get("/c.html")).text).toContain("new line");
  expect((await feedItems(server)).map((item) => item.id === id)).toEqual([true, false]);
});

test("ids and first dates survive rewritten history, a full reindex, and deleting then restoring", async () => {
  const { site, server, blog } = await runningSite();
  await blog.commit({ "posts/a.md": prose("alpha") }, { GIT_AUTHOR_DATE: "2015-01-01T10:00:00+01:00" });
  await blog.push();
  const first = await identityOf(server);
  expect(first[0][1]).toBe("2015-01-01T10:00:00+01:00");

  blog.move("posts/a.md", "posts/b.md");
  await blog.git("checkout", "-q", "--orphan", "fresh");
  await blog.publish({}, "--force", "origin", "fresh:main");
  expect(await identityOf(server)).toEqual(first);
  expect((await site.cli("reindex", "--full")).status).toBe(0);
  expect(await identityOf(server)).toEqual(first);
  await blog.publish({ "posts/b.md": null }, "origin", "fresh:main");
  await blog.publish({ "posts/b.md": prose("alpha") }, "origin", "fresh:main");
  expect(await identityOf(server)).toEqual(first);
});

test("a post rewritten in another format keeps its id", async () => {
  const { server, blog } = await runningSite({ "posts/2020-01-02-a.textile": post("title: A", prose("old")) });
  const before = await identityOf(server);
  await blog.publish({ "posts/2020-01-02-a.textile": null, "posts/2020-01-02-a.md": post("title: A", "All new.") });
  expect(await identityOf(server)).toEqual(before);
});

test("a site made later from the same history has the same ids and ETags", async () => {
  const url = ["--url", "https://example.org"];
  const { site, server, blog } = await runningSite({ "posts/a.md": prose("alpha") }, ...url);
  blog.move("posts/a.md", "posts/b.md");
  await blog.publish({});
  await blog.publish({ "posts/a.md": prose("other") });
  const replica = await (await makeSite({ init: ["--from", site.remote] })).serve(...url);
  for (const path of ["/feed.xml", "/atom.xml", "/", "/sitemap.xml"]) {
    expect((await replica.get(path)).headers.get("etag"), path).toBe((await server.get(path)).headers.get("etag"));
  }
});

test("a scheduled post is announced, and appears with no push or restart", async () => {
  const { server, blog } = await runningSite();
  const far = await blog.publish({ "posts/far.md": post("date: 2999-01-01 09:00 +0100") });
  expect(far).toContain("/2999/01/01/far/ appears at 2999-01-01T09:00:00+01:00");
  await blog.publish({ "posts/soon.md": post(`title: Soon\ndate: ${new Date(Date.now() + 2000).toISOString()}`) });
  await expect.poll(async () => (await feedItems(server)).map(({ title }) => title)).toEqual(["Soon"]);
});

test("a rollback is live at once, and holds across restarts and previews until the next push", async () => {
  const { site, server, blog } = await runningSite({ "pages/a.md": "One" });
  const first = await blog.git("rev-parse", "--short=7", "HEAD");
  await blog.publish({ "pages/a.md": "Two" });
  await blog.publish({ "pages/a.md": "Three" });
  const shown = async (at) => /<p>(One|Two|Three|Four)/.exec((await at.get("/a/")).text)[1];

  expect((await site.cli("rollback")).stdout).toContain("stays live until the next push");
  expect(await shown(server)).toBe("Two");
  await site.cli("rollback");
  expect(await site.cli("rollback")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no earlier publish"),
  });
  expect((await site.cli("rollback", "--", "--all")).status).toBe(1);
  await server.stop();

  const restarted = await site.serve();
  await site.cli("reindex");
  await blog.push("origin", "HEAD:refs/heads/other");
  expect([await shown(restarted), (await site.cli("status")).stdout]).toEqual([
    "One",
    expect.stringContaining("by a rollback"),
  ]);
  await blog.publish({ "pages/a.md": "Four" });
  expect(await shown(restarted)).toBe("Four");
  await site.cli("rollback", first);
  expect(await shown(restarted)).toBe("One");
  const log = (await site.cli("log")).stdout.trim().split("\n");
  expect(log.map((line) => / (push|rollback) /.exec(line)[1]).join()).toBe(
    "rollback,push,rollback,rollback,push,push,push",
  );
  expect(log[0]).toMatch(new RegExp(`^${first} .*1 changed +Change$`));
});

const idsByTitle = async (server) => Object.fromEntries((await feedItems(server)).map(({ title, id }) => [title, id]));

test.each([
  ["dated, in two commits", (month) => post(`title: ${month}\ndate: 2020-0${month.length}-01`, prose(month)), true],
  ["undated, in two commits", (month) => post(`title: ${month}`, prose(month)), true],
  ["undated, in one commit", (month) => post(`title: ${month}`, prose(month)), false],
])("a name that is used again is a new post, through a rollback too (%s)", async (_, textOf, commitsRename) => {
  const { site, server, blog } = await runningSite({ "posts/now.md": textOf("May") });
  const { May } = await idsByTitle(server);
  blog.move("posts/now.md", "posts/may.md");
  if (commitsRename) await blog.commit();
  await blog.publish({ "posts/now.md": textOf("June") });
  const both = await idsByTitle(server);
  expect(both).toEqual({ May, June: expect.not.stringContaining(May) });
  await site.cli("rollback");
  expect(await idsByTitle(server)).toEqual({ May });
  await blog.publish({ "pages/other.md": "Other" });
  expect(await idsByTitle(server)).toEqual(both);
});

test("a post that is renamed and edited while a new one takes its name keeps its id, and so do two that swap names", async () => {
  const [tea, bikes] = ["Tea", "Bikes"].map((title) => post(`title: ${title}`, prose(title)));
  const { server, blog } = await runningSite({ "posts/new.md": tea });
  const { Tea } = await idsByTitle(server);
  await blog.publish({ "posts/new.md": bikes, "posts/tea.md": `${tea}PS.` });
  const both = await idsByTitle(server);
  expect(both).toEqual({ Tea, Bikes: expect.not.stringContaining(Tea) });
  await blog.publish({ "posts/tea.md": bikes, "posts/new.md": `${tea}PS.` });
  expect(await idsByTitle(server)).toEqual(both);
});

test.each([
  ["untitled", "An old note", "Another thought"],
  [
    "a title that recurs",
    post("title: Weekly\ndate: 2020-03-01", "One"),
    post("title: Weekly\ndate: 2020-03-08", "Two"),
  ],
  ["on the same day", post("title: Morning\ndate: 2020-03-01", "One"), post("title: Evening\ndate: 2020-03-01", "Two")],
])("a new post under a deleted one's name is new (%s)", async (_, first, second) => {
  const { server, blog } = await runningSite({ "posts/a.md": first });
  const [{ id }] = await feedItems(server);
  await blog.publish({ "posts/a.md": null });
  await blog.publish({ "posts/a.md": second });
  expect(await feedItems(server)).toMatchObject([{ id: expect.not.stringContaining(id) }]);
});

test("a post that is amended past recognition by git, or restored under another name, keeps its id", async () => {
  const { server, blog } = await runningSite({ "pages/a.md": "A" });
  await blog.publish({ "posts/a.md": post("title: Working title\ndate: 2020-01-01", "The text.") });
  const [{ id }] = await feedItems(server);
  await blog.git("reset", "-q", "--soft", "HEAD~");
  const text = post("title: Real title\ndate: 2020-02-02", "The text.");
  await blog.publish({ "posts/a.md": text }, "--force");
  await blog.publish({ "posts/a.md": null });
  await blog.publish({ "posts/b.md": `${text}\nMore.` });
  expect(await feedItems(server)).toMatchObject([{ id }]);
});

test("a folder that is no longer excluded takes its dates from git", async () => {
  const { server, blog } = await runningSite();
  await blog.commit(
    { "posts/a.md": "A", "inkhook.toml": 'exclude = ["posts"]' },
    { GIT_AUTHOR_DATE: "2015-01-01T10:00:00Z" },
  );
  await blog.publish({ "pages/b.md": "B" });
  await blog.publish({ "inkhook.toml": null });
  expect((await feedItems(server))[0].date_published).toBe("2015-01-01T10:00:00Z");
});
