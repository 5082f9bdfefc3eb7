import { join } from "node:path";
import { expect, test } from "vitest";
import { post, prose, tempFolder, writeFiles } from "../helpers/files.js";
import { must } from "../helpers/processes.js";
import { sampleBlog } from "../helpers/sample-blog.js";
import { runningSite } from "../helpers/site.js";

const FEEDS = { "/feed.xml": 4, "/atom.xml": 4, "/tags/c%23/feed.xml": 1, "/podcasts/talk/feed.xml": 1 };

const PARSE = `
import feedparser, json, sys
feed = feedparser.parse(sys.argv[1])
again = feedparser.parse(sys.argv[1], etag=feed.etag, modified=feed.modified)
print(json.dumps({
  "fault": str(feed.get("bozo_exception", "")), "again": again.status, "titles": [e.title for e in feed.entries],
  "whole": all(e.id and e.link and e.published_parsed and e.content[0].value for e in feed.entries),
}))`;

test("feedparser reads every feed cleanly, and gets 304 the second time", async () => {
  const { server } = await runningSite(await sampleBlog());
  for (const [path, count] of Object.entries(FEEDS)) {
    const feed = JSON.parse(await must("/usr/bin/python3", ["-c", PARSE, server.url + path]));
    expect({ ...feed, titles: feed.titles.length }, path).toEqual({
      fault: "",
      again: 304,
      whole: true,
      titles: count,
    });
    if (path === "/atom.xml") expect(feed.titles).toContain("A photo & a <tag> ]]>");
  }
});

test("in newsboat an edit and a rename add no unread item, and a new post adds one", async () => {
  const { server, blog } = await runningSite({
    ...(await sampleBlog()),
    "posts/2020-01-01-a.md": post("title: A", prose("a")),
  });
  // A reader for each feed, as newsboat counts an id once across its feeds.
  const homes = Object.keys(FEEDS).map((path) => writeFiles(tempFolder(), { urls: server.url + path }));
  const unreadIn = async (home) => {
    const args = ["-u", join(home, "urls"), "-c", join(home, "cache.db"), "-x", "reload", "print-unread"];
    return Number.parseInt(await must("newsboat", args, { env: { HOME: home, LC_ALL: "C.UTF-8" } }), 10);
  };
  const unread = () => Promise.all(homes.map(unreadIn));
  expect(await unread()).toEqual([5, 5, 1, 1]);
  await blog.publish({
    "posts/2020-01-01-a.md": null,
    "posts/2020-01-05-b.md": post("title: Edited", `${prose("a")}\nMore.`),
  });
  expect(await unread()).toEqual([5, 5, 1, 1]);
  await blog.publish({ "posts/2023-01-01-new.md": "New" });
  expect(await unread()).toEqual([6, 6, 1, 1]);
});

test("a post reads in order in lynx", async () => {
  const { server } = await runningSite(await sampleBlog());
  const text = await must("lynx", ["-dump", "-nolist", `${server.url}/2021/03/04/formatting/`]);
  expect(text).toMatch(
    /Field notes.*About Archive Tags.*What a post can hold.*March 4, 2021.*def fibonacci\(limit\):\n.*Linked from/s,
  );
});
