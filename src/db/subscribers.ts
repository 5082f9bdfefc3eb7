import { randomBytes } from "node:crypto";
import { mailboxOf } from "../content/mail-address.js";
import { type Db, queries } from "./open.js";

export interface Subscriber {
  address: string;
  state: "pending" | "subscribed" | "unsubscribed" | "refused";
  token: string;
  confirmToken: string | null;
  since: number;
  askedAt: number | null;
}

const SELECT =
  "SELECT address, state, token, confirm_token AS confirmToken, since, asked_at AS askedAt FROM subscribers";
const newToken = () => randomBytes(16).toString("hex");

export function createSubscriberStore(db: Db) {
  const sql = queries(db);
  return {
    atomically: <T>(work: () => T): T => db.transaction(work).immediate(),
    /** Ignores case in every script, while SQLite's NOCASE knows only ASCII. */
    find: (address: string) =>
      sql.one<Subscriber>(`${SELECT} WHERE address = ?`, address) ??
      sql
        .all<Subscriber>(`${SELECT} WHERE mailbox = ?`, mailboxOf(address))
        .find((one) => one.address.toLowerCase() === address.toLowerCase()),
    withToken: (token: string) => sql.one<Subscriber>(`${SELECT} WHERE token = ?`, token),
    withConfirmToken: (token: string) => sql.one<Subscriber>(`${SELECT} WHERE confirm_token = ?`, token),
    all: () => sql.all<Subscriber>(`${SELECT} ORDER BY since, address`),
    addresses: () => sql.column<string>("SELECT address FROM subscribers WHERE state = 'subscribed'"),
    count: () => sql.value<number>("SELECT count(*) FROM subscribers WHERE state = 'subscribed'") ?? 0,

    /** An existing subscriber is left unchanged. */
    add: (address: string, state: Subscriber["state"], since: number) =>
      void sql.run(
        "INSERT OR IGNORE INTO subscribers (address, mailbox, state, token, since) VALUES (?, ?, ?, ?, ?)",
        ...[address, mailboxOf(address), state, newToken(), since],
      ),
    setState: (address: string, state: Subscriber["state"], since: number) =>
      void sql.run(
        `UPDATE subscribers SET state = @state, since = @since, asks = iif(@state = 'subscribed', 0, asks),
           confirm_token = iif(@state = 'subscribed', confirm_token, NULL) WHERE address = @address`,
        { state, since, address },
      ),
    backdate: (address: string, since: number) =>
      void sql.run("UPDATE subscribers SET since = min(since, ?) WHERE address = ?", since, address),
    /** Reinstates one refused subscriber, or all of them. Returns how many. */
    reinstate: (address: string | null): number =>
      sql.run(
        "UPDATE subscribers SET state = 'subscribed' WHERE state = 'refused' AND (@address IS NULL OR address = @address)",
        { address },
      ).changes,
    remove: (address: string): boolean => sql.run("DELETE FROM subscribers WHERE address = ?", address).changes > 0,

    noteAsk: (address: string, now: number) =>
      void sql.run(
        `UPDATE subscribers SET asks = asks + 1, asked_at = ?,
           confirm_token = coalesce(confirm_token, iif(state = 'subscribed', NULL, ?)) WHERE address = ?`,
        ...[now, newToken(), address],
      ),
    asksOf: (mailbox: string) =>
      sql.one<{ count: number; last: number }>(
        "SELECT total(asks) AS count, coalesce(max(asked_at) FILTER (WHERE asks > 0), 0) AS last FROM subscribers WHERE mailbox = ?",
        mailbox,
      ) ?? { count: 0, last: 0 },
    askedSince: (time: number) => sql.value<number>("SELECT count(*) FROM subscribers WHERE asked_at > ?", time) ?? 0,
    forgetAsks(before: number, now: number): void {
      // A clock that was ahead must not block an address until that day.
      sql.run("UPDATE subscribers SET asked_at = @now WHERE asked_at > @now", { now });
      sql.run("DELETE FROM subscribers WHERE state = 'pending' AND asked_at < ?", before);
      sql.run("UPDATE subscribers SET asks = 0, asked_at = NULL WHERE asked_at < ?", before);
    },
  };
}
