import { decodePath, isWebUrl } from "../../support/urls.js";
import type { ReadOptions } from "../blog/model.js";
import { plainText } from "../markdown/tree.js";
import { countIn, detached } from "../text.js";
import { childOf, childrenOf, textOf, type XmlRecord } from "../xml-records.js";
import { pathOfLink, patternOf, withCategoryMarked } from "./addresses.js";
import { offsetOf } from "./dates.js";
import { type MenuItem, menuItemOf } from "./menu.js";
import { type Navigation, navigationIdIn, navigationOf, type TopPage } from "./navigation.js";
import { type Attachment, metaOf, recordsOfParts, timeOf } from "./records.js";
import { createTerms } from "./terms.js";
import { hiddenAs, skippedAs } from "./visibility.js";

const WEEK = 7 * 86_400_000;
const SITE_FIELDS = ["title", "link", "description", "language", "pubDate", "wp:base_blog_url"];

const orderOf = (item: XmlRecord) => Number(textOf(item, "wp:menu_order")) || 0;

const attachmentOf = (item: XmlRecord, meta: Map<string, string[]>): Attachment => ({
  url: textOf(item, "wp:attachment_url") || textOf(item, "guid"),
  link: textOf(item, "link"),
  parent: textOf(item, "wp:post_parent"),
  order: orderOf(item),
  alt: plainText(meta.get("_wp_attachment_image_alt")?.[0] ?? ""),
  caption: textOf(item, "excerpt:encoded"),
  isPrivate: /^(?:private|trash)$/.test(textOf(item, "wp:status")),
});

/** The first pass over an export collects what entries need to know about other items. */
export async function survey({ parts, types }: ReadOptions) {
  const found = {
    site: new Map<string, string>(),
    /** Display names, by login. */
    authors: new Map<string, string>(),
    terms: createTerms(),
    attachments: new Map<string, Attachment>(),
    reusable: new Map<string, string>(),
    menuItems: [] as MenuItem[],
    /** A block theme's menus, and the id of the one that its header shows. */
    navigations: [] as Navigation[],
    headerNavigation: "",
    topPages: [] as TopPage[],
    /** The ids of the entries that are, or will be, public. */
    published: new Set<string>(),
    /** The number of posts by each login, and by each pattern of address. */
    postsBy: new Map<string, number>(),
    patterns: new Map<string, number>(),
    patternsWithCategories: new Map<string, number>(),
    /** Paths by page id, for child pages that have no URL yet. */
    pagePaths: new Map<string, string>(),
    /** One post's time and offset for each week. */
    offsets: new Map<number, [time: number, offset: number]>(),
    hasComments: false,
    count: 0,
  };
  const urls = () =>
    ["link", "wp:base_blog_url"].map((name) => found.site.get(name)?.replace(/\/+$/, "") ?? "").filter(isWebUrl);
  const exportedAt = () => Date.parse(found.site.get("pubDate") ?? "") || 0;

  function noteEntry(item: XmlRecord, id: string, isPost: boolean): void {
    found.published.add(id);
    found.hasComments ||= childrenOf(item, "wp:comment").some((one) => textOf(one, "wp:comment_approved") === "1");
    const path = pathOfLink(textOf(item, "link"), urls()[0]);
    if (textOf(item, "wp:post_type") === "page" && !Number(textOf(item, "wp:post_parent")))
      found.topPages.push({ id, title: detached(textOf(item, "title")), order: orderOf(item) });
    if (path && !isPost) found.pagePaths.set(id, detached(path));
    if (!isPost) return;
    countIn(found.postsBy, textOf(item, "dc:creator"));
    const patternIn = (one: string) =>
      patternOf(one, decodePath(textOf(item, "wp:post_name")), textOf(item, "wp:post_date"));
    if (path) countIn(found.patterns, patternIn(path));
    if (path) countIn(found.patternsWithCategories, patternIn(withCategoryMarked(path, found.terms.pathsOf(item))));
    const offset = offsetOf(item);
    const time = timeOf(item, "wp:post_date_gmt");
    if (offset !== undefined) found.offsets.set(Math.floor(time / WEEK), [time, offset]);
  }

  function noteItem(item: XmlRecord): void {
    const id = detached(textOf(item, "wp:post_id"));
    const type = textOf(item, "wp:post_type") || "post";
    const meta = metaOf(item);
    const isPublic = () => !hiddenAs(item, meta, exportedAt());
    found.count += 1;
    if (type === "attachment") {
      const attachment = attachmentOf(item, meta);
      if (attachment.url && !found.attachments.has(id)) found.attachments.set(id, detached(attachment));
    } else if (type === "wp_block" && isPublic()) found.reusable.set(id, detached(textOf(item, "content:encoded")));
    else if (type === "nav_menu_item" && isPublic()) found.menuItems.push(detached(menuItemOf(item, meta)));
    else if (type === "wp_navigation" && isPublic()) found.navigations.push(detached(navigationOf(item)));
    else if (type === "wp_template_part" && /^header/.test(textOf(item, "wp:post_name")) && isPublic())
      found.headerNavigation ||= detached(navigationIdIn(textOf(item, "content:encoded")));
    else if (!skippedAs(item, types) && isPublic()) noteEntry(item, id, type === "post");
  }

  for await (const record of recordsOfParts(parts)) {
    if (record.name !== "item" || !skippedAs(record, types)) found.terms.note(record);
    if (record.name === "item") noteItem(record);
    else if (childOf(record, "wp:author_login"))
      found.authors.set(
        detached(textOf(record, "wp:author_login")),
        detached(plainText(textOf(record, "wp:author_display_name"))),
      );
    else if (SITE_FIELDS.includes(record.name) && !found.site.has(record.name))
      found.site.set(record.name, detached(record.text.trim()));
  }
  return { ...found, urls: urls(), exportedAt: exportedAt() };
}

export type Survey = Awaited<ReturnType<typeof survey>>;
