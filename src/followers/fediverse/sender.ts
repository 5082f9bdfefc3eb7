import { urlOf } from "../../content/settings/old-urls.js";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createFollowerStore } from "../../db/followers.js";
import { createSecrets } from "../../db/secrets.js";
import type { Edition } from "../../pages/edition.js";
import { ACTIVITY_JSON } from "../../pages/fediverse.js";
import { type DeliveryContext, type Outcome, outcomeOf, type Sender, type SenderParts } from "../sending.js";
import { activityOf, actorDocument, keyIdOf, keyIdOfActor, tombstoneOf, withContext } from "./documents.js";
import { createMoves, isMove, type MoveMessage, moveActivity } from "./moves.js";
import { noteDocument } from "./note.js";
import { PROFILE_UPDATE } from "./profile.js";
import { createReach } from "./reach.js";
import { createRemoteActors } from "./remote-actors.js";
import { publicPem, signedHeaders, siteKey } from "./signatures.js";

export async function createSender({ db, client }: SenderParts): Promise<Sender> {
  const store = createAnnouncementStore(db);
  const followers = createFollowerStore(db);
  const reach = createReach(db);
  const moves = createMoves(db);
  const key = await siteKey(createSecrets(db));

  /** The site under each address at which other servers may have got an entry. The first is the one that announced it. */
  function sitesWith(edition: Edition, entry: string): [Edition, ...Edition[]] {
    const since = store.known(entry)?.announcedAt ?? store.firstSeen(entry);
    const [first, ...later] = moves.formerSites(edition).flatMap(({ site, until }) => (since < until ? site : []));
    return first ? [first, ...later, edition] : [edition];
  }

  function movedSite({ delivery, edition }: DeliveryContext): Edition | undefined {
    const { moveFrom }: Partial<MoveMessage> = JSON.parse(delivery.message ?? "{}");
    return moveFrom ? moves.formerSites(edition).find(({ site }) => urlOf(site) === moveFrom)?.site : undefined;
  }

  function activitiesFor(context: DeliveryContext, movedFrom: Edition | undefined): { actor: string }[] {
    const { delivery, announcement, entry, edition } = context;
    if (delivery.message === PROFILE_UPDATE)
      return [activityOf(edition, "Update", actorDocument(edition, publicPem(key)), `update-${delivery.createdAt}`)];
    if (isMove(delivery)) return movedFrom ? [moveActivity(movedFrom, edition)] : [];
    if (!announcement) return [JSON.parse(delivery.message ?? "{}")];
    const sites = sitesWith(edition, announcement.entry);
    if (!entry) return sites.map((site) => activityOf(site, "Delete", tombstoneOf(site, announcement.entry), "delete"));
    const noteAt = (site: Edition) => noteDocument(site, entry, store.known(entry.identity));
    // An Update under another id could appear as a second post.
    return announcement.kind === "new"
      ? [activityOf(edition, "Create", noteAt(edition), "create")]
      : [activityOf(sites[0], "Update", noteAt(sites[0]), `update-${announcement.id}`)];
  }

  function kindOfRecipient({ delivery, announcement, edition }: DeliveryContext) {
    if (announcement) return reach.kindOf(announcement, delivery.recipient);
    const isForFollowers = delivery.message === PROFILE_UPDATE || isMove(delivery);
    const isUnwanted = isForFollowers && !(edition.settings.fediverse && followers.hasInbox(delivery.recipient));
    return isUnwanted ? undefined : "inbox";
  }

  async function post(inbox: string, activity: { actor: string }, context: DeliveryContext): Promise<Outcome> {
    const { delivery, announcement } = context;
    const body = JSON.stringify(withContext(activity));
    const headers = signedHeaders(key, keyIdOfActor(activity.actor), { "content-type": ACTIVITY_JSON }, body);
    const answer = await client.fetch(inbox, { method: "POST", headers, body, wants: () => false });
    if (answer.status === 410) reach.forget(delivery.recipient, announcement?.entry);
    // Mastodon answers 401 when it could not fetch our key, which may be temporary.
    if (answer.status === 401 && delivery.attempts < 3)
      return { is: "later", error: "the server returned status 401", cause: "message" };
    return outcomeOf(answer, delivery);
  }

  return async (context) => {
    const { delivery, edition } = context;
    const kind = kindOfRecipient(context);
    if (!kind) return { is: "skipped" };
    const keyId = keyIdOf(edition);
    const movedFrom = movedSite(context);
    const activities = activitiesFor(context, movedFrom);
    const actors = () => createRemoteActors(client, async () => signedHeaders(key, keyId, { accept: ACTIVITY_JSON }));
    const inbox = kind === "actor" ? (await actors().fetch(delivery.recipient))?.inbox : delivery.recipient;
    if (!inbox) return { is: "skipped" };
    let outcome: Outcome = { is: "skipped" };
    for (const activity of activities) {
      const next = await post(inbox, activity, context);
      if (outcome.is === "skipped" || outcome.is === "sent" || next.is === "later") outcome = next;
    }
    if (movedFrom && outcome.is === "sent") moves.noteSent(movedFrom, edition, inbox);
    return outcome;
  };
}
