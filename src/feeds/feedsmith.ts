import { lazyPackage } from "../support/lazy.js";

export const feedsmith = lazyPackage<typeof import("feedsmith")>("feedsmith");

/** Takes out what XML 1.0 (section 2.2) forbids, even as a character reference. */
export function wellFormed(xml: string): string {
  return xml.toWellFormed().replace(/[^\t\n\r\x20-\ufffd]/g, "");
}
