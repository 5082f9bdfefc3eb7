export type MediaKind = "picture" | "audio" | "video";

/** The metadata of a picture or a recording. It is empty for any other file. */
export interface MediaInfo {
  /** Metadata is cached by hash, and the same bytes may return under another kind of name. */
  readAs?: MediaKind;
  /** The picture's real format, whatever its name: `jpg`, `png`, `webp` and so on. */
  format?: string;
  /** The size after EXIF rotation. */
  width?: number;
  height?: number;
  resizable?: boolean;
  hasLocation?: boolean;
  /** Known only for JPEG and PNG. */
  isCmykOrTransparent?: boolean;
  /** Seconds. */
  duration?: number;
  isLfsPointer?: boolean;
}

const SHOWN_PICTURE = /\.(?:p?jpe?g|jpe|pjp|jfif?|jif|a?png|gif|webp|avifs?|svg|tiff?|bmp)$/i;
const OTHER_PICTURE = /\.(?:hei[cf]s?|hif|avci|jxl|jp[2fx]|j2k|jxr|wdp|hdp|mpo|jps|insp|thm|ps[db])$/i;
const RAW_PICTURE =
  /\.(?:raw|dng|cr[23w]|nef|nrw|arw|sr[2fw]|raf|orf|rw[2l]|pef|x3f|3fr|fff|iiq|[kd]dc|dcr|erf|m[eo][fs]|mrw|gpr)$/i;
const AUDIO = /\.(?:mp3|aac|og[ga]|opus|flac|wav)$/i;
/** M4A is here because a phone's voice recorder writes a location into it just as its camera does. */
const VIDEO = /\.(?:mp4|m4[abv]|mov|qt|3g[p2]|3gpp2?|f4v|lrv|insv|webm|mkv|ogv|avi|wmv)$/i;

/** Whether a picture with this name gets a size and resized copies. Others are only checked for a location. */
export function isShownPicture(path: string): boolean {
  return SHOWN_PICTURE.test(path);
}

export function mediaKindOf(path: string): MediaKind | undefined {
  if (isShownPicture(path) || OTHER_PICTURE.test(path) || RAW_PICTURE.test(path)) return "picture";
  if (VIDEO.test(path)) return "video";
  return AUDIO.test(path) ? "audio" : undefined;
}
