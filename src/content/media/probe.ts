import type { Readable } from "node:stream";
import { MAX_PICTURE_BYTES } from "../limits.js";
import { type MediaInfo, type MediaKind, mediaKindOf } from "../media.js";
import { isLfsPointer, type Snapshot, type SnapshotFile } from "../snapshot.js";
import { probeAudio } from "./audio.js";
import { largePictureHasLocation, videoHasLocation } from "./location.js";
import { probePicture } from "./picture.js";

const STREAM_PROBES: Record<MediaKind, (file: SnapshotFile, open: () => Readable) => Promise<MediaInfo>> = {
  // A picture that is too large to load is served unchanged, so only its location matters.
  picture: async (_, open) => ({ hasLocation: await largePictureHasLocation(open()) }),
  audio: probeAudio,
  video: async (file, open) => ({ ...(await probeAudio(file, open)), hasLocation: await videoHasLocation(open()) }),
};

/** Yields metadata for the files that `known` lacks. It is cached permanently, so a failed read is thrown. */
export async function* probeFiles(
  snapshot: Snapshot,
  files: SnapshotFile[],
  known: (hash: string) => MediaInfo | undefined,
): AsyncGenerator<[hash: string, info: MediaInfo]> {
  const missing = new Map<string, SnapshotFile>();
  for (const file of files) {
    const info = known(file.hash);
    const kind = mediaKindOf(file.path);
    const isWanted = kind ? info?.readAs !== kind && !info?.isLfsPointer : !info && !missing.has(file.hash);
    if (isWanted) missing.set(file.hash, file);
  }

  const isPicture = ({ path }: SnapshotFile) => mediaKindOf(path) === "picture";
  const isReadWhole = (file: SnapshotFile) => file.size < 1024 || (isPicture(file) && file.size <= MAX_PICTURE_BYTES);
  for await (const [file, bytes] of snapshot.read([...missing.values()].filter(isReadWhole))) {
    if (!isLfsPointer(bytes) && !isPicture(file)) continue;
    missing.delete(file.hash);
    yield [file.hash, isLfsPointer(bytes) ? { isLfsPointer: true } : { ...probePicture(bytes), readAs: "picture" }];
  }
  for (const file of missing.values()) {
    const readAs = mediaKindOf(file.path);
    const info = readAs && (await STREAM_PROBES[readAs](file, () => snapshot.stream(file)));
    yield [file.hash, { ...info, readAs }];
  }
}
