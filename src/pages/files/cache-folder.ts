import { randomUUID } from "node:crypto";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { CACHE_MODE, restoreFolder } from "../../support/site-folders.js";

/** The folders of cache/. */
export const FILES = "files";
export const PICTURES = "pictures";
export const CARDS = "cards";
export const UPLOADS = "uploads";
export const EDITS = "edits";
/**
 * Version 0.1 used this. Its files were hard links into tree/, so they and their resized copies may have been edited.
 */
export const RETIRED = ["blobs", "images"];

/** Calls `write` to create a file in one of those folders atomically. */
export async function writeToCache(path: string, write: (temporary: string) => Promise<void>): Promise<void> {
  const folder = dirname(path);
  restoreFolder(dirname(folder), CACHE_MODE);
  await mkdir(folder, { recursive: true });
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    await write(temporary);
    await rename(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}
