import type { Table } from "../front-matter/field.js";
import { lineOfKey } from "../front-matter/toml.js";
import { MAX_POST_BYTES } from "../limits.js";
import { error, inFile, type Problem } from "../problems.js";
import type { Snapshot, SnapshotFile } from "../snapshot.js";
import { FOREIGN_FILES, readForeignSettings } from "./foreign.js";
import { readSettings, SETTINGS_FILE } from "./read.js";
import { DEFAULT_SETTINGS, type Settings } from "./schema.js";

export interface FoundSettings {
  /** Null when the file has an error. */
  settings: Settings | null;
  /** The keys that inkhook.toml sets. Null when it has an error. */
  written: Table | null;
  problems: Problem[];
  lineOfSetting(...path: string[]): number;
}

/** Reads a snapshot's settings as Inkhook's own rules do, from whichever file holds them. */
export async function findSettings(
  { files }: Snapshot,
  read: (files: SnapshotFile[]) => Promise<Buffer[]>,
): Promise<FoundSettings> {
  const file = [SETTINGS_FILE, ...FOREIGN_FILES].map((name) => files.get(name)).find((found) => found?.type === "file");
  if (!file) return { settings: DEFAULT_SETTINGS, written: {}, problems: [], lineOfSetting: () => 1 };
  if (file.size > MAX_POST_BYTES) {
    const problems = [inFile(file.path, error(1, "this file is over the limit of 5 MB; shorten it"))];
    return { settings: null, written: null, problems, lineOfSetting: () => 1 };
  }
  const [bytes = Buffer.alloc(0)] = await read([file]);
  const {
    settings,
    written = {},
    findings,
  } = file.path === SETTINGS_FILE ? readSettings(bytes) : { written: {}, ...readForeignSettings(file.path, bytes) };
  const problems = findings.map((finding) => inFile(file.path, finding));
  return {
    settings,
    written: settings && written,
    problems,
    lineOfSetting: (...path) => lineOfKey(bytes.toString(), path),
  };
}
