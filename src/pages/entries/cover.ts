import type { Link } from "../../content/entry.js";
import { asBoolean, asText, createFieldReader } from "../../content/fields.js";
import { asFileOrUrl, IMAGE_KEYS } from "../../content/file-names.js";
import { canonicalKey, isTable } from "../../content/front-matter/field.js";
import { copiesOf } from "../../content/picture-sizes.js";
import { fillMarkers, marker } from "../../content/render/markers.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { isLarge, largeUrl } from "./large-picture.js";
import { linkOf } from "./links.js";

/** These keys name a picture for link previews, which often has the title printed on it. */
const PREVIEW_KEYS = ["ogimage", "images"];
const PICTURE_FILE = /\.(?:avif|gif|jpe?g|png|svg|webp)(?:[?#]|$)/i;

/** Reads a cover's property from the front matter, as `cover.alt` or `cover_alt`, under any name for the picture. */
export function readCoverFields({ meta, image }: CatalogEntry) {
  const fields = createFieldReader(Object.entries(meta).map(([key, value]) => ({ key, value, line: 1 })));
  const pictures = fields.all(...IMAGE_KEYS);
  const inner = pictures.flatMap(({ value }) => (isTable(value) ? Object.entries(value) : []));
  const said = (name: string) =>
    inner.find(([key]) => canonicalKey(key) === name)?.[1] ??
    fields.first(...IMAGE_KEYS.map((key) => key + name))?.value;
  const source = pictures.find(({ value }) => asFileOrUrl(value) === image);
  const isOff = fields.first("cover")?.value === false || asBoolean(said("hidden"));
  return {
    alt: asText(said("alt")) ?? "",
    caption: asText(said("caption")),
    isHidden: (place: "single" | "list") =>
      isOff || asBoolean(said(`hiddenin${place}`)) || PREVIEW_KEYS.includes(canonicalKey(source?.key ?? "")),
  };
}

function showsPicture({ links }: CatalogEntry, html: string, { href, picture }: Link): boolean {
  let isShown = false;
  fillMarkers(html, (slot, written) => {
    const other = slot === "src" ? linkOf({ links }, written) : undefined;
    isShown ||= other !== undefined && (other.href === href || (!!picture && other.picture?.hash === picture.hash));
    return "";
  });
  return isShown;
}

/** An entry's `image` as its cover, on its own page or in a list. Only a file on this site can be a cover. */
export function coverOf(edition: Edition, entry: CatalogEntry, place: "single" | "list") {
  const link = entry.image !== null ? linkOf(entry, entry.image) : undefined;
  if (!link || edition.settings.covers === false || !(link.picture || PICTURE_FILE.test(link.href))) return null;
  const { alt, caption, isHidden } = readCoverFields(entry);
  if (isHidden(place)) return null;

  const { picture } = link;
  const copies = picture?.resizable ? copiesOf(picture) : [];
  const html = edition.catalog.html(entry.document);
  const [excerpt = ""] = html.includes(marker("more")) ? html.split(marker("more"), 1) : [];
  return {
    url: picture?.replaced ? edition.href(copies.at(-1)?.path ?? "") : edition.base + link.href,
    large: entry.opensCover && isLarge(link) ? largeUrl(edition, link) : null,
    srcset: copies.map(({ path, width }) => `${edition.href(path)} ${width}w`).join(", "),
    width: picture?.width ?? null,
    height: picture?.height ?? null,
    alt,
    caption,
    in_body: showsPicture(entry, html, link),
    in_excerpt: showsPicture(entry, excerpt, link),
  };
}
