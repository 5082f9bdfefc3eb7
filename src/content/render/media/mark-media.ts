import { escapeHtml } from "../../../support/text.js";
import { isExternal, splitSuffix } from "../../../support/urls.js";
import { isShownPicture } from "../../media.js";
import type { Collector } from "../collector.js";
import { processHtml } from "../html.js";
import { marker } from "../markers.js";
import { embedLink, shortAddress } from "./embed-link.js";
import { GALLERY_ITEM, marked, startTag, storedAttributes, writtenUrlIn } from "./marks.js";
import { player, playerFor } from "./players.js";
import { hostedVideoAt } from "./video-sites.js";

/** A picture in one of these already does something when it is clicked, or has other sources. */
const CLICKABLE = "a|button|label|summary|picture";
const PICTURE_OR_CONTEXT = new RegExp(`<(/?)(${CLICKABLE})(?:\\s[^<>]*)?>|${startTag("img")}`, "gi");
const EMBED_LINK = new RegExp(`(<p class="embed">)(${startTag("a")}[^<]*</a>)(?=</p>)`, "g");
const BARE_ADDRESS = /<p>(https?:\/\/[^\s<>]+)<\/p>/g;
const LONE_PLAYER =
  /<p>(<(audio|video) controls[^<>]*?) title="([^"]+)"([^<>]* data-player=""><a [^<]*<\/a><\/\2>)<\/p>/g;
/** A paragraph with `align` has been laid out by its author. */
const PARAGRAPH = /<p(?: (?!align=)[\w-]+="[^"<>]*")*>([^<]*(?:<(?!\/?p[\s>])[^<]*)*)<\/p>/g;
const ITEM = new RegExp(GALLERY_ITEM, "g");

/** Finds the recordings, videos, photos and galleries in a rendered body of any format. */
export function markMedia(html: string, collector: Collector): string {
  const withVideos = html
    .replace(BARE_ADDRESS, (paragraph, escaped: string) => {
      const url = escaped.replaceAll("&amp;", "&");
      return hostedVideoAt(url) ? processHtml(embedLink(url), collector) : paragraph;
    })
    .replace(EMBED_LINK, (whole, start: string, link: string) =>
      hostedVideoAt(writtenUrlIn(link) ?? "") ? start + marked("embed", link) : whole,
    );
  if (!html.includes("<img")) return withVideos;
  return markPictures(withVideos)
    .replace(LONE_PLAYER, "<figure>$1$4<figcaption>$3</figcaption></figure>")
    .replace(PARAGRAPH, (paragraph, content: string) =>
      isGallery(content) ? marked("gallery", paragraph) : paragraph,
    );
}

function markPictures(html: string): string {
  const open = new Set<string>();
  return html.replace(PICTURE_OR_CONTEXT, (tag, slash?: string, name?: string) => {
    if (name === undefined) return markPicture(tag, open.size > 0);
    // An anchor that is only a target is often left open.
    if (slash || /^<a\b(?!.*\shref=)/is.test(tag)) open.delete(name.toLowerCase());
    else open.add(name.toLowerCase());
    return tag;
  });
}

function markPicture(tag: string, isInLink: boolean): string {
  const attributes = storedAttributes(tag);
  const url = writtenUrlIn(attributes.get("src") ?? "");
  if (url === undefined) return tag;
  if (hostedVideoAt(url)) {
    const text = attributes.get("alt") || attributes.get("title") || escapeHtml(shortAddress(url));
    return isInLink ? text : marked("embed", `<a href="${marker("url", url)}">${text}</a>`);
  }
  const kind = playerFor(url);
  if (kind) return player(kind, url, attributes, isInLink);
  return isInLink || attributes.has("usemap") ? tag : marked("zoom", tag);
}

function isGallery(content: string): boolean {
  const items = content.includes("<img") ? (content.match(ITEM) ?? []) : [];
  return (
    items.length > 1 &&
    content
      .replace(ITEM, "")
      .replace(/<br ?\/?>|&nbsp;/g, "")
      .trim() === "" &&
    !items.every(isBadge)
  );
}

/** A project's status badges are drawings from other sites, which usually link to a page. They stay in a line. */
function isBadge(item: string): boolean {
  const src = writtenUrlIn(item.slice(item.indexOf("<img"))) ?? "";
  const [path] = splitSuffix(src);
  const linksToPage = item.startsWith("<a") && !isShownPicture(splitSuffix(writtenUrlIn(item) ?? "")[0]);
  return isExternal(src) && (/\.svg$|\bbadge|\bshields\.io\//i.test(path) || (linksToPage && !isShownPicture(path)));
}
