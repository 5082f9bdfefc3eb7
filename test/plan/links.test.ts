import { expect, onTestFinished, test, vi } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { mp3 } from "../helpers/media.js";
import { picture } from "../helpers/pictures.js";

test("a link gives nothing of a scheduled entry away, and leads to it once it appears", async () => {
  const site = await serveFiles({
    "posts/2020-01-01-a.md": '[a](next.md) [b]({% post_url next %}) <a href="/posts/next.md#x">c</a>\n\n<!--more-->',
    "posts/next.md": post("date: 2099-01-01\nslug: we-are-sold"),
  });
  const paths = ["/", "/2020/01/01/a/", "/feed.xml", "/feed.json"];
  for (const path of paths) expect(await site.text(path)).not.toContain("we-are-sold");
  vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2099, 0, 2) });
  onTestFinished(() => vi.useRealTimers());
  expect((await site.text("/2020/01/01/a/")).match(/"\/2099\/01\/01\/we-are-sold\/(?:#x)?">[abc]</g)).toHaveLength(3);
});

test.each(["", "content/"])(
  "a link publishes no file of a drafts folder, but a picture that is shown is served (root %j)",
  async (root) => {
    const up = root ? "../.." : "..";
    const site = await serveFiles({
      [`${root}pages/a.md`]: `[a](${up}/drafts/a.html) [b](/drafts/b.txt) <iframe src="${up}/_drafts/c.html"></iframe> ![d](${up}/drafts/d.png)`,
      "drafts/a.html": "<p>Unfinished</p>",
      "drafts/b.txt": "Unfinished",
      "_drafts/c.html": "<p>Unfinished</p>",
      "drafts/d.png": await picture(10, 10).png().toBuffer(),
    });
    expect(site.report.match(/leads to a draft/g)).toHaveLength(3);
    for (const path of ["/drafts/a.html", "/drafts/b.txt", "/_drafts/c.html"]) await site.http.get(path).expect(404);
    await site.http.get("/drafts/d.png").expect(200);
  },
);

test("a second episode finds its show; one whose audio is missing is left out, or keeps its last good version", async () => {
  const site = await serveFiles({
    "podcasts/s/index.md": post("title: S"),
    "podcasts/s/1.md": post("audio: a.mp3"),
    "podcasts/s/a.mp3": mp3(1),
  });
  expect(await site.change({ "podcasts/s/2.md": post("audio: a.mp3", "Good notes") })).toMatch(
    /^Published the folder: 1 added/m,
  );
  const report = await site.change({
    "podcasts/s/2.md": post("audio: b.mp3", "Bad notes"),
    "podcasts/s/3.md": post("audio: b.mp3"),
  });
  expect(report).toMatch(/2\.md:2: error.*3\.md:2: error.*nothing changed/s);
  expect(await site.text("/podcasts/s/2/")).toContain("Good notes");
  await site.http.get("/podcasts/s/3/").expect(404);
  expect(await site.change({ "podcasts/s/b.mp3": mp3(2) })).toContain("1 added, 1 changed");
});

test("a link with no extension finds an entry in any format, also one that is added later", async () => {
  const site = await serveFiles({
    "posts/2020-01-01-a.md": "[b](2020-01-02-b) [c](../pages/c/) [d](2020-01-04-d)",
    "posts/2020-01-02-b.markdown": "B",
    "pages/c/index.textile": "C",
    "pages/b.md": "A namesake",
  });
  expect(site.report.match(/the link to \S+/g)).toEqual(["the link to 2020-01-04-d"]);
  await site.change({ "posts/2020-01-04-d.mkd": "D" });
  expect(await site.text("/2020/01/01/a/")).toContain(
    '<a href="/2020/01/02/b/">b</a> <a href="/c/">c</a> <a href="/2020/01/04/d/">d</a>',
  );
});
