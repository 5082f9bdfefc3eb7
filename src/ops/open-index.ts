import { existsSync } from "node:fs";
import { type Db, IN_MEMORY, isDamage, openContentDb } from "../db/open.js";
import type { SitePaths } from "../support/paths.js";

/** If content.db is missing or damaged, this returns an empty index and leaves the rebuild to the server. */
export function openIndex({ contentDb }: SitePaths): Db {
  try {
    return openContentDb(existsSync(contentDb) ? contentDb : IN_MEMORY);
  } catch (error) {
    if (isDamage(error)) return openContentDb(IN_MEMORY);
    throw error;
  }
}
