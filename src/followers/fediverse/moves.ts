import { hostOf, urlOf } from "../../content/settings/old-urls.js";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createDeliveryStore, type Delivery } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import type { Edition } from "../../pages/edition.js";
import { actorId } from "../../pages/fediverse.js";
import { editionAt, oldDomains } from "../../pages/old-addresses.js";
import type { Address } from "../../support/urls.js";

const MAX_FORMER_ACCOUNTS = 20;

/** An account that the site had on another host. Version 0.2 did not record its `url`. */
interface FormerAccount {
  handle: string;
  host: string;
  url?: string;
  until: number;
}

/** The stored message for a Move. The activity itself is built from the live site when it is sent. */
export interface MoveMessage {
  moveFrom: string;
}

export const isMove = ({ topic }: Delivery): boolean => Boolean(topic?.startsWith("move "));

export const moveActivity = (from: Edition, to: Edition) => ({
  id: `${actorId(from)}#move-${encodeURIComponent(urlOf(to))}`,
  type: "Move",
  actor: actorId(from),
  to: [from.absolute("/-/followers")],
  object: actorId(from),
  target: actorId(to),
});

/** Remembers the site's earlier accounts, and moves their followers once `old_urls` names them. */
export function createMoves(db: Db) {
  const facts = createAnnouncementStore(db);
  const deliveries = createDeliveryStore(db);
  const followers = createFollowerStore(db);
  const formerAccounts = (): FormerAccount[] => JSON.parse(facts.fact("former accounts") ?? "[]");
  const topicOf = (from: Address, inbox: string) => `move ${hostOf(from)} ${inbox}` as const;

  /** The site as it was at an old address. A server checks an actor against the handle that it has stored. */
  function siteAt(edition: Edition, address: Address): Edition {
    const { settings } = edition;
    const { handle } = formerAccounts().find(({ host }) => host === hostOf(address)) ?? {};
    const fediverse = settings.fediverse && { ...settings.fediverse, ...(handle && { handle }) };
    return { ...editionAt(edition, address), settings: { ...settings, fediverse } };
  }

  /** The earlier accounts that `old_urls` names, oldest first. */
  const formerSites = (edition: Edition) =>
    formerAccounts().flatMap(({ host, url, until }) => {
      const address = oldDomains(edition).find((one) => (url ? urlOf(one) === url : hostOf(one) === host));
      return address ? { site: siteAt(edition, address), until } : [];
    });

  return {
    siteAt,
    formerSites,

    /** Records the site's address. `replaced` is the account that it had until now, if that has just changed. */
    noteAddress(edition: Edition, replaced: string | undefined, now: number): void {
      const url = facts.fact("address");
      if (url !== urlOf(edition)) facts.setFact("address", urlOf(edition));
      const [handle = "", host] = replaced?.split("@") ?? [];
      if (!host || host === hostOf(edition)) return;
      const others = formerAccounts().filter((one) => one.host !== host && one.host !== hostOf(edition));
      const all = [...others, { handle, host, url, until: now }];
      facts.setFact("former accounts", JSON.stringify(all.slice(-MAX_FORMER_ACCOUNTS)));
    },

    /**
     * Queues a Move for each server that had a follower before the move and has not been told. Returns their number.
     * It compares states, so a Move that a restore or a rollback has skipped is queued again.
     */
    queue(edition: Edition, now: number, dueAt: number): number {
      const told = new Set<string>();
      for (const { site, until } of formerSites(edition)) {
        const message = JSON.stringify({ moveFrom: urlOf(site) } satisfies MoveMessage);
        for (const recipient of followers.inboxesAt(until)) {
          const topic = topicOf(site, recipient);
          const state = deliveries.withTopic(topic)?.state;
          if (facts.fact(topic) === "sent" || state === "waiting" || state === "failed") continue;
          const { host } = new URL(recipient);
          deliveries.add({ channel: "fediverse", host, recipient, message, topic }, now, dueAt);
          told.add(recipient);
        }
      }
      return told.size;
    },

    noteSent(from: Edition, to: Edition, inbox: string): void {
      facts.setFact(topicOf(from, inbox), "sent");
      // The site may have moved back, and may leave this address once more.
      facts.removeFact(topicOf(to, inbox));
    },
  };
}
