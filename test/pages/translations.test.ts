import { expect, test } from "vitest";
import { dated, idsAt, statusesAt } from "../helpers/engines/served.js";
import { post } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

test.each([
  ["a suffix", "posts/rake.de.md", "pages/about.de.md"],
  ["a folder", "de/posts/rake.md", "de/pages/about.md"],
])("a translation by %s has its own address, home page, feed and language", async (_, rake, about) => {
  const files = {
    "posts/rake.md": dated("Rake"),
    [rake]: dated("Rechen"),
    "pages/about.md": post("title: About"),
    [about]: post("title: Über"),
  };
  const site = await serveFiles(files, { url: "https://example.org" });
  const page = await site.text("/de/2021/03/04/rake/");
  expect(page).toMatch(/<html lang="de".*4\. März 2021/s);
  for (const text of [page, await site.text("/2021/03/04/rake/")]) {
    expect(text).toContain('<link rel="alternate" hreflang="de" href="https://example.org/de/2021/03/04/rake/">');
    expect(text).toContain('<link rel="alternate" hreflang="en" href="https://example.org/2021/03/04/rake/">');
  }
  const titlesAt = async (path) => [...new Set((await site.text(path)).match(/Rake|Rechen/g))];
  for (const path of ["/", "/feed.xml"])
    expect([await titlesAt(path), await titlesAt(`/de${path}`)]).toEqual([["Rake"], ["Rechen"]]);
  expect(await idsAt(site, "/de/atom.xml")).not.toEqual(await idsAt(site, "/atom.xml"));
  expect(await statusesAt(site, ["/de/about/", "/fr/", "/fr/feed.xml"])).toEqual({
    "/de/about/": 200,
    "/fr/": 404,
    "/fr/feed.xml": 404,
  });

  await site.change({ [rake]: dated("Rechen", "draft: true") });
  expect(await site.text("/2021/03/04/rake/")).not.toContain("hreflang");
});

test("in Eleventy, a top folder whose data names its language holds translations", async () => {
  const site = await serveFiles({
    ".eleventy.js": "",
    ...Object.fromEntries(
      ["en", "de"].flatMap((code) => [
        [`${code}/${code}.json`, `{"lang": "${code}"}`],
        [`${code}/posts/a.md`, dated(`In-${code}`)],
      ]),
    ),
  });
  expect(await site.text("/de/posts/a/")).toMatch(/<html lang="de".*hreflang="en" href="[^"]*\/en\/posts\/a\/"/s);
  for (const [path, title] of [
    ["/", "In-en"],
    ["/de/", "In-de"],
  ])
    expect((await site.text(path)).match(/In-\w+/g)).toEqual([title]);
});

test.each([
  [{ "posts/node.js.md": dated("A"), "posts/node.md": dated("B") }, "/2021/03/04/node.js/"],
  [{ "posts/socket.io.md": dated("A"), "posts/socket.md": dated("B") }, "/2021/03/04/socket.io/"],
  [{ "posts/heise.de.md": dated("A") }, "/2021/03/04/heise.de/"],
  [{ "posts/a.pl.md": dated("A"), "posts/a.md": dated("B"), "inkhook.toml": "languages = []" }, "/2021/03/04/a.pl/"],
  [{ "posts/a.pt-BR.md": dated("A"), "inkhook.toml": 'languages = ["pt-BR"]' }, "/pt-BR/2021/03/04/a/"],
])("a suffix is a language only beside its original, or as `languages` says: %j", async (files, url) => {
  expect((await read(files)).entry.url).toBe(url);
});
