import { formatSize, MB } from "../../support/sizes.js";
import { plural } from "../../support/text.js";
import { type MediaInfo, mediaKindOf } from "../media.js";
import { inFile, type Problem, warning } from "../problems.js";
import { LFS_ADVICE, type SnapshotFile } from "../snapshot.js";

/** Nothing else reads these files, so a limit keeps a photo archive from delaying a push. */
const MAX_BYTES = 64 * MB;

export const LOCATION_ADVICE =
  "contains the location where it was taken, and the file itself is served; remove its metadata";

interface Media {
  probe(files: SnapshotFile[]): Promise<void>;
  mediaInfo(hash: string): MediaInfo | undefined;
}

/** Checks the files that are always served. Files that entries use are checked when they are linked. */
export async function checkServedFiles(served: SnapshotFile[], used: SnapshotFile[], media: Media): Promise<Problem[]> {
  const maybePointers = served.filter(({ size }) => size > 100 && size < 1024);
  await media.probe(maybePointers);
  const pointers = maybePointers.filter(({ hash }) => media.mediaInfo(hash)?.isLfsPointer);
  const usedPaths = new Set(used.map(({ path }) => path));
  const unused = served.filter(({ path }) => !usedPaths.has(path));
  return [
    ...pointers.map(({ path }) => inFile(path, warning(1, `this ${LFS_ADVICE}`))),
    ...(await checkLocations(unused, media)),
  ];
}

async function checkLocations(files: SnapshotFile[], media: Media): Promise<Problem[]> {
  // Videos are few, and one alone would often exceed the allowance for pictures.
  const read = files.filter(({ path }) => mediaKindOf(path) === "video");
  const unread: SnapshotFile[] = [];
  let room = MAX_BYTES;
  for (const file of files.filter(({ path }) => mediaKindOf(path) === "picture")) {
    if (file.size > room) unread.push(file);
    else {
      read.push(file);
      room -= file.size;
    }
  }
  await media.probe(read);
  const problems = read
    .filter(({ hash }) => media.mediaInfo(hash)?.hasLocation)
    .map(({ path }) =>
      inFile(path, warning(1, `this ${mediaKindOf(path) === "video" ? "recording" : "picture"} ${LOCATION_ADVICE}`)),
    );
  const [first, ...others] = unread;
  if (!first) return problems;
  const which = others.length > 0 ? `this and ${plural(others.length, "more picture")}` : "this picture";
  const message = `only ${formatSize(MAX_BYTES)} of always-served pictures are checked at a time, so ${which} may contain a location; remove the metadata of any photos`;
  return [...problems, inFile(first.path, warning(1, message))];
}
