import { decodePath } from "../../support/urls.js";

/** A path with a drive letter, or a `file:` URL. Markdown has escaped the backslashes. */
export const isDiskUrl = (url: string): boolean => /^(?:[a-z]:(?:[\\/]|%5c)|file:)/i.test(url);

/**
 * These could be addresses on the site too, so they count only if no such file is found. Markdown reads the two
 * backslashes before a network share as one.
 */
export const isInHomeFolder = (path: string): boolean =>
  /^(?:~[\\/]|\\\\|\\[^\\]+\\[^\\]+\\|\/(?:Users|home|Volumes|var\/folders|storage\/emulated)\/[^/]+\/)/.test(path);

export const nameOnDisk = (url: string): string => decodePath(url).split(/[\\/]/).at(-1) ?? "";

export const ownDiskAdvice = (url: string): string =>
  `${decodePath(url)} is on your own computer, so readers cannot see it; copy it beside this file, commit it, and write ${nameOnDisk(url)}`;
