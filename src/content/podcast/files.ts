import type { Entry } from "../entry.js";
import type { MediaInfo } from "../media.js";
import type { SnapshotFile } from "../snapshot.js";

/** Adds the audio file's metadata to the entry. */
export function withAudioFile(entry: Entry, { size }: SnapshotFile, { duration }: MediaInfo): Entry {
  const { episode } = entry;
  return { ...entry, episode: episode && { ...episode, length: size, duration: duration ?? episode.duration } };
}

/** Removes the feed's links to this file. An episode with no length is not listed. */
export function withoutFile(entry: Entry, written: string): Entry {
  const { episode, image } = entry;
  const keep = (name: string | null) => (name === written ? null : name);
  return {
    ...entry,
    image: entry.showName === null ? image : keep(image),
    episode: episode && {
      ...episode,
      length: episode.audio === written ? null : episode.length,
      transcript: keep(episode.transcript),
      chapters: keep(episode.chapters),
    },
  };
}

export function isGoodArtwork({ path }: SnapshotFile, info: MediaInfo): boolean {
  const { format = "", width = 0, height } = info;
  const isRightKind = /\.(?:jpe?g|png)$/i.test(path) && /^(?:jpg|png)$/.test(format) && !info.isCmykOrTransparent;
  return isRightKind && width === height && width >= 1400 && width <= 3000;
}
