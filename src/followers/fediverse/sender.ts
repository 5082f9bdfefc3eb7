import { createAnnouncementStore } from "../../db/announcements.js";
import { createFollowerStore } from "../../db/followers.js";
import { createSecrets } from "../../db/secrets.js";
import { ACTIVITY_JSON } from "../../pages/fediverse.js";
import { type DeliveryContext, outcomeOf, type Sender, type SenderParts } from "../sending.js";
import { activityOf, actorDocument, keyIdOf, tombstoneOf, withContext } from "./documents.js";
import { noteDocument } from "./note.js";
import { PROFILE_UPDATE } from "./profile.js";
import { createReach } from "./reach.js";
import { createRemoteActors } from "./remote-actors.js";
import { publicPem, signedHeaders, siteKey } from "./signatures.js";

export async function createSender({ db, client }: SenderParts): Promise<Sender> {
  const store = createAnnouncementStore(db);
  const followers = createFollowerStore(db);
  const reach = createReach(db);
  const key = await siteKey(createSecrets(db));

  function activityFor({ delivery, announcement, entry, edition }: DeliveryContext): object {
    if (delivery.message === PROFILE_UPDATE)
      return activityOf(edition, "Update", actorDocument(edition, publicPem(key)), `update-${delivery.createdAt}`);
    if (!announcement) return JSON.parse(delivery.message ?? "{}");
    if (!entry) return activityOf(edition, "Delete", tombstoneOf(edition, announcement.entry), "delete");
    const note = noteDocument(edition, entry, store.known(entry.identity));
    return announcement.kind === "new"
      ? activityOf(edition, "Create", note, "create")
      : activityOf(edition, "Update", note, `update-${announcement.id}`);
  }

  function kindOfRecipient({ delivery: { recipient, message }, announcement, edition }: DeliveryContext) {
    if (announcement) return reach.kindOf(announcement, recipient);
    const isUnwanted = message === PROFILE_UPDATE && !(edition.settings.fediverse && followers.hasInbox(recipient));
    return isUnwanted ? undefined : "inbox";
  }

  return async (context) => {
    const { delivery, announcement, edition } = context;
    const kind = kindOfRecipient(context);
    if (!kind) return { is: "skipped" };
    const keyId = keyIdOf(edition);
    const body = JSON.stringify(withContext(activityFor(context)));
    const actors = () => createRemoteActors(client, async () => signedHeaders(key, keyId, { accept: ACTIVITY_JSON }));
    const inbox = kind === "actor" ? (await actors().fetch(delivery.recipient))?.inbox : delivery.recipient;
    if (!inbox) return { is: "skipped" };
    const headers = signedHeaders(key, keyId, { "content-type": ACTIVITY_JSON }, body);
    const answer = await client.fetch(inbox, { method: "POST", headers, body, wants: () => false });
    if (answer.status === 410) reach.forget(delivery.recipient, announcement?.entry);
    // Mastodon answers 401 when it could not fetch our key, which may be temporary.
    if (answer.status === 401 && delivery.attempts < 3)
      return { is: "later", error: "the server returned status 401", cause: "message" };
    return outcomeOf(answer, delivery);
  };
}
