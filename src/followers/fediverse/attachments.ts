import { Parser } from "htmlparser2";
import { encodeUrl } from "../../content/file-names.js";
import { audioType } from "../../content/podcast/audio-types.js";
import { fillMarkers } from "../../content/render/markers.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { withDiagramPictures } from "../../pages/diagrams/markup.js";
import type { Edition } from "../../pages/edition.js";
import { urlFor } from "../../pages/entries/body.js";
import { readCoverFields } from "../../pages/entries/cover.js";
import { portablePicture } from "../../pages/entries/portable-picture.js";
import { escapeHtml, shorten } from "../../support/text.js";

/** These three are Mastodon's limits. */
const MAX_ATTACHMENTS = 4;
const MAX_GIF_PIXELS = 1280 * 720;
const MAX_ALT_TEXT = 1500;
/** A narrower picture is an icon or an emoji in the text. */
const MIN_PHOTO_WIDTH = 64;

interface Photo {
  written: string;
  alt: string;
}

function photosIn(html: string): Photo[] {
  const photos: Photo[] = [];
  const asWritten = fillMarkers(html, (slot, value) => (slot === "src" ? escapeHtml(value) : ""));
  new Parser({
    onopentag(tag, { src, alt = "", width }) {
      if (tag === "img" && src && !(Number(width) < MIN_PHOTO_WIDTH)) photos.push({ written: src, alt });
    },
  }).end(asWritten);
  return photos;
}

function imageOf(edition: Edition, entry: CatalogEntry, { written, alt }: Photo) {
  const picture = portablePicture(edition, entry, written);
  if (!picture || !/^https?:/i.test(picture.url)) return [];
  const { url, mediaType, width = MIN_PHOTO_WIDTH, height = 0 } = picture;
  if (width < MIN_PHOTO_WIDTH || (mediaType === "image/gif" && width * height > MAX_GIF_PIXELS)) return [];
  return [{ type: "Image", mediaType, url, name: shorten(alt, MAX_ALT_TEXT - 1) || undefined }];
}

/** An episode's audio, or else the cover. With `withPhotos`, the pictures in the text follow the cover. */
export function attachmentsOf(edition: Edition, entry: CatalogEntry, withPhotos: boolean) {
  const { episode, image } = entry;
  if (episode) {
    const url = encodeUrl(urlFor(edition, entry, episode.audio, "feed"));
    return [{ type: "Audio", mediaType: audioType(episode), url }];
  }
  const photos = [
    ...(image === null ? [] : [{ written: image, alt: readCoverFields(entry).alt }]),
    ...(withPhotos ? photosIn(withDiagramPictures(edition, edition.catalog.html(entry.document))) : []),
  ];
  const images = new Map<string, ReturnType<typeof imageOf>[number]>();
  for (const one of photos.flatMap((photo) => imageOf(edition, entry, photo)))
    if (!images.get(one.url)?.name) images.set(one.url, one);
  return [...images.values()].slice(0, MAX_ATTACHMENTS);
}
