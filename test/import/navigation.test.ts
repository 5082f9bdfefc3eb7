import { join } from "node:path";
import { expect, test } from "vitest";
import { readOldBlog } from "../../src/import/blog/read-blog.js";
import { importAndPush, item, OLD, term, wordPressExport } from "../helpers/exports.js";
import { tempFolder, writeFiles } from "../helpers/files.js";

const block = (name, settings = {}) => `<!-- wp:${name} ${JSON.stringify(settings)} /-->`;
const link = (label) => block("navigation-link", { label, url: "https://shop.example/", kind: "custom" });
const navigation = (id, name, content, more) => item(id, name, content, { post_type: "wp_navigation", ...more });
const page = (id, name, more) => item(id, name, "Text.", { post_type: "page", link: `/${name}/`, ...more });

async function menuOf(...items) {
  const folder = writeFiles(tempFolder(), { "export.xml": wordPressExport(items) });
  const blog = await readOldBlog([join(folder, "export.xml")], { types: [], onProgress() {} });
  return blog.settings.menu.map(({ title, url }) => title || url);
}

test("the top level of a block theme's menu is kept, without its links to private pages", async () => {
  const content = [
    block("home-link", { label: "Start" }),
    `<!-- wp:navigation-submenu {"label":"About <b>us</b>","id":1,"kind":"post-type","url":"${OLD}/renamed/"} -->`,
    link("Nested"),
    "<!-- /wp:navigation-submenu -->",
    block("navigation-link", { label: "Diary", id: 2, kind: "post-type", url: `${OLD}/diary/` }),
    link("Seeds &amp; tools"),
    block("search"),
  ].join("\n");
  const { server, report } = await importAndPush(
    wordPressExport([page(1, "about"), page(2, "diary", { status: "private" }), navigation(3, "navigation", content)]),
  );
  const { text } = await server.get("/");
  expect(text).toMatch(/>Start<.*href="\/about\/"[^>]*>About us<.*shop\.example\/"[^>]*>Seeds &amp; tools</s);
  expect(text).not.toMatch(/Nested|Diary/);
  expect(report).not.toContain("wp_navigation");
});

test("the menu is the one in the header, or else the newest", async () => {
  const menus = [
    navigation(1, "one", link("Older")),
    navigation(2, "two", link("Newer"), { post_date: "2021-01-01 00:00:00" }),
    navigation(3, "three", link("Draft"), { post_date: "2021-02-01 00:00:00", status: "draft" }),
  ];
  expect(await menuOf(...menus)).toEqual(["Newer"]);
  const header = item(4, "header", block("navigation", { ref: 1 }), { post_type: "wp_template_part" });
  expect(await menuOf(...menus, header)).toEqual(["Older"]);
});

test("a list of pages gives the top ones in their order, unless there is a classic menu", async () => {
  const items = [
    page(1, "last", { menu_order: 2 }),
    page(2, "first", { menu_order: 1 }),
    page(3, "child", { post_parent: 1 }),
    navigation(4, "navigation", "<!-- wp:page-list /-->"),
  ];
  expect(await menuOf(...items)).toEqual(["/?p=2", "/?p=1"]);
  const meta = { _menu_item_type: "custom", _menu_item_url: "https://shop.example/" };
  const classic = item(5, "Classic", "", { post_type: "nav_menu_item", inner: term("nav_menu", "main"), meta });
  expect(await menuOf(...items, classic)).toEqual(["Classic"]);
});
