import { chmodSync, mkdirSync } from "node:fs";
import { codeOf } from "./errors.js";

export const CACHE_MODE = 0o2750;
export const PASTES_MODE = 0o2700;

/** Recreates a deleted folder of the site with an exact mode. It never creates the site itself. */
export function restoreFolder(path: string, mode: number): void {
  try {
    mkdirSync(path, mode);
    chmodSync(path, mode);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
}
