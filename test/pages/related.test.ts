import { expect, test } from "vitest";
import { post } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";

const dayOf = (day) => new Date(Date.UTC(2020, 0, day)).toISOString().slice(0, 10);
const tagged = (day, tags, more = "", body = "Text") => post(`date: ${dayOf(day)}\ntags: [${tags}]\n${more}`, body);
const SETTINGS = { "inkhook.toml": 'permalink = "/:slug/"' };
const NEIGHBOURS = { "posts/older.md": tagged(49, "rare"), "posts/newer.md": tagged(51, "rare") };

async function relatedAt(site, path) {
  const [section = ""] = /<section class="aside related">.*?<\/section>/s.exec(await site.text(path)) ?? [];
  return [...section.matchAll(/href="\/(.*?)\/"/g)].map(([, slug]) => slug);
}

test("more and rarer tags come first, then the nearest in time, and the page follows a change to another post", async () => {
  const site = await serveFiles({
    ...SETTINGS,
    ...NEIGHBOURS,
    "posts/a.md": tagged(50, "rare, common"),
    "posts/both.md": tagged(1, "rare, common"),
    "posts/rare.md": tagged(2, "rare"),
    "posts/links.md": tagged(3, "rare, common", "", "[A](a.md)"),
    ...Object.fromEntries([10, 20, 30, 60, 80].map((day) => [`posts/common-${day}.md`, tagged(day, "common")])),
  });
  expect(await relatedAt(site, "/a/")).toEqual(["both", "rare", "common-60"]);
  await site.change({ "posts/both.md": tagged(1, "other") });
  expect(await relatedAt(site, "/a/")).toEqual(["rare", "common-60", "common-30"]);
  expect(await relatedAt(site, "/both/")).toEqual([]);
});

test("only public posts of the same language are related, even where drafts are shown", async () => {
  const site = await serveFiles(
    {
      ...SETTINGS,
      ...NEIGHBOURS,
      "posts/a.md": tagged(50, "rare"),
      "posts/public.md": tagged(1, "rare"),
      "posts/draft.md": tagged(2, "rare", "draft: true"),
      "posts/scheduled.md": tagged(99_999, "rare"),
      "de/posts/german.md": tagged(4, "rare"),
      "pages/page.md": tagged(5, "rare"),
    },
    { isLocalPreview: true },
  );
  await site.http.get("/draft/").expect(200);
  expect(await relatedAt(site, "/a/")).toEqual(["public"]);
});

test("a post that another engine lists nowhere is not related", async () => {
  const site = await serveFiles({
    ".eleventy.js": "",
    ...NEIGHBOURS,
    "posts/a.md": tagged(50, "rare"),
    "posts/public.md": tagged(1, "rare"),
    "posts/unlisted.md": tagged(3, "rare", "eleventyExcludeFromCollections: true"),
  });
  await site.http.get("/posts/unlisted/").expect(200);
  expect(await relatedAt(site, "/posts/a/")).toEqual(["posts/public"]);
});

test("among hundreds with one tag, the nearest are related, after a far one that shares a rare tag", async () => {
  const site = await serveFiles({
    ...SETTINGS,
    ...Object.fromEntries(Array.from({ length: 300 }, (_, day) => [`posts/p${day}.md`, tagged(day, "all")])),
    "posts/p150.md": tagged(150, "all, rare"),
    "posts/p1.md": tagged(1, "all, rare"),
  });
  expect(await relatedAt(site, "/p150/")).toEqual(["p1", "p148", "p152"]);
});
