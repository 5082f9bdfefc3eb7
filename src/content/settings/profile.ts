import { decodePath, isExternal, splitSuffix } from "../../support/urls.js";

/** A browser would run these, or show them as a document of their own. */
const UNSAFE_SCHEMES = ["javascript:", "vbscript:", "data:", "blob:", "file:"];

export type ProfileAddress =
  { is: "external"; url: string } | { is: "local"; path: string; suffix: string } | { is: "invalid" };

/** Reads the address of the `logo` or of one of the `links`. A path is relative to the site's root. */
export function readProfileAddress(written: string): ProfileAddress {
  // Browsers ignore these characters, so "java\nscript:" is a scheme too.
  const url = written.replace(/\p{Cc}/gu, "").trim();
  if (isExternal(url)) {
    const scheme = URL.parse(url, url.startsWith("//") ? "https://localhost" : undefined)?.protocol;
    return scheme && !UNSAFE_SCHEMES.includes(scheme) ? { is: "external", url } : { is: "invalid" };
  }
  const [path, suffix] = splitSuffix(url);
  return { is: "local", path: decodePath(path).replace(/^(?:\.\/)?\/*/, "/"), suffix };
}
