import { Parser } from "htmlparser2";
import { SLOT_END, SLOT_START } from "../../content/marker-characters.js";
import { copiesOf, jpegCopyOf } from "../../content/picture-sizes.js";
import { fillMarkers, marker, TITLED } from "../../content/render/markers.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { escapeHtml } from "../../support/text.js";
import { decodePath, isExternal, withoutBase } from "../../support/urls.js";
import { fillDiagram } from "../diagrams/markup.js";
import type { Edition } from "../edition.js";
import { pathAtOldAddress } from "../old-addresses.js";
import { wordsOf } from "../theme/words.js";
import { withoutMissingCandidates } from "./candidates.js";
import { finishBody, TEXT_SIZES, withoutContents, withoutIds } from "./finish.js";
import { withFormerIds } from "./former-ids.js";
import { isSecret, linkOf } from "./links.js";
import { withMedia } from "./media.js";
import { withNotes } from "./notes.js";

/** Where a body is shown: on its own page, on a list, in a feed, or alone. */
export type Placement = "page" | "list" | "feed" | "bare";

/** Resolves a URL as the author wrote it to the one that the page or feed needs. */
export function urlFor(edition: Edition, entry: CatalogEntry, written: string, placement: Placement): string {
  const prefix = placement === "feed" ? edition.origin + edition.base : edition.base;
  const link = linkOf(entry, written);
  if (link?.isElsewhere) return link.href;
  const isRewritten = () => edition.isPreview || !isExternal(written) || pathAtOldAddress(edition, written);
  if (link && !isSecret(edition, link) && isRewritten()) return prefix + link.href;
  if (/^\/(?!\/)/.test(written)) return prefix + withoutBase(written, edition.siteBase);
  if (placement === "page" || placement === "bare" || /^[a-z][a-z0-9+.-]*:/i.test(written)) return written;
  const url = URL.parse(written, edition.absolute(entry.url))?.href ?? written;
  return placement === "list" && !isExternal(written) ? url.slice(edition.origin.length) : url;
}

/** The absolute URL of an entry's `image`, in a format that link previews and podcast apps accept. */
export function imageUrl(edition: Edition, entry: CatalogEntry): string | null {
  if (entry.image === null) return null;
  const picture = linkOf(entry, entry.image)?.picture;
  const isArtwork = entry.showName !== null;
  return picture?.replaced && !isArtwork
    ? edition.absolute(jpegCopyOf(picture.hash))
    : urlFor(edition, entry, entry.image, "feed");
}

const TITLED_LINK = new RegExp(`(<a href="${SLOT_START}url ([^${SLOT_END}]*)${SLOT_END}") ${TITLED}="">([^<]*)`, "g");

function withTitles({ catalog }: Edition, entry: CatalogEntry, html: string): string {
  if (!html.includes(TITLED)) return html;
  return html.replace(TITLED_LINK, (_, tag: string, written: string, name: string) => {
    const title = catalog.entryNear(decodePath(linkOf(entry, written)?.href ?? written))?.title;
    return `${tag}>${title ? escapeHtml(title) : name}`;
  });
}

/** Fills in the markers of stored HTML, apart from the calls of shortcodes that are run later. */
export function fillBody(
  edition: Edition,
  own: CatalogEntry,
  placement: Placement,
  stored = edition.catalog.html(own.document),
): string {
  const { entry, html } = withNotes(edition, own, stored);
  const words: Record<string, string> = wordsOf(edition, entry.lang ?? entry.language);
  const copyUrl = placement === "feed" ? edition.absolute : edition.href;
  const shown = withMedia(withoutMissingCandidates(html, entry), {
    edition,
    placement,
    words,
    linkOf: (written) => linkOf(entry, written),
  });

  const filled = fillMarkers(withTitles(edition, entry, shown), (slot, value) => {
    if (slot === "more") return placement === "page" && !html.includes(' id="more"') ? '<span id="more"></span>' : "";
    if (slot === "call") return marker(slot, value);
    if (slot === "diagram") return fillDiagram(edition, value, placement === "feed");
    if (slot === "media") return "";
    if (slot === "word") return escapeHtml(words[value] ?? "");
    if (slot === "anchor") {
      return placement === "page"
        ? `<a class="anchor" href="#${escapeHtml(value)}" aria-label="${escapeHtml(words.section_link ?? "")}"></a>`
        : "";
    }
    const picture = slot === "url" ? undefined : linkOf(entry, value)?.picture;
    const copies = picture?.resizable ? copiesOf(picture) : [];
    if (slot === "url" || slot === "src") {
      return escapeHtml(
        picture?.replaced ? copyUrl(copies.at(-1)?.path ?? "") : urlFor(edition, entry, value, placement),
      );
    }
    const size = picture && slot === "picture" ? ` width="${picture.width}" height="${picture.height}"` : "";
    const srcset = copies.map(({ path, width }) => `${escapeHtml(copyUrl(path))} ${width}w`).join(", ");
    return srcset ? `${size} srcset="${srcset}" sizes="${TEXT_SIZES}"` : size;
  });
  if (placement === "bare") return filled;
  const targeted = placement === "page" && own.formerIds ? withFormerIds(filled, own.formerIds) : filled;
  return finishBody(placement === "list" ? withoutIds(targeted) : targeted, placement);
}

/** The part before `<!--more-->`, or null. */
export function fillExcerpt(edition: Edition, entry: CatalogEntry): string | null {
  const html = edition.catalog.html(entry.document);
  const end = html.indexOf(marker("more"));
  if (end === -1) return null;
  return fillBody(edition, entry, "list", closeOpenTags(withoutContents(html.slice(0, end))));
}

/** The cut may fall inside any element, which would otherwise swallow the rest of the page. */
function closeOpenTags(html: string): string {
  const closed: string[] = [];
  const parser = new Parser({ onclosetag: (tag) => closed.push(`</${tag}>`) });
  parser.write(html);
  const closedInText = closed.length;
  parser.end();
  return html + closed.slice(closedInText).join("");
}
