import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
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

test("a push finds a template's fault on the one page of its shape, and `check` on any page", async () => {
  const odd = { 40: "flavour: [a]", 41: "mood: odd", 42: "tags: [rare]", 43: "stars: 5", 44: "tags: [t44, t45]" };
  const usual = (at) => ({ flavour: "a", mood: "even", stars: 3, tags: `[t${at}]` });
  const front = (at) =>
    Object.entries(usual(at)).map(([key, value]) => (odd[at]?.startsWith(key) ? odd[at] : `${key}: ${value}`));
  const files = posts(200, (at) => front(at).join("\n"));
  const paths = Object.keys(files);
  files[paths[50]] += "\n<!--more-->\n\nThe rest.";
  files[paths[51]] += " word".repeat(2000);
  files[paths[52]] += ` [Another](${basename(paths[53])})`;
  const { blog } = await runningSite(files);
  const failingIf = (condition) => ({ "views/partials/footer.njk": `{% if ${condition} %}{{ broken() }}{% endif %}` });
  for (const [condition, where] of [
    ["entry.meta.flavour.push", "/p40/"],
    ['entry.meta.mood == "odd"', "/p41/"],
    ['"rare" in (entry.meta.tags or [])', "/p42/"],
    ["entry.meta.stars == 5", "/p43/"],
    ["entry.tags[1]", "/p44/"],
    ["entry.excerpt", "/p50/"],
    ["entry.minutes > 5", "/p51/"],
    ["backlinks.length", "/p53/"],
    ['tag.name == "t60"', "/tags/t60/"],
    ["pagination.number == 2", "/page/2/"],
  ]) {
    await blog.commit(failingIf(condition));
    expect((await blog.push()).output).toMatch(new RegExp(`this fails for \\S*${where}.*Push refused`, "s"));
  }
  await blog.commit(failingIf("entry.title and entry.title.endsWith(77)"));
  expect((await inkhook(["check", blog.folder])).stdout).toMatch(/this fails for \S*77\//);
});
