import { looseKey } from "../content/routes.js";
import { type Db, queries } from "./open.js";
import { within } from "./reach.js";
import type { Identity, Reach } from "./records.js";

export interface Publish {
  id: number;
  at: number;
  commit: string | null;
  cause: string;
  summary: string;
  previous: number | null;
}

const PUBLISH = `SELECT id, at, commit_id AS "commit", cause, summary, previous FROM publishes`;

/** What the site remembers beyond its files: ids, earlier URLs and the log of publishes. */
export function createMemoryStore(db: Db) {
  const sql = queries(db);
  return {
    identities(reach: Reach): Map<string, Identity> {
      const [isWithin, values] = within("path", reach);
      const rows = sql.all<Identity & { path: string }>(
        `SELECT path, id, first_seen AS firstSeen, first_url AS firstUrl, first_site AS firstSite FROM identities WHERE ${isWithin}`,
        values,
      );
      return new Map(rows.map(({ path, ...identity }) => [path, identity]));
    },

    saveIdentity(path: string, { id, firstSeen, firstUrl, firstSite }: Identity): void {
      sql.run(
        "INSERT OR REPLACE INTO identities (path, id, first_seen, first_url, first_site) VALUES (?, ?, ?, ?, ?)",
        path,
        id,
        firstSeen,
        firstUrl,
        firstSite,
      );
    },

    forgetPath(path: string): void {
      sql.run("DELETE FROM identities WHERE path = ?", path);
    },

    /** The identity that last held a URL in public. */
    lastHolderOf: (looseUrl: string, now: number) =>
      sql.value<string>(
        "SELECT identity FROM url_history WHERE loose_url = ? AND since <= ? ORDER BY since DESC LIMIT 1",
        looseUrl,
        now,
      ),

    /** A URL that has been public keeps its row, even when its entry is scheduled anew. */
    holdUrl(url: string, identity: string, since: number, now: number): void {
      sql.run(
        `INSERT INTO url_history (url, loose_url, identity, since) VALUES (@url, @looseUrl, @identity, @since)
         ON CONFLICT DO UPDATE SET since = iif(since <= @now AND @since > @now, since, @since)`,
        { url, looseUrl: looseKey(url), identity, since, now },
      );
    },

    /** A scheduled entry that moves or goes before its day leaves no trace. */
    releaseUnseenUrl(url: string, identity: string, now: number): void {
      sql.run(
        "DELETE FROM url_history WHERE loose_url = ? AND identity = ? AND since > ?",
        looseKey(url),
        identity,
        now,
      );
    },

    publishes: (limit: number) => sql.all<Publish>(`${PUBLISH} ORDER BY id DESC LIMIT ?`, limit),
    publish: (id: number) => sql.one<Publish>(`${PUBLISH} WHERE id = ?`, id),
    lastPublishOf: (commit: string) =>
      sql.one<Publish>(`${PUBLISH} WHERE commit_id = ? ORDER BY id DESC LIMIT 1`, commit),

    logPublish({ at, commit, cause, summary, previous }: Omit<Publish, "id">): void {
      sql.run(
        "INSERT INTO publishes (at, commit_id, cause, summary, previous) VALUES (?, ?, ?, ?, ?)",
        at,
        commit,
        cause,
        summary,
        previous,
      );
    },
  };
}

export type MemoryStore = ReturnType<typeof createMemoryStore>;
