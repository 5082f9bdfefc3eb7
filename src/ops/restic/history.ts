import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { orElse } from "../../support/errors.js";
import type { SitePaths } from "../../support/paths.js";

/** The last complete snapshot in a repository. */
export interface Stored {
  repository: string;
  time: number;
}

interface History {
  /** Tells this site's snapshots from others. It is random, because two machines may have the same name and paths. */
  id: string;
  /** Newest first. */
  stored: Stored[];
}

const fileOf = ({ root }: SitePaths) => join(root, "restic.json");

const isStored = (value: Partial<Stored> | null) =>
  typeof value?.repository === "string" && typeof value.time === "number";

/** A site without a history gets a new id, which lasts once it is written. */
export function readResticHistory(site: SitePaths): History {
  const { id, stored }: Partial<History> = orElse({}, () => JSON.parse(readFileSync(fileOf(site), "utf8")) ?? {});
  return {
    id: typeof id === "string" && /^\w+$/.test(id) ? id : randomBytes(6).toString("hex"),
    stored: Array.isArray(stored) ? stored.filter(isStored) : [],
  };
}

export function writeResticHistory(site: SitePaths, history: History): void {
  const file = fileOf(site);
  writeFileSync(`${file}.new`, `${JSON.stringify(history)}\n`, { flush: true });
  renameSync(`${file}.new`, file);
}
