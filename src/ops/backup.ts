import { randomUUID } from "node:crypto";
import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { create } from "tar";
import { copyDatabase, openAppDb } from "../db/open.js";
import { createPasteStore } from "../db/pastes.js";
import { codeOf, UserError } from "../support/errors.js";
import { packageVersion, type SitePaths, sitePaths } from "../support/paths.js";
import { makeFolders } from "./site.js";

export const MANIFEST = "inkhook-backup.json";
export const BACKUP_FORMAT = 1;

/** Writes a gzipped tar of the site. The server may be running, and pushes and pastes may go on. */
export async function backUp(site: SitePaths, file: string): Promise<void> {
  if (existsSync(file) && !isGzip(file))
    throw new UserError(`${file} exists and is no backup, so it is not overwritten; choose another name`);
  makeFolders(site);
  // On the site's own disk, where hard links make the copy cost nothing.
  const copy = sitePaths(join(site.cache, `backup-${randomUUID()}`));
  const unfinished = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(copy.pastes, { recursive: true, mode: 0o700 });
    // The database goes first, so that every commit it names is in the repository's copy.
    if (existsSync(site.contentDb)) copyDatabase(site.contentDb, copy.contentDb);
    if (existsSync(site.repo)) copyRepository(site.repo, copy.repo);
    if (existsSync(site.appDb)) copyPastes(site, copy);
    writeFileSync(
      join(copy.root, MANIFEST),
      JSON.stringify({ format: BACKUP_FORMAT, version: packageVersion(), made: new Date() }),
    );

    await create(
      { file: unfinished, cwd: copy.root, gzip: true, portable: true, strict: true, mode: 0o600 },
      readdirSync(copy.root),
    );
    const descriptor = openSync(unfinished, "r");
    fsyncSync(descriptor);
    closeSync(descriptor);
    renameSync(unfinished, file);
  } finally {
    rmSync(unfinished, { force: true });
    rmSync(copy.root, { recursive: true, force: true });
  }
}

function isGzip(file: string): boolean {
  const [descriptor, start] = [openSync(file, "r"), Buffer.alloc(2)];
  const length = readSync(descriptor, start);
  closeSync(descriptor);
  return length === 0 || start.toString("hex") === "1f8b";
}

/** For files that are never rewritten. */
function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

/** Refs go before objects, so that none points past the copy. If git repacks meanwhile, it starts over. */
function copyRepository(from: string, to: string, attemptsLeft = 5): void {
  const copyFolder = (relative: string): void => {
    mkdirSync(join(to, relative), { recursive: true });
    const rank = (name: string) => (relative === "" ? ["packed-refs", "objects"].indexOf(name) : 0);
    for (const entry of readdirSync(join(from, relative), { withFileTypes: true }).sort(
      (a, b) => rank(a.name) - rank(b.name),
    )) {
      const path = join(relative, entry.name);
      const isObject = relative.startsWith("objects");
      // inkhook-paths.sh belongs to this machine, and a restore writes its own.
      if (/\.lock$|^inkhook-paths\.sh$/.test(entry.name) || (isObject && /^\.?tmp[-_]/.test(entry.name))) continue;
      if (entry.isDirectory()) copyFolder(path);
      else (isObject ? linkOrCopy : copyFileSync)(join(from, path), join(to, path));
    }
  };
  const packs = () =>
    readdirSync(join(from, "objects", "pack"))
      .filter((name) => name.startsWith("pack-"))
      .join();
  try {
    const before = packs();
    copyFolder("");
    if (packs() === before) return;
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
  if (attemptsLeft === 0) throw new UserError("the repository kept changing while it was copied; try again");
  rmSync(to, { recursive: true, force: true });
  copyRepository(from, to, attemptsLeft - 1);
}

function copyPastes(site: SitePaths, copy: SitePaths): void {
  copyDatabase(site.appDb, copy.appDb);
  const db = openAppDb(copy.appDb);
  try {
    const pastes = createPasteStore(db);
    for (const file of pastes.files()) {
      try {
        linkOrCopy(join(site.pastes, file), join(copy.pastes, file));
      } catch (error) {
        if (codeOf(error) !== "ENOENT") throw error;
        // It was deleted, or read its one time, since the database was copied.
        pastes.remove(file);
      }
    }
  } finally {
    db.close();
  }
}
