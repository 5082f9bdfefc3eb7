import { type Db, queries } from "./open.js";

/** The fediverse servers that hold a copy of an entry, whether or not anyone there follows the blog. */
export function createAudienceStore(db: Db) {
  const sql = queries(db);
  return {
    of: (entry: string) => sql.column<string>("SELECT recipient FROM entry_audience WHERE entry = ?", entry),
    exists: (entry: string) => sql.one("SELECT 1 FROM entry_audience WHERE entry = ?", entry) !== undefined,
    find: (entry: string, recipient: string) =>
      sql.one<{ isActor: number }>(
        "SELECT is_actor AS isActor FROM entry_audience WHERE entry = ? AND recipient = ?",
        entry,
        recipient,
      ),
    /** Counts the recipients whose address begins with `prefix`. */
    count: (entry: string, prefix = "") =>
      sql.value<number>(
        "SELECT count(*) FROM entry_audience WHERE entry = @entry AND substr(recipient, 1, length(@prefix)) = @prefix",
        { entry, prefix },
      ) ?? 0,
    add: (entry: string, inbox: string) =>
      void sql.run("INSERT OR IGNORE INTO entry_audience VALUES (?, ?, 0)", entry, inbox),
    remove: (entry: string, recipient: string) =>
      void sql.run("DELETE FROM entry_audience WHERE entry = ? AND recipient = ?", entry, recipient),
  };
}
