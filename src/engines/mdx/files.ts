import { posix } from "node:path";
import { FORMATS, formatOf } from "../../content/formats.js";

export const MEDIA = /\.(?:a?png|avif|gif|jpe?g|svg|tiff?|webp|ico|mp[34]|m4[av]|mov|webm|og[gv]|wav|pdf|vtt)$/i;

export const isMarkdown = (path: string) => FORMATS[formatOf(path) ?? "html"].isMarkdown;

/** The folders whose entries may show a file's text. The root is not one, because it holds the settings. */
export const foldersShowing = (path: string) =>
  [posix.dirname(path), posix.join(path, "../..")].filter((folder) => !folder.startsWith("."));

export const isProjectFile = (path: string): boolean => /(?:^|\/)[jt]sconfig\.json$/.test(path);
