import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Database } from "better-sqlite3";
import { UserError } from "../support/errors.js";

/** Applies the numbered files in `directory` that the database lacks, each in a transaction of its own. */
export function migrate(db: Database, directory: string): void {
  const version = () => db.pragma("user_version", { simple: true }) as number;
  for (const [index, name] of migrationsIn(directory).entries()) {
    if (version() > index) continue;
    const apply = db.transaction(() => {
      // Another process may have got here first.
      if (version() > index) return;
      db.exec(readFileSync(join(directory, name), "utf8"));
      db.pragma(`user_version = ${index + 1}`);
    });
    apply.immediate();
  }
}

export function refuseNewer(db: Database, directory: string): void {
  const found = db.pragma("user_version", { simple: true }) as number;
  const known = migrationsIn(directory).length;
  if (found <= known) return;
  throw new UserError(
    `${db.name} is from a newer version of Inkhook (format ${found}; this one reads up to ${known}). Upgrade Inkhook.`,
  );
}

function migrationsIn(directory: string): string[] {
  return readdirSync(directory)
    .filter((name) => /^\d+-.*\.sql$/.test(name))
    .sort();
}
