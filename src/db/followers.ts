import { type Db, queries } from "./open.js";

export interface Follower {
  actor: string;
  inbox: string;
  /** The id of its Follow. After a move, a space and the id of the actor that it followed come after that. */
  follow: string;
  since: number;
}

export function createFollowerStore(db: Db) {
  const sql = queries(db);
  return {
    find: (actor: string) => sql.one<Follower>("SELECT * FROM followers WHERE actor = ?", actor),
    all: () => sql.all<Follower>("SELECT * FROM followers ORDER BY since, actor"),
    count: () => sql.value<number>("SELECT count(*) FROM followers") ?? 0,
    countOn: (origin: string) =>
      sql.value<number>("SELECT count(*) FROM followers WHERE actor BETWEEN @origin || '/' AND @origin || '0'", {
        origin,
      }) ?? 0,
    inboxes: () => sql.column<string>("SELECT DISTINCT inbox FROM followers"),
    /** The inboxes of those who already followed at a time. */
    inboxesAt: (time: number) => sql.column<string>("SELECT DISTINCT inbox FROM followers WHERE since <= ?", time),
    hasInbox: (inbox: string) => sql.one("SELECT 1 FROM followers WHERE inbox = ?", inbox) !== undefined,
    save: (follower: Follower) =>
      void sql.run(
        "INSERT INTO followers VALUES (@actor, @inbox, @follow, @since) ON CONFLICT DO UPDATE SET inbox = @inbox, follow = @follow",
        follower,
      ),
    remove: (actor: string) => void sql.run("DELETE FROM followers WHERE actor = ?", actor),
    removeInbox: (inbox: string) => void sql.run("DELETE FROM followers WHERE inbox = ?", inbox),
  };
}
