import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { orElse } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";

export interface LastBackup {
  file: string;
  time: number;
}

export const isDatedName = (name: string): boolean => /^inkhook-\d{4}-\d\d-\d\d-\d{6}\.tar\.gz$/.test(name);
const noteOf = ({ root }: SitePaths) => join(root, "last-backup.json");

/** Names sort by their time, which is UTC. */
export const datedName = (time: Date): string =>
  `inkhook-${time.toISOString().slice(0, 19).replace("T", "-").replaceAll(":", "")}.tar.gz`;

/** Deletes all but the newest dated backups. The one just made is kept, even if the clock has gone back. */
export function keepNewest(folder: string, count: number, justMade: string): string[] {
  const others = readdirSync(folder).filter((name) => isDatedName(name) && name !== justMade);
  const old = others
    .sort()
    .reverse()
    .slice(count - 1);
  for (const name of old) rmSync(join(folder, name));
  return old;
}

export function noteBackup(site: SitePaths, file: string): void {
  try {
    writeFileSync(noteOf(site), `${JSON.stringify({ file, time: Date.now() })}\n`);
  } catch {
    // Only `doctor` reads this file, and the backup itself is complete.
  }
}

export function lastBackup(site: SitePaths): LastBackup | undefined {
  const { file, time }: Partial<LastBackup> = orElse({}, () => JSON.parse(readFileSync(noteOf(site), "utf8")) ?? {});
  return typeof file === "string" && typeof time === "number" ? { file, time } : undefined;
}
