import { statfsSync } from "node:fs";

/** The bytes that an ordinary user can still write on the disk that holds `path`. */
export function freeSpace(path: string): number {
  const { bavail, bsize } = statfsSync(path);
  return bavail * bsize;
}
