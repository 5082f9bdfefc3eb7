import type { Edition } from "../../pages/edition.js";
import { HttpError } from "../../support/errors.js";
import type { Activities } from "./activities.js";
import { asObject, idOf, isSameOrigin, type Json } from "./json.js";
import type { RemoteActor, RemoteActors } from "./remote-actors.js";
import { readSignature, type SignedRequest, unsigned } from "./signatures.js";

export interface InboxParts {
  activities: Activities;
  actors: RemoteActors;
  withLive<T>(work: (edition: Edition) => T): T;
}

export const blocked = () => new HttpError(403, "This server or account is blocked");

function parse(body: Buffer): Json {
  try {
    return asObject(JSON.parse(String(body)));
  } catch {
    throw new HttpError(400, "The body is not valid JSON");
  }
}

/** Handles one POST to the inbox. A key is trusted only if the actor's own document lists it. */
export async function receiveActivity(
  { activities, actors, withLive }: InboxParts,
  request: SignedRequest,
  body: Buffer,
) {
  const signature = readSignature(request, body);
  const activity = parse(body);
  const id = idOf(activity.actor);
  if (!isSameOrigin(id, signature.keyId)) throw unsigned("the key does not belong to the actor");
  if (activities.isBlocked(id)) throw blocked();
  const isAboutActor = idOf(activity.object) === id;
  const isAccountDeletion = isAboutActor && activity.type === "Delete";
  // Mastodon tells every server of each account that is deleted.
  if (isAccountDeletion && !activities.isKnown(id)) return;

  async function isSigner(actor: RemoteActor | null | undefined): Promise<boolean> {
    const pem = actor?.keys.get(signature.keyId);
    return pem !== undefined && signature.isBy(pem);
  }
  let actor: RemoteActor | null | undefined = isAboutActor && !isAccountDeletion ? undefined : actors.cached(id);
  if (!(await isSigner(actor))) {
    actor = await actors.fetch(id);
    // A deleted actor's key cannot be fetched, so a 404 or 410 from its server is the proof.
    if (!actor && isAccountDeletion) return activities.forget(id);
    if (!(await isSigner(actor))) throw unsigned("it was not made with one of the actor's keys");
  }
  const isByReference = /^(?:Create|Update)$/.test(String(activity.type)) && typeof activity.object === "string";
  if (isByReference && !isAboutActor && isSameOrigin(idOf(activity.object), id))
    activity.object = await actors.fetchDocument(idOf(activity.object));
  withLive((edition) => activities.apply(edition, actor as RemoteActor, activity));
}
