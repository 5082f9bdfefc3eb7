import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { post, prose, tempFolder } from "../helpers/files.js";
import { AT_ONCE, fediverseServer, untilSent } from "../helpers/followers.js";
import { otherSite } from "../helpers/other-site.js";
import { must } from "../helpers/processes.js";
import { siteWithReplies } from "../helpers/replies.js";
import { feedItems, runningSite } from "../helpers/site.js";

const SECRET = "zqhunter2secretword";
const A = "posts/2020-01-01-a.md";

/** Where the secret still is: in the site's files, in git's compressed objects, or in a new backup. */
async function tracesIn(site) {
  const archive = join(tempFolder(), "site.tar.gz");
  await site.cli("backup", archive);
  const holdsIt = (name) =>
    statSync(join(site.root, name)).isFile() && readFileSync(join(site.root, name)).includes(SECRET);
  const objects = await must("git", ["--git-dir", site.remote, "cat-file", "--batch-all-objects", "--batch"]);
  return [
    ...readdirSync(site.root, { recursive: true }).filter(holdsIt),
    ...(objects.includes(SECRET) ? ["git"] : []),
    ...(gunzipSync(readFileSync(archive)).includes(SECRET) ? ["backup"] : []),
  ];
}

test.each(["up", "down"])(
  "with the server %s, purge leaves no trace of a secret, and all else as it was",
  async (state) => {
    let { site, server, blog } = await runningSite({ [A]: prose("a") });
    await blog.publish({ [A]: post("slug: b", prose("a")) });
    const [{ id }] = await feedItems(server);
    await blog.publish({
      [A]: post("slug: b", `${prose("a")}\n${SECRET}`),
      [`posts/2020-01-02-${SECRET}.md`]: post(`title: ${SECRET}\ntags: [${SECRET}]`, `[l](${SECRET}.md)`),
      "static/file.txt": SECRET,
      "inkhook.toml": `title = "${SECRET}"`,
      "views/partials/footer.njk": SECRET,
    });
    await server.get("/file.txt");
    await blog.git("tag", "v1");
    await blog.publish({ "pages/side.md": SECRET }, "origin", "v1", "HEAD:refs/heads/side");
    await blog.commit({ "pages/refused.md": `${SECRET} too`, "pages/bad.md": post("tags: [a") });
    await blog.push();
    await blog.git("reset", "-q", "--hard", "HEAD~3");
    await blog.publish({ "pages/new.md": "New" }, "--force", "origin", "HEAD", ":side");
    expect(await tracesIn(site)).toEqual(expect.arrayContaining(["git", "backup"]));

    if (state === "down") await server.stop();
    expect(await site.cli("purge")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Purged 2 commits and 1 publish\.\nDeleted refs\/tags\/v1/),
    });
    expect(await tracesIn(site)).toEqual([]);
    if (state === "down") server = await site.serve();
    expect([await feedItems(server), (await server.get("/2020/01/01/a/")).status]).toMatchObject([[{ id }], 301]);
    expect((await site.cli("purge")).stdout).toContain("Purged 0 commits and 0 publishes");
    expect((await site.cli("rollback")).stdout).toMatch(/Rolled back to \w+: 1 removed\n/);
    await blog.publish({ "pages/newer.md": "Newer" });
    expect((await server.get("/search?q=newer")).text).toContain("/newer/");
  },
);

test("after a purge, each rollback goes one publish further back", async () => {
  const { site, server, blog } = await runningSite({ "posts/a.md": "One" });
  await blog.publish({ "posts/b.md": "Two" });
  await blog.publish({ "posts/c.md": "Secret" });
  await blog.git("reset", "--hard", "HEAD~");
  await blog.push("-f", "origin", "HEAD");
  await site.cli("purge");
  await site.cli("rollback");
  expect(await feedItems(server)).toHaveLength(1);
});

test("an earlier URL outlasts a purge of the whole history, unless it is named", async () => {
  const { site, server, blog } = await runningSite({ [A]: prose("a") });
  for (const slug of [SECRET, "c"]) await blog.publish({ [A]: post(`slug: ${slug}`, prose("a")) });
  const before = await feedItems(server);
  await blog.git("checkout", "-q", "--orphan", "fresh");
  await blog.publish({}, "--force", "origin", "fresh:main");
  expect((await site.cli("purge")).stdout).toMatch(new RegExp(`earlier URLs are kept.*/2020/01/01/${SECRET}/`, "s"));
  expect((await site.cli("rollback")).stderr).toContain("no earlier publish");
  expect((await site.cli("purge", "--url", "/2020/01/01/c/")).status).toBe(1);
  expect((await site.cli("purge", "--url", `${server.url}/2020/01/01/${SECRET}/`)).status).toBe(0);
  expect([await tracesIn(site), await feedItems(server), (await server.get("/2020/01/01/a/")).status]).toEqual([
    [],
    before,
    301,
  ]);
});

test("purge refuses while readers see something that it would erase", async () => {
  const { site, blog } = await runningSite({ [A]: SECRET });
  await blog.git("checkout", "-q", "--orphan", "fresh");
  await blog.publish({ [A]: post("tags: [a") }, "--force", "-o", "skip-invalid", "origin", "fresh:main");
  expect(await site.cli("purge")).toMatchObject({ status: 1, stderr: expect.stringContaining(`${A} has an error`) });
  await site.cli("rollback");
  expect(await site.cli("purge")).toMatchObject({ status: 1, stderr: expect.stringContaining("not on any branch") });
  await blog.publish({ [A]: "Mended" }, "origin", "fresh:main");
  expect([(await site.cli("purge")).status, await tracesIn(site)]).toEqual([0, []]);
});

test("purge erases a post's address, links and tags from the outbox and the statistics, and its cleaned copy is the same post", async () => {
  const [linked, follower] = [await otherSite({}), await fediverseServer()];
  const settings = `[replies]\ncomments = true\nwebmention = true\n[fediverse]\nhandle = "blog"\n[stats]\nenabled = true\n[feed]\nhub = "${linked.url}/hub"`;
  const { site, server, blog, cli, comment, page } = await siteWithReplies({ "inkhook.toml": settings }, ...AT_ONCE);
  await follower.account("a").follow(server);
  const written = (word) => ({
    "posts/n.md": post(`title: News\npermalink: /${word}/\ntags: [${word}]`, `[Link](${linked.url}/${word})`),
  });
  await blog.publish(written(SECRET));
  await untilSent(site);
  await comment({ text: "A comment" }, `/${SECRET}/`);
  await cli("replies", "approve", "1");
  const headers = {
    "User-Agent": "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Firefox/128.0",
    Accept: "text/html",
    "Accept-Language": "en",
  };
  for (const path of [`/${SECRET}/`, `/tags/${SECRET}/`, `/search?q=${SECRET}`]) await server.get(path, { headers });
  expect(await cli("stats")).toContain(`/tags/${SECRET}/`);

  await blog.git("reset", "-q", "--hard", "HEAD~");
  await blog.push("--force", "origin", "HEAD");
  await cli("purge");
  expect(await tracesIn(site)).toEqual([]);

  linked.requests.length = 0;
  await blog.publish(written("clean"));
  await untilSent(site);
  expect(await page("/clean/")).toContain("A comment");
  expect(follower.received("Create")).toHaveLength(1);
  expect(JSON.stringify(linked.requests)).not.toContain(SECRET);
});
