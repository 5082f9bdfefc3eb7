import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export function tempFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "inkhook-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Null deletes a file. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content === null) rmSync(path, { force: true });
    else writeFileSync(path, content);
  }
  return folder;
}

export const post = (front, body = "Text.") => `---\n${front}\n---\n${body}\n`;

/** Lines enough, and different enough, for git to follow a rename and tell it from another post. */
export const prose = (word) => Array.from({ length: 12 }, (_, at) => `${word} line ${at} of ${word}.`).join("\n");

/** A silent WAV recording. */
export function recording(seconds) {
  const data = Buffer.alloc(8000 * seconds, 128);
  const header = Buffer.from(
    "RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data....",
    "latin1",
  );
  header.writeUInt32LE(36 + data.length, 4);
  header.writeUInt32LE(data.length, 40);
  return Buffer.concat([header, data]);
}

/** Numbers in [0, 1) that are the same for the same seed (a 32-bit linear congruential generator). */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
