import { expect, onTestFinished, test, vi } from "vitest";
import { dated, statusesAt } from "../helpers/engines/served.js";
import { post, prose } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { runningSite } from "../helpers/site.js";

const TEA = "/de/2021/03/04/tea/";
const statusOf = async (site, path = TEA) => (await statusesAt(site, [path]))[path];

test.each([
  ["a draft", "posts/tea.de.md", { "posts/tea.md": dated("Tea", "draft: true") }],
  ["a draft, from a language's folder", "de/posts/tea.md", { "posts/tea.md": dated("Tea", "draft: true") }],
  ["a scheduled post", "posts/tea.de.md", { "posts/tea.md": post("title: Tea\ndate: 2999-01-01") }],
  ["a file with an error", "posts/tea.de.md", { "posts/tea.md": dated("Tea", "draft: perhaps") }],
  ["a file in drafts/", "posts/tea.de.md", { "drafts/tea.md": dated("Tea"), "inkhook.toml": 'languages = ["de"]' }],
  ["a file in drafts/, with no list of languages", "posts/tea.de.md", { "drafts/tea.md": dated("Tea") }],
])("a translation of %s is private until its original is published", async (_, path, files) => {
  const site = await serveFiles({ ...files, [path]: dated("Tee") });
  expect(await statusOf(site)).toBe(404);
  expect(await site.text("/sitemap.xml")).not.toContain("tea");
  await site.change({ "drafts/tea.md": null, "posts/tea.md": dated("Tea") });
  expect(await statusOf(site)).toBe(200);
  await site.change({ "posts/tea.md": dated("Tea", "draft: true") });
  expect(await statusOf(site)).not.toBe(200);
});

test("an undated translation has its original's date, and follows a change of it", async () => {
  const site = await serveFiles({ "posts/tea.md": dated("Tea"), "posts/tea.de.md": post("title: Tee") });
  expect(await site.text(TEA)).toContain("4. März 2021");
  await site.change({ "posts/tea.md": post("title: Tea\ndate: 2022-05-06") });
  await site.http
    .get(TEA)
    .expect(301)
    .expect("Location", /\/de\/2022\/05\/06\/tea\/$/);
});

test("deleting a draft does not publish its translation", async () => {
  const site = await serveFiles({ "posts/tea.md": dated("Tea", "draft: true"), "posts/tea.de.md": dated("Tee") });
  expect(await site.change({ "posts/tea.md": null })).toMatch(/tea\.de\.md:1: warning: .*kept as a draft/);
  expect(await site.text("/sitemap.xml")).not.toContain("tea");
});

test("a translation keeps its language and address when its original is renamed, rolled back or deleted", async () => {
  const { site, server, blog } = await runningSite({
    "posts/tea.md": dated("Tea", "", prose("tea")),
    "posts/tea.de.md": post("title: Tee"),
  });
  async function expectInGerman() {
    expect((await server.get(TEA)).text).toContain('<html lang="de"');
    expect((await server.get("/feed.xml")).text).not.toContain("Tee");
  }
  blog.move("posts/tea.md", "posts/chai.md");
  expect(await blog.publish()).toMatch(/tea\.de\.md:1: warning: .*posts\/chai\.md/);
  await expectInGerman();
  expect((await server.get("/2021/03/04/chai/")).text).toContain('hreflang="de"');
  for (const command of [["reindex", "--full"], ["rollback"]]) {
    expect((await site.cli(...command)).status).toBe(0);
    await expectInGerman();
  }
  await blog.publish({ "posts/chai.md": dated("Tea", "draft: true", prose("tea")) });
  expect((await server.get(TEA)).status).not.toBe(200);
  await blog.publish({ "posts/chai.md": dated("Tea", "", prose("tea")) });
  await blog.publish({ "posts/chai.md": null });
  await expectInGerman();
});

