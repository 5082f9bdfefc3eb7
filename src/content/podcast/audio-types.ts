import { mime } from "../../support/mime.js";
import { isExternal, splitSuffix } from "../../support/urls.js";

/** The types that Apple Podcasts plays. */
const APPLE_TYPES = new Map([
  ["mp3", "audio/mpeg"],
  ["m4a", "audio/x-m4a"],
  ["mp4", "video/mp4"],
  ["m4v", "video/x-m4v"],
  ["mov", "video/quicktime"],
  ["pdf", "application/pdf"],
]);

const endingOf = (name: string) => /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";

export function isMediaType(type: string): boolean {
  return /^(?:(?:audio|video)\/[\w.+-]+(?:;.*)?|application\/(?:pdf|ogg|epub\+zip))$/i.test(type);
}

function typeOfExtension(extension: string): string | null {
  const type = APPLE_TYPES.get(extension === "m4b" ? "m4a" : extension) ?? mime().lookup(extension);
  return type && isMediaType(type) ? type : null;
}

/** A `?` or `#` begins a suffix in `a.mp3?v=2`, but is part of the name in `why?.mp3`. */
function extensionOf(audio: string): string {
  const beforeSuffix = endingOf(splitSuffix(audio)[0]);
  return isExternal(audio) || typeOfExtension(beforeSuffix) ? beforeSuffix : endingOf(audio);
}

/** Undefined when Apple Podcasts does not take a file of this name. */
export function appleTypeOf(audio: string): string | undefined {
  return APPLE_TYPES.get(extensionOf(audio));
}

export function audioType({ type, audio }: { type: string | null; audio: string }): string {
  return type ?? typeOfExtension(extensionOf(audio)) ?? "audio/mpeg";
}
