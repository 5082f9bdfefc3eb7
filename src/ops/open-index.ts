import { existsSync } from "node:fs";
import { type Db, IN_MEMORY, isDamage, openContentDb } from "../db/open.js";
import type { SitePaths } from "../support/paths.js";

/** An empty one stands in for a content.db that is missing or damaged, which is left for the server to rebuild. */
export function openIndex({ contentDb }: SitePaths): Db {
  try {
    return openContentDb(existsSync(contentDb) ? contentDb : IN_MEMORY);
  } catch (error) {
    if (isDamage(error)) return openContentDb(IN_MEMORY);
    throw error;
  }
}
