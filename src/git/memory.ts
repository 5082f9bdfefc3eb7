import { extname } from "node:path";
import { mediaKindOf } from "../content/media.js";
import type { Snapshot } from "../content/snapshot.js";
import { MB } from "../support/sizes.js";

/** Git's defaults assume a workstation. With these settings it fits a 512 MB machine; see git-config(1). */
export const MEMORY_LIMITS = {
  // Larger files are streamed. Otherwise git holds several of them at once to look for deltas.
  "core.bigFileThreshold": "5m",
  "core.deltaBaseCacheLimit": "16m",
  // By default, git keeps all that it has read of a pack mapped.
  "core.packedGitWindowSize": "8m",
  "core.packedGitLimit": "32m",
  "pack.threads": "1",
  "pack.windowMemory": "32m",
  "pack.deltaCacheSize": "16m",
};

export const MEMORY_SETTINGS = Object.entries(MEMORY_LIMITS).map(([key, value]) => `${key}=${value}`);
export const MEMORY_FLAGS = MEMORY_SETTINGS.flatMap((setting) => ["-c", setting]);

const LARGE_FILE = 32 * MB;

/**
 * Arguments that hide large files from `git log`. Its rename detection ignores the limits above, and loads a deleted
 * file and an added one together. Recordings are hidden by extension, which also covers those deleted long ago.
 */
export function withoutLargeFiles(...snapshots: (Snapshot | undefined)[]): string[] {
  const patterns = new Set<string>();
  for (const snapshot of snapshots) {
    for (const { path, size } of snapshot?.files.values() ?? []) {
      if (size <= LARGE_FILE) continue;
      const isRecording = (mediaKindOf(path) ?? "picture") !== "picture";
      patterns.add(isRecording ? `:(exclude)*${extname(path)}` : `:(exclude,literal)${path}`);
    }
  }
  // A pathspec would otherwise make git skip commits.
  return patterns.size > 0 ? ["--full-history", "--sparse", "--", ...patterns] : [];
}
