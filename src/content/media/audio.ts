import type { Readable } from "node:stream";
import type { IFormat } from "music-metadata";
import { codeOf } from "../../support/errors.js";
import type { MediaFacts } from "../media.js";
import type { SnapshotFile } from "../snapshot.js";
import { countMp3Seconds } from "./mp3-frames.js";

/** Bytes that are no recording have no facts. Whatever else goes wrong is thrown. */
export async function probeAudio(file: SnapshotFile, open: () => Readable): Promise<MediaFacts> {
  const format = await readFormat(file, open);
  // Four frames of one size, such as the silence that opens many recordings, make the library assume the same of all.
  const isGuess = format?.codecProfile === "CBR" && /Layer 3/.test(format.codec ?? "");
  const counted = isGuess && format.sampleRate ? await countMp3Seconds(open(), format.sampleRate) : null;
  const seconds = counted || format?.duration;
  return seconds && Number.isFinite(seconds) ? { duration: Math.max(1, Math.round(seconds)) } : {};
}

async function readFormat({ path, size }: SnapshotFile, open: () => Readable): Promise<IFormat | undefined> {
  const { parseStream } = await import("music-metadata");
  const stream = open();
  // The library takes some failed reads for the end of the file, so the stream's own word comes first.
  const failure = new Promise<never>((_, reject) => stream.on("error", reject));
  try {
    const parsing = parseStream(stream, { path, size }, { duration: true, skipCovers: true });
    return (await Promise.race([failure, parsing])).format;
  } catch (error) {
    if (stream.errored) throw stream.errored;
    if (isFailedLoad(error)) throw error;
    return undefined;
  } finally {
    stream.destroy();
  }
}

/** Each format's parser is imported on first use. Bad bytes give neither a system's error code nor a module's. */
function isFailedLoad(error: unknown): boolean {
  return error instanceof SyntaxError || /^E[A-Z]+$|MODULE|PACKAGE|MEMORY/.test(codeOf(error));
}
