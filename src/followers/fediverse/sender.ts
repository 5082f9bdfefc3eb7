import type { KeyObject } from "node:crypto";
import { createAnnouncementStore } from "../../db/announcements.js";
import { createFollowerStore } from "../../db/followers.js";
import { createSecrets } from "../../db/secrets.js";
import { ACTIVITY_JSON } from "../../pages/fediverse.js";
import { outcomeOf } from "../outbox/dispatch.js";
import type { Parcel, Sender, SenderParts } from "../outbox/senders.js";
import { activityOf, keyIdOf, noteDocument, tombstoneOf, withContext } from "./documents.js";
import { signedHeaders, siteKey } from "./signatures.js";

export function createSender({ db, client }: SenderParts): Sender {
  const [store, followers] = [createAnnouncementStore(db), createFollowerStore(db)];
  let key: KeyObject | undefined;

  function activityFor({ delivery, announcement, entry, edition }: Parcel): object {
    if (!announcement) return JSON.parse(delivery.message ?? "{}");
    if (!entry) return activityOf(edition, "Delete", tombstoneOf(edition, announcement.entry), "delete");
    const note = noteDocument(edition, entry, store.known(entry.identity));
    return announcement.kind === "new"
      ? activityOf(edition, "Create", note, "create")
      : activityOf(edition, "Update", note, `update-${announcement.id}`);
  }

  return {
    async send(parcel) {
      const { recipient: inbox, announcement } = parcel.delivery;
      if (announcement !== null && !followers.hasInbox(inbox)) return { is: "skipped" };
      const body = JSON.stringify(withContext(activityFor(parcel)));
      key ??= await siteKey(createSecrets(db));
      const headers = signedHeaders(key, keyIdOf(parcel.edition), { "content-type": ACTIVITY_JSON }, body);
      const answer = await client.fetch(inbox, { method: "POST", headers, body, wants: () => false });
      if (answer.status === 410) followers.removeInbox(inbox);
      // Mastodon answers so when it could not fetch our key, which may pass.
      return answer.status === 401 && parcel.delivery.attempts < 3
        ? { is: "later", error: "it answers 401" }
        : outcomeOf(answer);
    },
  };
}
