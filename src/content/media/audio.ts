import type { Readable } from "node:stream";
import type { IFormat } from "music-metadata";
import { codeOf } from "../../support/errors.js";
import type { MediaInfo } from "../media.js";
import type { SnapshotFile } from "../snapshot.js";
import { countMp3Seconds } from "./mp3-frames.js";

/** Returns no metadata for a file that is not a recording. Any other failure is thrown. */
export async function probeAudio(file: SnapshotFile, open: () => Readable): Promise<MediaInfo> {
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
  // The library mistakes some failed reads for the end of the file, so check the stream's own error first.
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

/** Each format's parser is imported on first use. Errors from bad input have no system or module error code. */
function isFailedLoad(error: unknown): boolean {
  return error instanceof SyntaxError || /^E[A-Z]+$|MODULE|PACKAGE|MEMORY/.test(codeOf(error));
}
