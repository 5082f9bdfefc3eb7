import { randomUUID } from "node:crypto";
import { createAudienceStore } from "../../db/audience.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { AT_ONCE, createDeliveryStore } from "../../db/deliveries.js";
import { createFollowerStore } from "../../db/followers.js";
import type { Db } from "../../db/open.js";
import { createReplyStore, type NewReply } from "../../db/replies.js";
import type { Edition } from "../../pages/edition.js";
import { entryAtUrl } from "../../pages/entries/at-address.js";
import { actorId, objectId } from "../../pages/fediverse.js";
import { editionAt, oldAddresses } from "../../pages/old-addresses.js";
import { isOpenToReplies } from "../../pages/replies/view.js";
import { cleanContent } from "../../replies/clean-html.js";
import { createInbox } from "../../replies/inbox.js";
import { HttpError } from "../../support/errors.js";
import { escapeHtml } from "../../support/text.js";
import { isFederated } from "./collections.js";
import { asObject, idOf, isPublic, isSameOrigin, type Json, linkOf, textIn } from "./json.js";
import { createQuoteApprovals } from "./quotes.js";
import type { RemoteActor } from "./remote-actors.js";

const MAX_FOLLOWERS = 200_000;
const MAX_FOLLOWERS_PER_SERVER = 50_000;
const MAX_WAITING_PER_HOST = 1000;
/** Limits on the inboxes stored for one entry, in total and per server. */
const MAX_HOLDERS = 5000;
const MAX_HOLDERS_PER_SERVER = 100;
const MAX_ID_LENGTH = 2000;
/** Two such ids are encoded in the URL of a quote approval. */
const MAX_QUOTE_ID_LENGTH = 500;
const MAX_HTML = 30_000;
/** The fields by which a note answers or quotes another. Misskey and Pleroma quote without asking first. */
const REFERENCES = ["inReplyTo", "quote", "quoteUrl", "quoteUri", "_misskey_quote"];
const REACTIONS: Record<string, "like" | "repost"> = { Like: "like", Announce: "repost" };

const full = () => new HttpError(429, "Too many requests are queued; try again later", { "Retry-After": "3600" });

const oldSites = (edition: Edition) => oldAddresses(edition).map((address) => editionAt(edition, address));

/** Other servers keep the id that a post had when they got it, which may be at an old address. */
const siteOfPost = (edition: Edition, id: string): Edition =>
  oldSites(edition).find((site) => id.startsWith(objectId(site, ""))) ?? edition;

