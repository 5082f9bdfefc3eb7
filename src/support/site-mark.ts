import { hash } from "node:crypto";
import { statSync } from "node:fs";
import { hostname } from "node:os";
import type { SitePaths } from "./paths.js";

export const SITE_MARK_HEADER = "inkhook-site";

/** Tells this site from any other, a replica too, and says nothing else. `/-/health` answers with it. */
export function siteMark({ root }: SitePaths): string {
  const { ino, birthtimeMs = 0 } = statSync(root, { throwIfNoEntry: false }) ?? {};
  return hash("sha256", `${hostname()} ${ino} ${birthtimeMs}`).slice(0, 16);
}
