import { dateValues, expandPermalink, type PermalinkValues } from "../../content/permalink.js";
import { segment, slugify } from "../../content/slug.js";
import { decodePath, isWebUrl } from "../../support/urls.js";
import type { OldEntry } from "../blog/model.js";
import { plainText } from "../markdown/tree.js";
import { textOf, type XmlRecord } from "../xml-records.js";
import { aroundSlug, pathOfLink } from "./addresses.js";
import { simplifyBlocks, withoutBlocks } from "./blocks.js";
import { withCodeEscaped } from "./code.js";
import { datesOf } from "./dates.js";
import { type Attachment, metaOf } from "./records.js";
import { embedded, withShortcodes } from "./shortcodes.js";
import type { Survey } from "./survey.js";
import { hiddenAs } from "./visibility.js";

export interface Site extends Survey {
  permalink: string;
  front: string | null;
  attachedTo(id: string): Attachment[];
}

/** Some sites use an email address as both login and name. */
export const authorNamed = ({ authors }: Survey, login: string): string =>
  (authors.get(login) || login).replace(/@.*\.\w+$/, "");

const LONE_URL = /^[ \t]*(https?:\/\/[^\s<>"[]+\.(?:mp[34]|m4[av]|og[gv]|wav|webm|flac))[ \t]*$/gim;

function htmlOf(item: XmlRecord, meta: Map<string, string[]>, site: Site, unconverted: Set<string>): string {
  const id = textOf(item, "wp:post_id");
  const around = {
    attachment: (one: string) => site.attachments.get(one),
    attached: () => site.attachedTo(id),
    unconverted,
  };
  const expand = (content: string) =>
    withShortcodes(withCodeEscaped(content.replace(/\r\n?/g, "\n")), around)
      .replace(/<!--\s*more\b.*?-->/g, "<!--more-->")
      .replace(/<!--(?:noteaser|nextpage)-->/g, "\n\n");
  const reusable = (ref: string) => (site.reusable.has(ref) ? expand(site.reusable.get(ref) ?? "") : undefined);
  const content = textOf(item, "content:encoded");
  // A podcast plugin showed a player for the enclosure.
  const enclosure = meta.get("enclosure")?.[0]?.split(/\s/, 1)[0] ?? "";
  const recording =
    isWebUrl(enclosure) && !content.includes(enclosure.replace(/.*\//, "")) ? `<p>${embedded(enclosure)}</p>` : "";
  const own = /<(?:pre|code)\b|\[(?:source)?code/.test(content)
    ? content
    : content.replace(LONE_URL, (_, url: string) => embedded(url));
  return recording + withoutBlocks(expand(own), { reusable, footnotes: meta.get("footnotes")?.[0], unconverted });
}

export function entryOf(item: XmlRecord, site: Site): OldEntry {
  const id = textOf(item, "wp:post_id");
  const meta = metaOf(item);
  const unconverted = new Set<string>();
  const kind = (textOf(item, "wp:post_type") || "post") === "post" ? "post" : "page";
  const title = plainText(textOf(item, "title"));
  const hidden = hiddenAs(item, meta, site.exportedAt);
  const dates = datesOf(item);
  const slug = segment(decodePath(textOf(item, "wp:post_name"))) || slugify(title) || id;
  const link = pathOfLink(textOf(item, "link"), site.urls[0]);
  // The link of a scheduled post, and of every post on some sites, contains only its id.
  const values = { ...dateValues(dates.date ?? ""), slug } as PermalinkValues;
  const pattern = site.permalink.replace(":category", () => site.terms.pathsOf(item)[0] ?? "uncategorized");
  const parent = site.pagePaths.get(textOf(item, "wp:post_parent"))?.replace(/\/$/, "") ?? "";
  const path = link ?? (hidden ? undefined : kind === "post" ? expandPermalink(pattern, values) : `${parent}/${slug}/`);
  const [before, after] = aroundSlug(link ?? "", slug) ?? [];
  const formerSlugs = before ? (meta.get("_wp_old_slug") ?? []).filter(Boolean) : [];
  const furtherPages = [...textOf(item, "content:encoded").matchAll(/<!--nextpage-->/g)];
  const cover = site.attachments.get(meta.get("_thumbnail_id")?.[0] ?? "");
  if (!cover && Number(meta.get("_thumbnail_id")?.[0]) > 0)
    unconverted.add('a cover picture that is not in the export (choose "All content" in WordPress)');
  if (meta.has("_elementor_data")) unconverted.add("Elementor's layout, of which only the text is kept");
  return {
    ...{ id, kind, title, slug, path, hiddenAs: hidden, ...dates, ...site.terms.of(item, site.front) },
    aliases: [
      ...(/^\d+$/.test(id) ? [`/?p=${id}`, ...(kind === "page" ? [`/?page_id=${id}`] : [])] : []),
      ...formerSlugs.map((former) => `${before}${decodePath(former)}${after}`),
      ...(link ? furtherPages.map((_, at) => `${link.replace(/\/$/, "")}/${at + 2}/`) : []),
    ],
    guid: textOf(item, "guid"),
    authors: [authorNamed(site, textOf(item, "dc:creator"))].filter(Boolean),
    description: plainText(
      textOf(item, "excerpt:encoded") || (meta.get("_yoast_wpseo_metadesc")?.[0]?.replace(/.*%%.*/s, "") ?? ""),
    ),
    cover: cover && { url: cover.url, alt: cover.alt, caption: plainText(cover.caption) },
    isClosed: textOf(item, "wp:comment_status") === "closed",
    html: htmlOf(item, meta, site, unconverted),
    prepare: simplifyBlocks,
    unconverted,
  };
}