test("an undated translation that is already published keeps its address when it gets its original's date", async () => {
  const site = await serveFiles({ "inkhook.toml": 'languages = ["de"]', "posts/tea.de.md": post("title: Tee") });
  const items = async () => JSON.parse(await site.text("/de/feed.json")).items;
  const [{ id, url }] = await items();
  await site.change({ "posts/tea.md": dated("Tea") });
  expect(await items()).toMatchObject([{ id, url, date_published: "2021-03-04T00:00:00Z" }]);
});

test("a translation appears at the time of its scheduled original", async () => {
  const site = await serveFiles({
    "posts/tea.md": post("title: Tea\ndate: 2099-01-01"),
    "posts/tea.de.md": dated("Tee"),
  });
  expect(await statusOf(site)).toBe(404);
  vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2099, 0, 2) });
  onTestFinished(() => vi.useRealTimers());
  expect(await statusOf(site)).toBe(200);
});

test("renaming a draft, or moving a published original to drafts/, leaves the translation private", async () => {
  const draft = dated("Tea", "draft: true", prose("tea"));
  const site = await serveFiles({ "posts/tea.md": draft, "posts/tea.de.md": dated("Tee") });
  await site.change({ "posts/tea.md": null, "posts/chai.md": draft });
  expect(await site.text("/sitemap.xml")).not.toContain("tea");
  await site.change({ "posts/chai.md": dated("Tea", "", prose("tea")) });
  expect(await statusOf(site)).toBe(200);
  await site.change({ "posts/chai.md": null, "drafts/chai.md": dated("Tea", "", prose("tea")) });
  expect(await site.text("/sitemap.xml")).not.toContain("tea");
});

test("a translation stays unlisted or withdrawn when its original is deleted, until it is marked as standalone", async () => {
  for (const flag of ["unlisted: true", "draft: true"]) {
    const site = await serveFiles({ "posts/tea.md": dated("Tea"), "posts/tea.de.md": dated("Tee") });
    await site.change({ "posts/tea.md": dated("Tea", flag) });
    expect(await site.change({ "posts/tea.md": null })).toContain("standalone: true");
    await site.change({ "posts/tea.de.md": dated("Tee", "", "Edited.") });
    expect(await site.text("/sitemap.xml"), flag).not.toContain("tea");
    await site.change({ "posts/tea.de.md": dated("Tee", "standalone: true") });
    expect(await site.text("/de/feed.xml")).toContain("Tee");
  }
});

test("purging a draft does not publish its translation", async () => {
  const { site, server, blog } = await runningSite({ "inkhook.toml": 'languages = ["de"]' });
  await blog.publish({ "posts/tea.md": dated("Tea", "draft: true"), "posts/tea.de.md": dated("Tee") });
  await blog.git("reset", "-q", "--soft", "HEAD^");
  await blog.publish({ "posts/tea.md": null }, "--force", "origin", "HEAD");
  expect((await site.cli("purge")).stdout).toContain("Purged 1 commit");
  expect((await server.get(TEA)).status).toBe(404);
});

test("a draft that is renamed before it is pushed still hides its translation", async () => {
  const { site, server, blog } = await runningSite({ "inkhook.toml": 'languages = ["de"]' });
  await blog.commit({ "posts/tea.md": dated("Tea", "draft: true", prose("tea")), "posts/tea.de.md": dated("Tee") });
  blog.move("posts/tea.md", "posts/chai.md");
  expect(await blog.publish()).toMatch(/tea\.de\.md:1: warning: .*kept as a draft/);
  await site.cli("reindex", "--full");
  expect((await server.get(TEA)).status).toBe(404);
});

test("a new draft with the same name does not take a published translation down", async () => {
  const site = await serveFiles({ "inkhook.toml": 'languages = ["de"]', "posts/tea.de.md": dated("Tee") });
  await site.change({ "drafts/tea.md": dated("Another") });
  expect(await statusOf(site)).toBe(200);
});
