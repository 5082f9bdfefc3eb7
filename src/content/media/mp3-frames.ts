import type { Readable } from "node:stream";

/** Kilobits a second in layer III, by a header's index: for MPEG 1, and for MPEG 2 and 2.5. */
const BITRATES = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const LOW_BITRATES = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const SAMPLE_RATES = [44_100, 48_000, 32_000];
/** Enough for a frame's header, its side information and the start of a Xing header. */
const LOOKAHEAD = 48;

/**
 * Returns an MP3's duration in seconds by counting its frames, or null if its first frame states their number.
 * music-metadata can count frames too, but takes seconds for each hour of sound.
 */
export async function countMp3Seconds(stream: Readable, sampleRate: number): Promise<number | null> {
  let bytes: Buffer = Buffer.alloc(0);
  let at = 0;
  let frames = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    const passed = Math.min(at, bytes.length);
    bytes = passed === bytes.length ? chunk : Buffer.concat([bytes.subarray(passed), chunk]);
    at -= passed;
    while (at + LOOKAHEAD <= bytes.length) {
      const size = frameSize(bytes, at, sampleRate);
      if (size && frames === 0 && statesFrameCount(bytes.subarray(at, at + LOOKAHEAD))) return null;
      if (size) frames += 1;
      at += size || tagSize(bytes, at) || 1;
    }
  }
  return (frames * samplesPerFrame(sampleRate)) / sampleRate;
}

const samplesPerFrame = (sampleRate: number) => (sampleRate >= 32_000 ? 1152 : 576);

/** 0 unless a layer III frame of this sample rate begins here. */
function frameSize(bytes: Buffer, at: number, sampleRate: number): number {
  const header = bytes.readUInt32BE(at);
  const bits = (shift: number, count: number) => (header >>> shift) & ((1 << count) - 1);
  if (bits(21, 11) !== 0x7ff || bits(17, 2) !== 1) return 0;
  const divisor = [4, 0, 2, 1][bits(19, 2)] ?? 0;
  const bitrate = (divisor === 1 ? BITRATES : LOW_BITRATES)[bits(12, 4)];
  if (!bitrate || SAMPLE_RATES[bits(10, 2)] !== sampleRate * divisor) return 0;
  return Math.floor((samplesPerFrame(sampleRate) * bitrate * 125) / sampleRate) + bits(9, 1);
}

/** The length of an ID3v2 tag, whose artwork may look like frames. Its size field has seven bits per byte. */
function tagSize(bytes: Buffer, at: number): number {
  if (bytes[at] !== 0x49 || bytes.toString("latin1", at, at + 3) !== "ID3" || (bytes[at + 3] ?? 0) > 4) return 0;
  return 10 + bytes.subarray(at + 6, at + 10).reduce((size, byte) => size * 128 + (byte & 0x7f), 0);
}

/** Its flags have to announce both frames and bytes, or music-metadata does not use it. */
function statesFrameCount(frame: Buffer): boolean {
  const at = frame.toString("latin1").search(/Xing|Info/);
  return at !== -1 && ((frame[at + 7] ?? 0) & 3) === 3;
}
