import { posix } from "node:path";
import { formatOf } from "../../content/formats.js";
import { isHidden, isInDrafts } from "../../content/layout.js";
import { openBlogFiles } from "../blog-files.js";
import type { Site } from "../engine.js";
import { foldersShowing, isMarkdown, isProjectFile, MEDIA } from "./files.js";

/** Only these files can be included, so that an entry cannot publish a draft or the notes of the repository. */
const PARTIAL = /(?:^|\/)(?:_[^/]*$|_?(?:partials|snippets|components|includes|shared)\/)/;
const MAX_SAMPLE_BYTES = 100_000;

/** Reads the MDX of a site, whatever its engine. The cache key covers the other files that a body can depend on. */
export function findMdx({ snapshot, readSmall }: Site, isEntry: (path: string) => boolean) {
  const hashes = new Map<string, string>();
  const paths = [...snapshot.files.keys()];
  const isPartial = (path: string) => PARTIAL.test(path) && isMarkdown(path) && !isInDrafts(path) && !isEntry(path);
  const folders = new Set(paths.flatMap((path) => (/\.mdx$/i.test(path) ? posix.dirname(path) : [])));
  /** A file of code that can be imported with `?raw`. */
  const isSample = (path: string) =>
    foldersShowing(path).some((folder) => folders.has(folder)) &&
    (formatOf(path) ?? "html") === "html" &&
    !(MEDIA.test(path) || isInDrafts(path) || isEntry(path)) &&
    (snapshot.files.get(path)?.size ?? 0) <= MAX_SAMPLE_BYTES;
  const isUsed = (path: string) => (isProjectFile(path) || isPartial(path) || isSample(path)) && !isHidden(path);
  const used = folders.size > 0 ? paths.filter(isUsed) : [];
  const read = openBlogFiles(snapshot, "", readSmall, hashes).readLater(used);

  const open = async () => (await import("./expand.js")).openMdx(await read(), isSample);
  return { cacheKey: [...hashes], open };
}
