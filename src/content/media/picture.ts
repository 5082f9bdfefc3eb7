import { type ImageMeta, imageMeta } from "image-meta";
import { orElse } from "../../support/errors.js";
import { MAX_DECODING_BYTES } from "../limits.js";
import type { MediaInfo } from "../media.js";
import { decodingCost } from "./decoding-cost.js";
import { hasLocation } from "./location.js";
import { liesOnItsSide } from "./orientation.js";
import { dataOf, isTransparentPng, jpegFrameHeader, pngHeader, webpChunks } from "./parts.js";

export interface PictureInfo extends MediaInfo {
  /** Resizing it would take more than MAX_DECODING_BYTES. */
  isTooCostly?: boolean;
}

/** Reads headers only; no pixel is decoded while a push waits. */
export function probePicture(bytes: Buffer): PictureInfo {
  const meta = orElse(undefined, () => imageMeta(bytes));
  const located = { hasLocation: hasLocation(bytes, meta?.type) };
  if (!meta?.width || !meta.height) return located;
  const { type: format = "" } = meta;
  const isTurned = liesOnItsSide(bytes, format, meta.orientation);
  const width = isTurned ? meta.height : meta.width;
  const height = isTurned ? meta.width : meta.height;
  const cost = isAnimated(bytes, meta) ? undefined : decodingCost(bytes, format, width, height);
  const isTooCostly = cost !== undefined && cost > MAX_DECODING_BYTES;
  return {
    ...located,
    width,
    height,
    format,
    isCmykOrTransparent: isCmykOrTransparent(bytes, format),
    // A picture with no copies is served as it is, which would reveal its location.
    resizable: cost !== undefined && (!isTooCostly || located.hasLocation),
    ...(isTooCostly && { isTooCostly }),
  };
}

/** image-meta treats a one-frame animation as a still picture, but that frame may differ from what a copy shows. */
function isAnimated(bytes: Buffer, { type, animated = false }: ImageMeta): boolean {
  if (type === "png") return dataOf("acTL", pngHeader(bytes)).length > 0;
  return type === "webp" ? dataOf("ANIM", webpChunks(bytes)).length > 0 : animated;
}

function isCmykOrTransparent(bytes: Buffer, format: string): boolean {
  if (format === "jpg") return jpegFrameHeader(bytes)[5] === 4;
  return format === "png" && isTransparentPng(bytes);
}
