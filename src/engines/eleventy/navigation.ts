import type { Table } from "../../content/front-matter/field.js";
import { compareText } from "../../support/text.js";
import { at, textAt } from "../data.js";
import { navigationInData } from "../data-navigation.js";
import { menuItem, type Navigation, type OpenBlog, readPages } from "../navigation.js";

/** The top level of the navigation plugin's menu, or else a menu in the global data. */
export async function readNavigation(blog: OpenBlog, templates: string[], data: Table): Promise<Navigation> {
  const mentions = await blog.blogFiles.peek(templates, mentionsNavigation);
  const pages = await readPages(
    blog,
    templates.filter((path) => mentions.get(path)),
  );
  const orderOf = (own: Table) => Number(textAt(own, "eleventyNavigation", "order")) || 0;
  const menu = pages
    .filter((page) => at(page.data, "eleventyNavigation", "key") && !at(page.data, "eleventyNavigation", "parent"))
    .sort((a, b) => orderOf(a.data) - orderOf(b.data) || compareText(a.path, b.path))
    .flatMap((page) => {
      const setting = (key: string) => textAt(page.data, "eleventyNavigation", key);
      return menuItem(setting("title") ?? setting("key"), setting("url") ?? page.url, blog.url);
    });
  return { ...navigationInData(data, blog.url), ...(menu.length > 0 && { menu }) };
}

const mentionsNavigation = (text: string) => text.includes("eleventyNavigation");
