import type { Reference } from "../../content/document.js";
import { isDiskUrl, isInHomeFolder, ownDiskAdvice } from "../../content/media/own-disk.js";
import type { MediaInfo } from "../../content/media.js";

/** The warning for a link or a file that leads nowhere. `otherCase` is a file whose path differs only in case. */
export function missingAdvice(shown: string, use: Reference["use"], otherCase: string | undefined): string {
  if (otherCase) return `${shown} is missing, but ${otherCase} differs only in case; write the name as the file has it`;
  // A link such as /home/about/ is more likely to mean a page.
  const namesFile = use !== "link" || /\.(?!html?$)\w+$/.test(shown);
  // A name in the front matter that has a colon is given "./", so that it is not read as a URL.
  const path = shown.replace(/^\.\//, "");
  if (isDiskUrl(path) || (namesFile && isInHomeFolder(path))) return ownDiskAdvice(path);
  if (use === "link") return `the link to ${shown} is broken; fix it, or add a redirect`;
  return `${shown} is missing; commit it, or fix the path`;
}

/** Renaming a phone's photo to .jpg does not convert it, so the contents count too. */
export const isHeic = (path: string, { format }: MediaInfo): boolean =>
  format ? /^hei[cf]$/.test(format) : /\.(?:hei[cf]s?|hif)$/i.test(path);

export const HEIC_ADVICE = "is a HEIC picture, which most browsers cannot show; export it as a JPEG";
