import type { Readable } from "node:stream";
import { MAX_PICTURE_BYTES } from "../limits.js";
import { type MediaFacts, type MediaKind, mediaKindOf } from "../media.js";
import { isLfsPointer, type Snapshot, type SnapshotFile } from "../snapshot.js";
import { probeAudio } from "./audio.js";
import { probeLargePicture, probePicture } from "./picture.js";
import { videoHasLocation } from "./video.js";

const STREAM_PROBES: Record<MediaKind, (file: SnapshotFile, open: () => Readable) => Promise<MediaFacts>> = {
  picture: (_, open) => probeLargePicture(open()),
  audio: probeAudio,
  video: async (file, open) => ({ ...(await probeAudio(file, open)), hasLocation: await videoHasLocation(open()) }),
};

/** Yields facts for the files that `known` cannot answer for. They are kept for good, so a failed read is thrown. */
export async function* probeFiles(
  snapshot: Snapshot,
  files: SnapshotFile[],
  known: (hash: string) => MediaFacts | undefined,
): AsyncGenerator<[hash: string, facts: MediaFacts]> {
  const missing = new Map<string, SnapshotFile>();
  for (const file of files) {
    const [facts, kind] = [known(file.hash), mediaKindOf(file.path)];
    const isWanted = kind ? facts?.readAs !== kind && !facts?.isLfsPointer : !facts && !missing.has(file.hash);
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
    const facts = readAs && (await STREAM_PROBES[readAs](file, () => snapshot.stream(file)));
    yield [file.hash, { ...facts, readAs }];
  }
}
