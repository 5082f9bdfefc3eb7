import type { Link } from "../../content/entry.js";
import { SLOT_START } from "../../content/marker-characters.js";
import { marker } from "../../content/render/markers.js";
import { GALLERY_ITEM, replaceMarked, storedAttributes, writtenUrlIn } from "../../content/render/media/marks.js";
import { hostedVideoAt } from "../../content/render/media/video-sites.js";
import { escapeHtml } from "../../support/text.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { isLarge, largeUrl } from "./large-picture.js";
import { videoEmbed } from "./video-embed.js";

/** A picture that the author made narrower than this is an icon in the text. */
const ICON_WIDTH = 64;
const ITEM = new RegExp(GALLERY_ITEM, "g");
const PHOTO = /\.(?:jpe?g|webp|avif)(?:[?#]|$)/i;

interface Setting {
  edition: Edition;
  linkOf(written: string): Link | undefined;
  words: Record<string, string>;
  /** A feed gets pictures and plain links, because it has none of our styles and may drop frames. */
  placement: "page" | "list" | "feed" | "bare";
}

/** Turns the marked media of stored HTML into galleries, links to large pictures, and embeds. Other markers stay. */
export function withMedia(html: string, setting: Setting): string {
  if (!html.includes(`${SLOT_START}media `)) return html;
  const withGalleries = replaceMarked(html, "gallery", (paragraph) => gallery(paragraph, setting));
  const withLinks = replaceMarked(withGalleries, "zoom", (picture) => openable(picture, setting, false));
  return replaceMarked(withLinks, "embed", (link) => {
    const video = setting.placement === "feed" ? undefined : hostedVideoAt(writtenUrlIn(link) ?? "");
    return video ? videoEmbed(video, link, setting.words.play ?? "") : link;
  });
}

/** Links a picture to its largest version. In a gallery, even a small one may be shown smaller than it is. */
function openable(picture: string, { edition, linkOf, words, placement }: Setting, isInGallery: boolean): string {
  const attributes = storedAttributes(picture);
  const written = writtenUrlIn(attributes.get("src") ?? "");
  if (
    placement === "feed" ||
    placement === "bare" ||
    written === undefined ||
    Number(attributes.get("width")) < ICON_WIDTH
  )
    return picture;
  const link = linkOf(written);
  const opens = link?.picture
    ? isInGallery || isLarge(link)
    : isExternal(written) && (isInGallery || PHOTO.test(written));
  if (!opens) return picture;
  const href = link?.picture ? escapeHtml(largeUrl(edition, link)) : marker("url", written);
  const label = attributes.get("alt")?.trim() ? "" : ` aria-label="${escapeHtml(words.enlarge ?? "")}"`;
  return `<a class="zoom" href="${href}"${label}>${picture}</a>`;
}

function gallery(paragraph: string, setting: Setting): string {
  const figures = (paragraph.match(ITEM) ?? []).map((item) => figure(item, setting));
  const own = /^<p([^>]*)>/.exec(paragraph)?.[1] ?? "";
  const [classAttribute = "", names] = / class="([^"]*)"/.exec(own) ?? [];
  const attributes = `class="gallery${names ? ` ${names}` : ""}"${own.replace(classAttribute, "")}`;
  return setting.placement === "feed"
    ? figures.join("\n")
    : `<div ${attributes} data-media="">\n${figures.join("\n")}\n</div>`;
}

function figure(item: string, setting: Setting): string {
  const start = item.indexOf("<img");
  const attributes = storedAttributes(item.slice(start));
  const title = attributes.get("title");
  const caption = title ? `<figcaption>${title}</figcaption>` : "";
  const untitled = item.slice(0, start) + item.slice(start).replace(` title="${title}"`, "");
  const content = replaceMarked(untitled, "zoom", (picture) => openable(picture, setting, true));
  const picture = setting.linkOf(writtenUrlIn(attributes.get("src") ?? "") ?? "")?.picture;
  if (setting.placement === "feed" || !picture) return `<figure>${content}${caption}</figure>`;

  // Widths in proportion to these ratios give the pictures of a row the same height.
  const ratio = picture.width / picture.height;
  const style = `--ratio:${ratio.toFixed(3)};--widest:${Number(attributes.get("width")) || picture.width}px`;
  return `<figure style="${style}">${content}${caption}</figure>`;
}
