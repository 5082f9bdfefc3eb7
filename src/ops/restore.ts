import { chmodSync, existsSync, realpathSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { extract } from "tar";
import { openAppDb, openContentDb } from "../db/open.js";
import { holdAfterRestore } from "../followers/outbox/owner.js";
import { isDiskFull, messageOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { formatSize } from "../support/sizes.js";
import { plural } from "../support/text.js";
import { GIT_FILE, MANIFEST, type PooledFile, readManifest } from "./backup-manifest.js";
import { copyFromPool, poolIn } from "./backup-pool.js";
import { fillNewSite } from "./new-site.js";

/** The paths that a backup may have. */
export const PARTS = /^(?:repo\.git|pastes|content\.db|app\.db|inkhook-backup\.json)(?:\/|$)/;

/** Each chunk is unpacked in memory, and gzip can expand it a thousandfold. */
const READ_BYTES = 32 * 1024;

/** Makes a site atomically from the files that `unpack` puts in a draft. */
export async function restoreWith(site: SitePaths, unpack: (draft: SitePaths) => Promise<void>): Promise<void> {
  await fillNewSite(site, async (draft) => {
    await unpack(draft);
    rmSync(join(draft.root, MANIFEST));
    for (const [path, mode] of [
      [draft.contentDb, 0o660],
      [draft.appDb, 0o600],
      [draft.pastes, 0o2700],
    ] as const) {
      if (existsSync(path)) chmodSync(path, mode);
    }
    openContentDb(draft.contentDb).close();
    const app = openAppDb(draft.appDb);
    holdAfterRestore(app);
    app.close();
  });
}

async function extractArchive(file: string, draft: SitePaths): Promise<void> {
  try {
    const filter = (path: string, entry: object) =>
      PARTS.test(path) && "type" in entry && /^(?:File|Directory)$/.test(String(entry.type));
    await extract({ file, cwd: draft.root, strict: true, preserveOwner: false, maxReadSize: READ_BYTES, filter });
  } catch (error) {
    throw isDiskFull(error)
      ? error
      : new UserError(`${file} is damaged, or is not a backup (${messageOf(error)}); try another`);
  }
}

function describeMissing(file: string, pool: string, missing: PooledFile[]): string {
  const size = formatSize(missing.reduce((sum, one) => sum + one.size, 0));
  const needs = `${file} needs ${plural(missing.length, "large file")} (${size})`;
  return existsSync(pool)
    ? `${needs} that ${pool} lacks or has damaged, such as ${missing[0]?.sha256}; copy the pool again`
    : `${needs} from the folder pool/ that was beside it; copy that folder to ${pool}`;
}

/** Restores an archive. With `skipMissing`, returns the Git LFS files and pastes that its pool could not supply. */
export async function restore(file: string, site: SitePaths, { skipMissing = false } = {}): Promise<PooledFile[]> {
  if (!existsSync(file)) throw new UserError(`there is no file ${file}`);
  let missing: PooledFile[] = [];
  await restoreWith(site, async (draft) => {
    await extractArchive(file, draft);
    const { pooled } = readManifest(draft, file);
    if (pooled.length === 0) return;
    const pool = poolIn(dirname(realpathSync(file)));
    missing = await copyFromPool(pool, pooled, draft);
    const breaksRepository = missing.some(({ path }) => GIT_FILE.test(path));
    const skipping = breaksRepository ? "" : ", or restore the rest with --skip-missing";
    if (breaksRepository || (missing.length > 0 && !skipMissing))
      throw new UserError(describeMissing(file, pool, missing) + skipping);
  });
  return missing;
}
