import { randomBytes } from "node:crypto";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freeSpace } from "../support/disk.js";
import type { SitePaths } from "../support/paths.js";

/** SQLite needs disk space for its shared memory file, even to read a database. */
const RESERVE_BYTES = 256 * 1024;

const reserveOf = (site: SitePaths) => join(site.run, "reserve");

export const isNearlyFull = (site: SitePaths) => freeSpace(site.root) < 4 * RESERVE_BYTES;

/** Reserves some space, so that the server can start on a full disk. */
export function keepReserve(site: SitePaths): void {
  if (!existsSync(reserveOf(site)) && !isNearlyFull(site)) writeFileSync(reserveOf(site), randomBytes(RESERVE_BYTES));
}

export function useReserveIfFull(site: SitePaths): void {
  if (freeSpace(site.root) < RESERVE_BYTES) rmSync(reserveOf(site), { force: true });
}
