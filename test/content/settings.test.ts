import { expect, test } from "vitest";
import { dated } from "../helpers/engines/served.js";
import { post, tempFolder, writeFiles } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";
import { inkhook } from "../helpers/processes.js";

test.each([
  ["[replies]\ncoments = true", "did you mean `comments`?"],
  ['[newsleter]\nfrom = "a@example.org"', "did you mean `newsletter`?"],
  ['[fediverse]\nhandle = "a"\npictur = "a.png"', "did you mean `picture`?"],
  ["[stats]\nenable = true", "did you mean `enabled`?"],
  ['menu = [{ title = "A", url = "/", titel = "A" }]', "did you mean `title`?"],
  ["comments = true", "move `comments` under [replies]"],
  ['[replies]\ntitle = "A"', "move `title` above the first [table]"],
  ["[replies]\nzebra = true", "use one of comments, webmention, notify."],
  ["zebra = true", "see the manual for the names."],
])("the unknown setting in %j gets advice", async (settings, advice) => {
  expect((await read({ "inkhook.toml": settings })).errors).toEqual([expect.stringContaining(advice)]);
});

test("a menu item that is broken or has no title gets a warning, and one whose page moves follows it", async () => {
  const site = await serveFiles({
    "inkhook.toml": 'menu = ["/about/", "/archive/", "/search", "/nope/", "/cv.txt", "https://example.org/"]',
    "pages/about.md": post("title: About"),
    "public/cv.txt": "CV",
  });
  expect(site.report.match(/the menu item \S+ is \w+ \w+/g).sort()).toEqual([
    "the menu item /cv.txt is left out",
    "the menu item /nope/ is a broken",
  ]);
  expect(await site.change({ "pages/about.md": post("title: About\nslug: me") })).not.toContain("menu item /about/");
  expect(await site.text("/archive/")).toMatch(/<a href="\/me\/"[^>]*>(?:<bdi>)?About/);
});

test("`feed_from` is read like any other date", async () => {
  const site = await serveFiles({
    "inkhook-addresses.toml": 'feed_from = "01.02.2021"',
    "posts/2021-01-15-a.md": post("title: January"),
    "posts/b.md": dated("March"),
  });
  expect(JSON.parse(await site.text("/feed.json")).items).toMatchObject([{ title: "March" }]);
  const { settings } = await read({ "inkhook-addresses.toml": 'feed_from = "2021-02-01T10:00:00.000Z"' });
  expect(settings.feedFrom).toBe(Date.UTC(2021, 1, 1, 10));
  await expect(read({ "inkhook-addresses.toml": 'feed_from = "01/02/2021"' })).rejects.toThrow(/:1: .*`feed_from`/);
});

test("`check --json` prints JSON even for a file without which nothing can be read", async () => {
  const folder = writeFiles(tempFolder(), {
    "posts/a.md": dated("A"),
    "inkhook-addresses.toml": "\nfeeds = /blog.rss",
  });
  const { status, stdout } = await inkhook(["check", "--json", folder]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).problems).toMatchObject([{ file: "inkhook-addresses.toml", line: 2, severity: "error" }]);
});
