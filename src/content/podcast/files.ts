import type { Entry } from "../entry.js";
import type { MediaFacts } from "../media.js";
import type { SnapshotFile } from "../snapshot.js";

/** The entry, with what its audio file says of itself. */
export function withAudioFile(entry: Entry, { size }: SnapshotFile, { duration }: MediaFacts): Entry {
  const { episode } = entry;
  return { ...entry, episode: episode && { ...episode, length: size, duration: duration ?? episode.duration } };
}

/** The entry, with nothing in its feed that leads to this file. An episode with no length is not listed. */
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

export function isGoodArtwork({ path }: SnapshotFile, facts: MediaFacts): boolean {
  const { format = "", width = 0, height } = facts;
  const isRightKind = /\.(?:jpe?g|png)$/i.test(path) && /^(?:jpg|png)$/.test(format) && !facts.isCmykOrTransparent;
  return isRightKind && width === height && width >= 1400 && width <= 3000;
}
