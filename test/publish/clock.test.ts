import { expect, onTestFinished, test, vi } from "vitest";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { makeSite, serve } from "../helpers/site.js";

const YEAR = 365 * 86_400_000;
const FAST_CLOCK = `const now = Date.now; Date.now = () => now() + ${YEAR};`;

test("what was published under a clock that ran ahead redirects after a restart, and schedules stay", async () => {
  const site = await makeSite();
  const { blog } = site;
  const preload = `${writeFiles(tempFolder(), { "clock.cjs": FAST_CLOCK })}/clock.cjs`;
  const early = await serve(site.root, [], { env: { NODE_OPTIONS: `--require ${preload}` } });
  const later = new Date(Date.now() + 2 * YEAR).toISOString();
  await blog.publish({
    "pages/first.md": prose("moves"),
    "pages/gone.md": prose("goes"),
    "pages/later.md": post(`date: ${later}`, prose("waits")),
  });
  blog.move("pages/first.md", "pages/second.md");
  await blog.publish();
  const future = (await early.get("/feed.xml")).headers.get("last-modified");
  expect(Date.parse(future)).toBeGreaterThan(Date.now() + YEAR / 2);
  await early.stop();

  const server = await site.serve();
  expect((await server.get("/first/")).headers.get("location")).toBe("/second/");
  blog.move("pages/second.md", "pages/third.md");
  await blog.publish({ "pages/gone.md": null, "pages/later.md": null });
  for (const path of ["/first/", "/second/"]) expect((await server.get(path)).headers.get("location")).toBe("/third/");
  expect([(await server.get("/gone/")).status, (await server.get("/later/")).status]).toEqual([410, 404]);

  const feed = await server.get("/feed.xml", { headers: { "if-modified-since": future } });
  expect(feed.status).toBe(200);
  expect(Date.parse(feed.headers.get("last-modified"))).toBeLessThan(Date.now() + 60_000);
  expect((await site.cli("log")).stdout).not.toContain(new Date(Date.now() + YEAR).toISOString().slice(0, 10));
});

test("the next publish corrects the records when the clock is set back under a running server", async () => {
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + YEAR);
  onTestFinished(() => clock.mockRestore());
  const site = await serveFiles({ "pages/old.md": prose("moves"), "pages/gone.md": prose("goes") });
  clock.mockRestore();
  await site.change({ "pages/old.md": null, "pages/new.md": prose("moves"), "pages/gone.md": null });
  await site.http.get("/old/").expect(301).expect("Location", "/new/");
  await site.http.get("/gone/").expect(410);
});
