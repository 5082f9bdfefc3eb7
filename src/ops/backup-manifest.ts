import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { orElse, UserError } from "../support/errors.js";
import { packageVersion, type SitePaths } from "../support/paths.js";

export const MANIFEST = "inkhook-backup.json";

/** Version 0.2 reads only the first format, so it refuses an archive that it would restore without its large files. */
const SELF_CONTAINED = 1;
const NEEDS_POOL = 2;

/** The files whose content never changes under the same name. */
export const LFS_FILE = /^repo\.git\/lfs\/objects\/\w\w\/\w\w\/([0-9a-f]{64})$/;
export const GIT_FILE = /^repo\.git\/objects\/(?:[0-9a-f]{2}\/[0-9a-f]+|pack\/pack-[0-9a-f]+\.pack)$/;
const PASTE_FILE = /^pastes\/[0-9a-f]+$/;
export const isImmutable = (path: string): boolean => [LFS_FILE, GIT_FILE, PASTE_FILE].some((kind) => kind.test(path));

export const isSha256 = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);

/** A file of the site that is in the pool, under the name of its hash, instead of in the archive. */
export interface PooledFile {
  path: string;
  size: number;
  sha256: string;
}

export interface Manifest {
  format: number;
  /** How many other files the backup has. Version 0.2 did not count them. */
  files?: number;
  pooled: PooledFile[];
}

/** The relative paths of the regular files in a folder, at any depth. */
export const filesIn = (root: string): string[] =>
  readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => relative(root, join(parentPath, name)));

export function writeManifest({ root }: SitePaths, pooled: PooledFile[] = []): void {
  const format = pooled.length > 0 ? NEEDS_POOL : SELF_CONTAINED;
  const manifest = { format, version: packageVersion(), made: new Date(), files: filesIn(root).length, pooled };
  writeFileSync(join(root, MANIFEST), JSON.stringify(manifest));
}

const isPooledFile = (file: Partial<PooledFile> | null) =>
  typeof file?.path === "string" &&
  isImmutable(file.path) &&
  typeof file.sha256 === "string" &&
  isSha256(file.sha256) &&
  Number.isSafeInteger(file.size);

/** `source` names the backup in errors. */
export function parseManifest(text: string, source: string): Manifest {
  const { format, files, pooled = [] }: Partial<Manifest> = orElse({}, () => JSON.parse(text) ?? {});
  if (typeof format === "number" && format > NEEDS_POOL)
    throw new UserError(`${source} is from a newer version of Inkhook; upgrade Inkhook`);
  if (typeof format !== "number" || !Array.isArray(pooled) || !pooled.every(isPooledFile))
    throw new UserError(`${source} has a damaged ${MANIFEST}; try another backup`);
  return { format, files, pooled };
}

export function readManifest({ root }: SitePaths, source: string): Manifest {
  const path = join(root, MANIFEST);
  if (!existsSync(path)) throw new UserError(`${source} was not made by \`inkhook backup\`, or is incomplete`);
  return parseManifest(readFileSync(path, "utf8"), source);
}
