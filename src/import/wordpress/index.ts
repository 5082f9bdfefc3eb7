import { slugify } from "../../content/slug.js";
import { movedTags, originalOf } from "../blog/links.js";
import type { OldBlog, ReadOptions } from "../blog/model.js";
import { plainText } from "../markdown/tree.js";
import { textOf } from "../xml-records.js";
import { pathOfLink, siteRedirects, usualPattern } from "./addresses.js";
import { zoneOf } from "./dates.js";
import { authorNamed, entryOf, type Site } from "./entry.js";
import { menuOf } from "./menu.js";
import { navigationItems } from "./navigation.js";
import { type Attachment, recordsOfParts } from "./records.js";
import { type Survey, survey } from "./survey.js";
import { skippedAs } from "./visibility.js";

/** The first pass has already used the items of these types. */
const SURVEYED = /^(?:attachment|nav_menu_item|wp_navigation|wp_block)$/;

function byParent({ attachments }: Survey): (id: string) => Attachment[] {
  const attached = new Map<string, Attachment[]>();
  for (const one of attachments.values()) attached.get(one.parent)?.push(one) ?? attached.set(one.parent, [one]);
  return (id) => attached.get(id)?.toSorted((a, b) => a.order - b.order) ?? [];
}

/** Posts may link to uploads at a former domain, a CDN or Jetpack, and in any size. */
function uploadFinder({ attachments }: Survey): (url: URL) => string | undefined {
  const keyOf = (path: string) => /\/wp-content\/uploads\/.*/.exec(originalOf(path))?.[0];
  const hosts = new Set<string>();
  const folders = new Map<string | undefined, string>();
  for (const { url } of attachments.values()) {
    const { host, pathname = "", href = "" } = URL.parse(url) ?? {};
    if (host) hosts.add(host);
    if (keyOf(pathname)) folders.set(keyOf(pathname), href.slice(0, href.lastIndexOf("/") + 1));
  }
  return ({ host, pathname, origin }) => {
    const folder = folders.get(keyOf(pathname));
    return folder ? folder + pathname.replace(/.*\//, "") : hosts.has(host) ? origin + pathname : undefined;
  };
}

/** Links to tags go to their new lists, and links to attachment pages go to the files. */
function movedLinks(site: Site): Map<string, string> {
  const moved = movedTags(site.terms.all(site.front));
  for (const [id, { link, url }] of site.attachments) {
    const path = pathOfLink(link, site.urls[0]);
    if (path && path !== "/") moved.set(path, url);
    moved.set(`/?attachment_id=${id}`, url);
  }
  return moved;
}

/** Reads a WordPress export, which is RSS with WordPress's own elements (WXR). */
export async function readWordPress(options: ReadOptions): Promise<OldBlog> {
  const found = await survey(options);
  const { permalink, front } = usualPattern(found.patterns, found.patternsWithCategories);
  const hasOnlyQueries = found.patterns.size === 0;
  const site: Site = { ...found, permalink, front: hasOnlyQueries ? null : front, attachedTo: byParent(found) };
  const [[mainAuthor] = [""]] = [...found.postsBy].sort((a, b) => b[1] - a[1]);
  const authorPages = [...found.postsBy.keys()]
    .filter((login) => login && !login.includes("@") && !hasOnlyQueries)
    .map((login) => [`${front}/author/${login.includes("_") ? login.toLowerCase() : slugify(login)}/`, "/"]);
  const field = (name: string) => plainText(found.site.get(name) ?? "");

  return {
    urls: [...(options.url ? [options.url] : []), ...found.urls],
    exportedAt: found.exportedAt,
    settings: {
      ...{ title: field("title"), description: field("description"), language: field("language") },
      permalink: permalink.replace(":category/", ""),
      author: authorNamed(found, mainAuthor),
      timezone: zoneOf(new Map(found.offsets.values())),
      menu: menuOf(navigationItems(found) ?? found.menuItems, found.published, found.terms.nameWithId),
      hasComments: found.hasComments,
      redirects: { ...siteRedirects(front), ...Object.fromEntries(authorPages) },
    },
    uploads: [...found.attachments.values()].map(({ url, parent, isPrivate }) => ({
      url,
      isHidden: isPrivate || (Number(parent) > 0 && !found.published.has(parent)),
    })),
    moved: movedLinks(site),
    fileAt: uploadFinder(found),
    advice: [],
    count:
      found.count - found.attachments.size - found.menuItems.length - found.navigations.length - found.reusable.size,
    async *entries() {
      for await (const item of recordsOfParts(options.parts)) {
        if (item.name !== "item" || SURVEYED.test(textOf(item, "wp:post_type"))) continue;
        const skipped = skippedAs(item, options.types);
        yield skipped ? { skipped } : entryOf(item, site);
      }
    },
  };
}
