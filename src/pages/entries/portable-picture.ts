import { lookup } from "mime-types";
import { encodeUrl } from "../../content/file-names.js";
import { jpegCopyOf, PORTABLE_WIDTH, svgCopyOf } from "../../content/picture-sizes.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { decodePath, splitSuffix } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { urlFor } from "./body.js";
import { linkOf } from "./links.js";

export interface PortablePicture {
  url: string;
  mediaType: string;
  /** The original's size, if it is known. */
  width?: number;
  height?: number;
}

const PORTABLE_TYPES = /^image\/(?:jpeg|a?png|gif)$/;
/** Mastodon refuses a picture of over 33 million pixels, and a mail needs far fewer. */
const MAX_PIXELS = 8_000_000;

/** The type that an address or a data: URL implies. An address with no extension is most often a JPEG. */
function typeOf(url: string): string {
  const declared = /^data:([^;,]*)/i.exec(url)?.[1];
  const byName = lookup(splitSuffix(url)[0]) || "";
  return declared?.toLowerCase() ?? (byName.startsWith("image/") ? byName : "image/jpeg");
}

/**
 * Returns a picture as JPEG, PNG or GIF of a moderate size, for mail clients and other servers. Returns null if it is
 * in another format and cannot be converted, such as another site's SVG.
 */
export function portablePicture(edition: Edition, entry: CatalogEntry, written: string): PortablePicture | null {
  const link = linkOf(entry, written);
  const picture = link?.picture;
  const size = picture && { width: picture.width, height: picture.height };
  const url = urlFor(edition, entry, written, "feed");
  const mediaType = typeOf(url);
  const isPortable = PORTABLE_TYPES.test(mediaType);

  if (picture?.resizable && (picture.replaced || !isPortable || picture.width * picture.height > MAX_PIXELS))
    return { ...size, url: edition.absolute(jpegCopyOf(picture.hash, PORTABLE_WIDTH)), mediaType: "image/jpeg" };
  const svg = link && mediaType === "image/svg+xml" && edition.catalog.fileAt(decodePath(splitSuffix(link.href)[0]));
  if (svg) return { ...size, url: edition.absolute(svgCopyOf(svg.hash)), mediaType: "image/png" };
  return isPortable ? { ...size, url: url.startsWith("data:") ? url : encodeUrl(url), mediaType } : null;
}
