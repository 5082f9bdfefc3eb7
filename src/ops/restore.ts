import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { openAppDb, openContentDb } from "../db/open.js";
import { holdAfterRestore } from "../followers/outbox/owner.js";
import { isDiskFull, messageOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { BACKUP_FORMAT, MANIFEST } from "./backup.js";
import { fillNewSite } from "./new-site.js";

const PARTS = /^(?:repo\.git|pastes|content\.db|app\.db|inkhook-backup\.json)(?:\/|$)/;

/** Each chunk is unpacked in memory, and gzip can expand it a thousandfold. */
const READ_BYTES = 32 * 1024;

export async function restore(file: string, site: SitePaths): Promise<void> {
  if (!existsSync(file)) throw new UserError(`there is no file ${file}`);
  await fillNewSite(site, async (draft) => {
    try {
      const filter = (path: string, entry: object) =>
        PARTS.test(path) && "type" in entry && /^(?:File|Directory)$/.test(String(entry.type));
      await extract({ file, cwd: draft.root, strict: true, preserveOwner: false, maxReadSize: READ_BYTES, filter });
    } catch (error) {
      throw isDiskFull(error)
        ? error
        : new UserError(`${file} is damaged, or is not a backup (${messageOf(error)}); try another`);
    }
    const manifest = join(draft.root, MANIFEST);
    if (!existsSync(manifest)) throw new UserError(`${file} was not made by \`inkhook backup\``);
    const { format } = JSON.parse(readFileSync(manifest, "utf8")) as { format: number };
    if (format > BACKUP_FORMAT) throw new UserError(`${file} is from a newer version of Inkhook; upgrade Inkhook`);
    rmSync(manifest);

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
