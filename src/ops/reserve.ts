import { randomBytes } from "node:crypto";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freeSpace } from "../support/disk.js";
import type { SitePaths } from "../support/paths.js";

/** SQLite cannot open a database, even to read it, without room for its shared memory. */
const RESERVE_BYTES = 256 * 1024;

const reserveOf = (site: SitePaths) => join(site.run, "reserve");

export const isNearlyFull = (site: SitePaths) => freeSpace(site.root) < 4 * RESERVE_BYTES;

/** Sets some space aside for a start on a full disk, while there is space to spare. */
export function keepReserve(site: SitePaths): void {
  if (!existsSync(reserveOf(site)) && !isNearlyFull(site)) writeFileSync(reserveOf(site), randomBytes(RESERVE_BYTES));
}

export function useReserveIfFull(site: SitePaths): void {
  if (freeSpace(site.root) < RESERVE_BYTES) rmSync(reserveOf(site), { force: true });
}
