import { expect, test } from "vitest";
import { allowedChannels } from "../../src/content/settings/features.js";
import { dated, statusesAt } from "../helpers/engines/served.js";
import { post, recording } from "../helpers/files.js";
import { read, serveFiles } from "../helpers/in-process.js";

const QUIET = "/2021/03/04/quiet/";
const LISTS = [
  ...["/", "/archive/", "/2021/", "/2021/03/", "/tags/", "/tags/tea/", "/tags/tea/feed.xml", "/feed.xml", "/atom.xml"],
  ...[
    "/feed.json",
    "/sitemap.xml",
    "/search?q=text",
    "/2021/03/04/open/",
    "/2021/03/04/zebra/",
    "/de/",
    "/de/feed.xml",
  ],
];

async function pagesNaming(site, pattern, paths) {
  const pages = await Promise.all(paths.map((path) => site.text(path)));
  return paths.filter((_, at) => pattern.test(pages[at]));
}

test.each(["unlisted: true", "hidden: yes", "visibility: unlisted"])(
  "with `%s`, an entry and its translation answer at their addresses, and no other page names them",
  async (mark) => {
    const quiet = (more) => dated("Quiet", `tags: [tea, quiet-only]\n${more}`, "Text, after [this](open.md).");
    const site = await serveFiles(
      {
        "posts/open.md": dated("Open", "tags: [tea]"),
        "posts/open.de.md": dated("Offen"),
        "posts/zebra.md": dated("Zebra", "tags: [tea]"),
        "posts/quiet.md": quiet(mark),
        "posts/quiet.de.md": dated("Quiet auf Deutsch"),
        "pages/quiet-page.md": post(`title: Quiet page\n${mark}`),
      },
      { url: "https://example.org/blog" },
    );
    const lists = LISTS.map((path) => `/blog${path}`);
    expect(site.report).not.toContain("warning");
    expect(await pagesNaming(site, /quiet/i, lists)).toEqual([]);
    for (const path of [QUIET, `/de${QUIET}`, "/quiet-page/"])
      expect(await site.text(`/blog${path}`)).toContain("noindex");
    expect(await site.text(`/blog${QUIET}`)).not.toContain("/tags/quiet-only/");

    await site.change({ "posts/quiet.md": quiet("") });
    expect(await pagesNaming(site, /quiet/i, lists)).toEqual(lists);
  },
);

test("an unlisted show keeps its own feed, and its episodes are in no other list", async () => {
  const episode = (title, more = "") => dated(title, `audio: a.wav\ntags: [tea]\n${more}`);
  const site = await serveFiles({
    "posts/open.md": dated("Open", "tags: [tea]"),
    "podcasts/club/index.md": post("title: Club\nunlisted: true"),
    "podcasts/club/a.wav": recording(1),
    "podcasts/club/one.md": episode("Members"),
    "podcasts/club/two.md": episode("Outtake", "unlisted: true"),
  });
  const own = ["/podcasts/club/", "/podcasts/club/feed.xml"];
  expect(await pagesNaming(site, /Members/, own)).toEqual(own);
  expect(await pagesNaming(site, /Outtake/, own)).toEqual([]);
  const others = ["/", "/archive/", "/tags/tea/", "/sitemap.xml", "/search?q=text", "/-/feeds/"];
  expect(await pagesNaming(site, /club/i, others)).toEqual([]);
  expect(await statusesAt(site, ["/podcasts/club/two/"])).toEqual({ "/podcasts/club/two/": 200 });
});

test.each([
  ["unlisted: false", false, ""],
  ["unlisted: maybe", true, "is neither true nor false, so this entry is unlisted"],
  ["unlisted: false\nhidden: true", true, ""],
  ["unlistd: true", false, "`unlisted`"],
])("%j unlists an entry: %s", async (front, isUnlisted, warned) => {
  const { entry, warnings } = await read({ "posts/a.md": dated("A", front) });
  expect(Boolean(entry.unlisted)).toBe(isUnlisted);
  expect(allowedChannels(entry).length === 0).toBe(isUnlisted);
  expect(warnings).toEqual(warned ? [expect.stringContaining(warned)] : []);
});

test("a status that is not understood keeps a new post private, and leaves a published one where it is", async () => {
  const site = await serveFiles({ "posts/old.md": dated("Old"), "projects/kiln.md": post("status: maintained") });
  const report = await site.change({
    "posts/old.md": dated("Old", "status: evergreen"),
    "posts/new.md": dated("New", "visibility: members"),
  });
  expect(report).toMatch(/new\.md:4: warning: .*kept as a draft/);
  expect(report).toMatch(/old\.md:4: warning: .*already published/);
  const expected = { "/2021/03/04/old/": 200, "/2021/03/04/new/": 404, "/projects/kiln/": 200 };
  expect(await statusesAt(site, Object.keys(expected))).toEqual(expected);
});

test("a visibility that is not understood does not publish a withdrawn post again", async () => {
  const site = await serveFiles({ "posts/tea.md": dated("Tea") });
  await site.change({ "posts/tea.md": dated("Tea", "draft: true") });
  expect(await site.change({ "posts/tea.md": dated("Tea", "visibility: members") })).toContain("kept as a draft");
  expect(await site.text("/feed.xml")).not.toContain("Tea");
});
