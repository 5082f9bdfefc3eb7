import { randomUUID } from "node:crypto";
import type { CatalogEntry } from "../../db/catalog.js";
import { createDeliveryStore } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { createReplyStore, type NewReply } from "../../db/replies.js";
import type { Edition } from "../../pages/edition.js";
import { entryAtUrl } from "../../pages/entries/at-address.js";
import { actorId, objectId } from "../../pages/fediverse.js";
import { isOpenToReplies } from "../../pages/replies/view.js";
import { cleanContent } from "../../replies/clean-html.js";
import { createInbox } from "../../replies/inbox.js";
import { HttpError } from "../../support/errors.js";
import { escapeHtml } from "../../support/text.js";
import { asObject, idOf, isPublic, isSameOrigin, type Json, linkOf, textIn } from "./json.js";
import type { RemoteActor } from "./remote-actors.js";

const MOST_FOLLOWERS = 200_000;
const MOST_FOLLOWERS_OF_A_SERVER = 50_000;
const MOST_WAITING_FOR_A_HOST = 1000;
const MOST_HTML = 30_000;
const REACTIONS: Record<string, "like" | "repost"> = { Like: "like", Announce: "repost" };

const full = () => new HttpError(429, "Too much is waiting; try again later", { "Retry-After": "3600" });

/** What each activity does, once it is known to be its actor's. */
export function createActivities(db: Db) {
  const [followers, deliveries] = [createFollowerStore(db), createDeliveryStore(db)];
  const [replies, inbox] = [createReplyStore(db), createInbox(db)];

  function entryNamed(edition: Edition, id: string): CatalogEntry | undefined {
    const prefix = objectId(edition, "");
    return id.startsWith(prefix) ? edition.catalog.entryWithIdentity(id.slice(prefix.length)) : entryAtUrl(edition, id);
  }

  function receive(actor: RemoteActor, reply: Omit<NewReply, "state" | "author" | "site" | "sender">): void {
    if (inbox.receive({ ...reply, author: actor.name, site: actor.url, sender: actor.id }) === "full") throw full();
  }

  /** Only its own: any server may name any id. */
  const withdraw = (actor: string, matches: (reply: NewReply) => boolean) =>
    replies
      .fromSender(actor)
      .filter(matches)
      .forEach(({ id }) => void inbox.withdraw(id));

  function follow(edition: Edition, actor: RemoteActor, activity: Json): void {
    if (idOf(activity.object) !== actorId(edition)) return;
    const [id, { host }] = [idOf(activity).slice(0, 2000), new URL(actor.inbox)];
    const isFull =
      followers.count() >= MOST_FOLLOWERS || followers.countOn(new URL(actor.id).origin) >= MOST_FOLLOWERS_OF_A_SERVER;
    if (isFull || deliveries.countWaiting(host) >= MOST_WAITING_FOR_A_HOST) throw full();
    const object = { id, type: "Follow", actor: actor.id, object: actorId(edition) };
    const accept = {
      id: `${actorId(edition)}#accept-${randomUUID()}`,
      type: "Accept",
      actor: actorId(edition),
      to: [actor.id],
      object,
    };
    replies.atomically(() => {
      followers.save({ actor: actor.id, inbox: actor.sharedInbox ?? actor.inbox, follow: id, since: Date.now() });
      deliveries.add(
        { channel: "fediverse", host, recipient: actor.inbox, message: JSON.stringify(accept) },
        Date.now(),
      );
    });
  }

  function undo(edition: Edition, actor: RemoteActor, { object }: Json): void {
    const [id, undone] = [idOf(object), asObject(object)];
    const isFollow = undone.type === "Follow" && idOf(undone.object) === actorId(edition);
    if (isFollow || (id && followers.find(actor.id)?.follow === id)) followers.remove(actor.id);
    const entry = entryNamed(edition, idOf(undone.object))?.identity;
    withdraw(
      actor.id,
      (reply) => reply.target === id || (reply.entry === entry && reply.kind === REACTIONS[textIn(undone.type)]),
    );
  }

  function react(edition: Edition, actor: RemoteActor, activity: Json): void {
    const [kind = "like", entry] = [REACTIONS[textIn(activity.type)], entryNamed(edition, idOf(activity.object))];
    // A boost for followers alone names them and not the public.
    const isPrivate = kind === "repost" && Boolean(activity.to || activity.cc) && !isPublic(activity);
    if (!entry || !isOpenToReplies(entry) || isPrivate) return;
    const [source, target] = [`${kind}:${actor.id}`, idOf(activity).slice(0, 2000)];
    receive(actor, {
      entry: entry.identity,
      kind,
      source,
      target,
      url: null,
      text: "",
      html: "",
      createdAt: Date.now(),
    });
  }

  function reply(edition: Edition, actor: RemoteActor, { object, type }: Json) {
    const note = asObject(object);
    const source = idOf(note);
    if (!isSameOrigin(source, actor.id) || (idOf(note.attributedTo) || actor.id) !== actor.id) return;
    if (!isPublic(note)) return withdraw(actor.id, (own) => own.source === source);
    const [[earlier], [parent]] = [replies.withSource(source), replies.withSource(idOf(note.inReplyTo))];
    const entry =
      edition.catalog.entryWithIdentity((earlier ?? parent)?.entry ?? "") ?? entryNamed(edition, idOf(note.inReplyTo));
    if (
      !entry ||
      (earlier ? earlier.sender !== actor.id || type === "Create" : type === "Update" || !isOpenToReplies(entry))
    )
      return;
    const warning = textIn(note.summary) && `<p><strong>${escapeHtml(textIn(note.summary))}</strong></p>`;
    const html = textIn(note.content) || textIn(Object.values(asObject(note.contentMap))[0]);
    const published = Date.parse(textIn(note.published));
    receive(actor, {
      ...{ entry: entry.identity, kind: "reply", source, url: linkOf(note.url) ?? source, parent: parent?.id ?? null },
      ...cleanContent((warning + html).slice(0, MOST_HTML), source),
      createdAt: published > 0 && published < Date.now() ? published : Date.now(),
    });
  }

  function forget(actor: string): void {
    followers.remove(actor);
    withdraw(actor, () => true);
  }

  function remove(_: Edition, actor: RemoteActor, { object }: Json): void {
    if (idOf(object) === actor.id) forget(actor.id);
    else withdraw(actor.id, ({ source }) => source === idOf(object));
  }

  function update(edition: Edition, actor: RemoteActor, activity: Json): void {
    const follower = idOf(activity.object) === actor.id ? followers.find(actor.id) : undefined;
    if (follower) followers.save({ ...follower, inbox: actor.sharedInbox ?? actor.inbox });
    else reply(edition, actor, activity);
  }

  const handlers = new Map(
    Object.entries({
      Follow: follow,
      Undo: undo,
      Like: react,
      Announce: react,
      Create: reply,
      Update: update,
      Delete: remove,
    }),
  );
  return {
    forget,
    isBlocked: (actor: string) => inbox.isBlocked({ sender: actor }),
    isKnown: (actor: string) => followers.find(actor) !== undefined || replies.fromSender(actor).length > 0,
    apply: (edition: Edition, actor: RemoteActor, activity: Json) =>
      void handlers.get(textIn(activity.type))?.(edition, actor, activity),
  };
}

export type Activities = ReturnType<typeof createActivities>;