export function createActivities(db: Db) {
  const followers = createFollowerStore(db);
  const deliveries = createDeliveryStore(db);
  const audience = createAudienceStore(db);
  const approvals = createQuoteApprovals(db);
  const replies = createReplyStore(db);
  const inbox = createInbox(db);

  function entryNamed(edition: Edition, id: string): CatalogEntry | undefined {
    const prefix = objectId(siteOfPost(edition, id), "");
    return id.startsWith(prefix) ? edition.catalog.entryWithIdentity(id.slice(prefix.length)) : entryAtUrl(edition, id);
  }

  function receive(actor: RemoteActor, reply: Omit<NewReply, "state" | "author" | "site" | "sender">): void {
    if (inbox.receive({ ...reply, author: actor.name, site: actor.url, sender: actor.id }) === "full") throw full();
  }

  /** Removes only the actor's own replies, because any server can claim any id. */
  const withdraw = (actor: string, matches: (reply: NewReply) => boolean) =>
    replies
      .fromSender(actor)
      .filter(matches)
      .forEach(({ id }) => void inbox.withdraw(id));

  /** Queues the Accept of a request. It replaces any that is still waiting under the same topic. */
  function accept(edition: Edition, actor: RemoteActor, topic: string, fields: Json): void {
    const { host } = new URL(actor.inbox);
    if (deliveries.countWaiting(host) >= MAX_WAITING_PER_HOST) throw full();
    const id = `${actorId(edition)}#accept-${randomUUID()}`;
    const message = JSON.stringify({ id, type: "Accept", actor: actorId(edition), to: [actor.id], ...fields });
    deliveries.add({ channel: "fediverse", host, recipient: actor.inbox, message, topic }, Date.now(), AT_ONCE);
  }

  function follow(edition: Edition, actor: RemoteActor, activity: Json): void {
    if (idOf(activity.object) !== actorId(edition)) return;
    const id = idOf(activity).slice(0, MAX_ID_LENGTH);
    const isFull =
      followers.count() >= MAX_FOLLOWERS || followers.countOn(new URL(actor.id).origin) >= MAX_FOLLOWERS_PER_SERVER;
    if (isFull) throw full();
    replies.atomically(() => {
      const stored = oldAddresses(edition).length > 0 ? `${id} ${actorId(edition)}` : id;
      followers.save({ actor: actor.id, inbox: actor.sharedInbox, follow: stored, since: Date.now() });
      const object = { id, type: "Follow", actor: actor.id, object: actorId(edition) };
      accept(edition, actor, `follow ${actor.id}`, { object });
    });
  }

  /** FEP-044f. Anyone who is not blocked may quote. */
  function approveQuote(edition: Edition, actor: RemoteActor, activity: Json): void {
    const entry = entryNamed(edition, idOf(activity.object));
    const post = idOf(activity.instrument);
    const author = idOf(asObject(activity.instrument).attributedTo) || actor.id;
    if (!isFederated(entry) || !isSameOrigin(post, actor.id) || author !== actor.id) return;
    if (Math.max(post.length, actor.id.length) > MAX_QUOTE_ID_LENGTH) return;
    const id = idOf(activity).slice(0, MAX_ID_LENGTH);
    const site = siteOfPost(edition, idOf(activity.object));
    accept(site, actor, `quote ${post}`, {
      object: {
        id,
        type: "QuoteRequest",
        actor: actor.id,
        object: objectId(site, entry.identity),
        instrument: post,
      },
      result: approvals.urlOf(site, { entry: entry.identity, actor: actor.id, post }),
    });
  }

  /** A server that reacts to an entry has a copy, even if we drop the reaction, so it must get edits and deletions. */
  function noteHolder(edition: Edition, actor: RemoteActor, { type, object }: Json): void {
    if (!/^(?:Like|Announce|Create|QuoteRequest)$/.test(textIn(type))) return;
    const targets = type === "Create" ? REFERENCES.map((field) => asObject(object)[field]) : [object];
    for (const target of new Set(targets.map(idOf))) if (target) addHolder(edition, actor, target);
  }

  function addHolder(edition: Edition, actor: RemoteActor, target: string): void {
    const entry = entryNamed(edition, target)?.identity ?? replies.withSource(target)[0]?.entry;
    const holder = actor.sharedInbox;
    if (!entry || audience.find(entry, holder) || audience.count(entry) >= MAX_HOLDERS) return;
    if (audience.count(entry, `${new URL(holder).origin}/`) < MAX_HOLDERS_PER_SERVER) audience.add(entry, holder);
  }

  /** After a Move, a server follows the new actor and unfollows the old one, in either order. */
  function endsFollowing(edition: Edition, actor: RemoteActor, object: unknown): boolean {
    const [id, followed] = followers.find(actor.id)?.follow.split(" ") ?? [];
    const undone = asObject(object);
    const target = undone.type === "Follow" ? idOf(undone.object) : "";
    if (target === actorId(edition)) return true;
    if (oldSites(edition).some((site) => actorId(site) === target)) return (followed ?? target) === target;
    return Boolean(id) && id === idOf(object);
  }

  function undo(edition: Edition, actor: RemoteActor, { object }: Json): void {
    const id = idOf(object);
    const undone = asObject(object);
    if (endsFollowing(edition, actor, object)) followers.remove(actor.id);
    const entry = entryNamed(edition, idOf(undone.object))?.identity;
    withdraw(
      actor.id,
      (reply) => reply.target === id || (reply.entry === entry && reply.kind === REACTIONS[textIn(undone.type)]),
    );
  }

  function react(edition: Edition, actor: RemoteActor, activity: Json): void {
    const kind = REACTIONS[textIn(activity.type)] ?? "like";
    const entry = entryNamed(edition, idOf(activity.object));
    // A followers-only boost is not addressed to the public.
    const isPrivate = kind === "repost" && Boolean(activity.to || activity.cc) && !isPublic(activity);
    if (!entry || !isOpenToReplies(entry) || isPrivate) return;
    const source = `${kind}:${actor.id}`;
    const target = idOf(activity).slice(0, MAX_ID_LENGTH);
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
    const [earlier] = replies.withSource(source);
    const [parent] = replies.withSource(idOf(note.inReplyTo));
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
      ...cleanContent((warning + html).slice(0, MAX_HTML), source),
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
    if (follower) followers.save({ ...follower, inbox: actor.sharedInbox });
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
      QuoteRequest: approveQuote,
    }),
  );
  return {
    forget,
    isBlocked: (actor: string) => inbox.isBlocked({ sender: actor }),
    isKnown: (actor: string) => followers.find(actor) !== undefined || replies.fromSender(actor).length > 0,
    apply(edition: Edition, actor: RemoteActor, activity: Json): void {
      noteHolder(edition, actor, activity);
      handlers.get(textIn(activity.type))?.(edition, actor, activity);
    },
  };
}

export type Activities = ReturnType<typeof createActivities>;
