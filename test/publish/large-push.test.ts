import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createDocumentStore } from "../../src/db/documents.js";
import { openContentDb } from "../../src/db/open.js";
import { post } from "../helpers/files.js";
import { inkhook } from "../helpers/processes.js";
import { makeSite, runningSite } from "../helpers/site.js";

const posts = (count, front = () => "") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `posts/2020-01-02-p${at}.md`,
      post(`title: Post ${at}\n${front(at)}`, `Walking with zebra${at}.`),
    ]),
  );

test("a large push is live when it returns, a search at once finds all of it, and tree/ follows", async () => {
  const { site, server, blog } = await runningSite(posts(600));
  expect((await server.get("/2020/01/02/p599/")).status).toBe(200);
  for (const at of [0, 99, 599]) expect((await server.get(`/search?q=zebra${at}+walked`)).text).toContain(`/p${at}/`);
  await blog.publish({ "posts/2020-01-02-p7.md": "Edited", "posts/2020-01-02-p8.md": null });
  const inTree = (name) => join(site.root, "tree/posts", `2020-01-02-${name}.md`);
  const edits = () => [readFileSync(inTree("p7"), "utf8"), existsSync(inTree("p8"))];
  await expect.poll(edits, { timeout: 20_000 }).toEqual(["Edited", false]);
  await blog.publish({ "posts/2020-01-02-p7.md": "Edited before a stop" });
  await server.stop();
  expect(edits()).toEqual(["Edited before a stop", false]);
});

test("a server that is killed before it has filled the search index does so at its next start", async () => {
  const site = await makeSite();
  const server = await site.serve();
  // This hook kills the server as soon as the push is live, before the server can become idle.
  appendFileSync(join(site.root, "repo.git/hooks/post-update"), `kill -KILL ${server.child.pid}\n`);
  await site.blog.publish(posts(600));
  await server.killAll();
  const index = openContentDb(join(site.root, "content.db"));
  onTestFinished(() => index.close());
  const documents = createDocumentStore(index);
  expect(documents.keysMissingFromSearch()).toHaveLength(600);

  const restarted = await site.serve();
  expect((await restarted.get("/search?q=zebra599")).text).toContain("/p599/");
  await expect.poll(() => documents.keysMissingFromSearch(), { timeout: 20_000 }).toEqual([]);
});

const failingIf = (condition) => ({ "views/partials/footer.njk": `{% if ${condition} %}{{ broken() }}{% endif %}` });

test("a push checks templates on the newest and oldest entries, and on the first pages of each kind of list", async () => {
  const { blog } = await runningSite(posts(200, (at) => `tags: [t${at}]`));
  for (const [condition, where] of [
    ['entry.title == "Post 99" and older', "/p99/"],
    ['entry.title == "Post 0"', "/p0/"],
    ["tag", "/tags/t0/"],
    ["pagination.number == 2", "/page/2/"],
  ]) {
    await blog.commit(failingIf(condition));
    expect((await blog.push()).output).toMatch(new RegExp(`this fails for \\S*${where}.*Push refused`, "s"));
  }
});

test("the server reports a template that fails outside the sample, also after a restart, until the entry is changed", async () => {
  const { site, server: first, blog } = await runningSite(posts(200, (at) => `mood: ${at === 50 ? "odd" : "even"}`));
  const status = async () => (await site.cli("status")).stdout;
  expect(await blog.publish(failingIf('entry.meta.mood == "odd"'))).toMatch(/checks the other 180 pages/);
  await first.killAll();
  const server = await site.serve();
  const failure = /views\/partials\/footer\.njk:1: warning: this fails for \S*\/p50\//;
  await expect.poll(status, { interval: 500 }).toMatch(failure);
  await expect.poll(() => first.seen.stderr + server.seen.stderr).toMatch(/this fails for \S*\/p50\//);
  expect((await server.get("/2020/01/02/p50/")).status).toBe(200);
  expect((await inkhook(["check", blog.folder])).stdout).toMatch(/error: this fails for \S*\/p50\//);

  await blog.publish({ "posts/2020-01-02-p50.md": post("title: Post 50") });
  await expect.poll(status, { interval: 500 }).not.toMatch(failure);
});
