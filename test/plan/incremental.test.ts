import { expect, test } from "vitest";
import { post, recording } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

test("a change goes over only what it touches", async () => {
  const others = Array.from({ length: 50 }, (_, at) => [`pages/p${at}.md`, `Page ${at}`]);
  const site = await serveFiles({ ...Object.fromEntries(others), "pages/a.md": "[b](b.md)", "pages/b.md": "B" });
  const workOf = async (files) => {
    const before = site.publisher.work();
    await site.change(files);
    const after = site.publisher.work();
    return [after.rendered - before.rendered, after.planned - before.planned];
  };
  expect(await workOf({ "pages/b.md": "Edited" })).toEqual([1, 1]);
  expect(await workOf({ "pages/b.md": post("slug: moved") })).toEqual([1, 2]);
  expect(await site.text("/a/")).toContain('href="/moved/"');
  expect(await workOf({ "inkhook.toml": 'title = "New"', "views/partials/head.njk": "" })).toEqual([0, 0]);
  expect(await workOf({ "inkhook.toml": 'timezone = "Asia/Tokyo"' })).toEqual([0, 52]);
});

test("a clash with an untouched file is found, and ends when that file goes", async () => {
  const site = await serveFiles({ "pages/a.md": "First" });
  expect(await site.change({ "pages/b.md": post("slug: a", "Second") })).toContain("also the URL of pages/a.md");
  expect(await site.text("/a/")).toContain("First");
  await site.change({ "pages/a.md": null });
  expect(await site.text("/a/")).toContain("Second");
});

test("untouched episodes follow their show, and their audio", async () => {
  const site = await serveFiles({
    "podcasts/s/index.md": post("title: S"),
    "podcasts/s/1.md": post("audio: 1.wav"),
    "podcasts/s/1.wav": recording(2),
  });
  await site.change({ "podcasts/s/1.wav": recording(3) });
  expect(await site.text("/podcasts/s/feed.xml")).toContain("<itunes:duration>3<");
  await site.change({ "podcasts/s/1.wav": null });
  expect(await site.text("/podcasts/s/feed.xml")).not.toContain("<item>");
  await site.change({ "podcasts/s/1.wav": recording(3) });
  await site.change({ "podcasts/s/index.md": post("title: S\ndraft: true") });
  for (const path of ["/podcasts/s/1/", "/podcasts/s/1.wav"]) await site.http.get(path).expect(404);
});

test("a file stays served until the last entry that refers to it goes", async () => {
  const site = await serveFiles({
    "pages/a.md": "[f](demo.html)",
    "pages/b.md": "[f](demo.html)",
    "pages/demo.html": "<p>One</p>",
  });
  await site.change({ "pages/a.md": null, "pages/demo.html": "<p>Two</p>" });
  expect(await site.text("/pages/demo.html")).toBe("<p>Two</p>");
  await site.change({ "pages/b.md": null });
  await site.http.get("/pages/demo.html").expect(404);
});
