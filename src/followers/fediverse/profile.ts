import { hostOf } from "../../content/settings/old-urls.js";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { accountOf } from "../../pages/fediverse.js";
import { fingerprint } from "../../support/hash.js";
import { profileOf } from "./documents.js";
import { createMoves } from "./moves.js";

/** The stored message for a profile Update. The activity itself is built from the live site when it is sent. */
export const PROFILE_UPDATE = '"profile"';

export interface ProfileChange {
  formerAccount?: string;
  profileDueAt?: number;
  move?: { servers: number; dueAt: number };
}

/** Detects profile changes. Without an Update, Mastodon refetches a profile only after a week. */
export function createProfileWatch(db: Db) {
  const facts = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const followers = createFollowerStore(db);
  const moves = createMoves(db);

  /** Stores a fact, and returns its earlier value if that was different. */
  function replace(name: "account" | "profile", value: string): string | undefined {
    const former = facts.fact(name);
    if (former === value) return undefined;
    facts.setFact(name, value);
    return former;
  }

  return (edition: Edition, now: number, dueAt: number): ProfileChange => {
    const account = accountOf(edition);
    if (!account) return {};
    const replaced = replace("account", account);
    moves.noteAddress(edition, replaced, now);
    const inboxes = replace("profile", fingerprint(JSON.stringify(profileOf(edition)))) ? followers.inboxes() : [];
    for (const recipient of inboxes) {
      const { host } = new URL(recipient);
      const topic = `profile ${recipient}`;
      deliveries.add({ channel: "fediverse", host, recipient, message: PROFILE_UPDATE, topic }, now, dueAt);
    }
    // The Update goes first, because snac obeys a Move only if it already knows the new actor.
    const servers = moves.queue(edition, now, dueAt);
    if (servers > 0) return { move: { servers, dueAt } };
    // The publish itself says what a change of host needs.
    const formerAccount = replaced?.endsWith(`@${hostOf(edition)}`) ? replaced : undefined;
    return { formerAccount, ...(inboxes.length > 0 && { profileDueAt: dueAt }) };
  };
}
