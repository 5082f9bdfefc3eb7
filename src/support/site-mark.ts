import { hash } from "node:crypto";
import { statSync } from "node:fs";
import { hostname } from "node:os";
import type { SitePaths } from "./paths.js";

export const SITE_MARK_HEADER = "inkhook-site";

/** An opaque id that distinguishes this site from any other, even a replica. `/-/health` returns it. */
export function siteMark({ root }: SitePaths): string {
  const { ino, birthtimeMs = 0 } = statSync(root, { throwIfNoEntry: false }) ?? {};
  return hash("sha256", `${hostname()} ${ino} ${birthtimeMs}`).slice(0, 16);
}
