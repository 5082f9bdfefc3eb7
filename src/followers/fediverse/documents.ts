import { lookup } from "mime-types";
import { encodeUrl } from "../../content/file-names.js";
import type { Edition } from "../../pages/edition.js";
import { actorId, objectId } from "../../pages/fediverse.js";
import { stampedPath } from "../../pages/files/assets.js";
import { editionAt, oldDomains } from "../../pages/old-addresses.js";
import { escapeHtml } from "../../support/text.js";
import { isExternal, splitSuffix } from "../../support/urls.js";

const CONTEXT = "https://www.w3.org/ns/activitystreams";
export const PUBLIC = `${CONTEXT}#Public`;

/** FEP-044f takes these terms from GoToSocial. */
const INTERACTION_TERMS = [
  "interactionPolicy",
  "canQuote",
  "automaticApproval",
  "interactingObject",
  "interactionTarget",
].map((term) => [term, { "@id": `https://gotosocial.org/ns#${term}`, "@type": "@id" }]);

export const withContext = (document: object) => ({
  "@context": [
    CONTEXT,
    "https://w3id.org/security/v1",
    {
      Hashtag: "as:Hashtag",
      manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
      alsoKnownAs: { "@id": "as:alsoKnownAs", "@type": "@id" },
      movedTo: { "@id": "as:movedTo", "@type": "@id" },
      discoverable: "http://joinmastodon.org/ns#discoverable",
      QuoteRequest: "https://w3id.org/fep/044f#QuoteRequest",
      QuoteAuthorization: "https://w3id.org/fep/044f#QuoteAuthorization",
      ...Object.fromEntries(INTERACTION_TERMS),
    },
  ],
  ...document,
});

export const keyIdOfActor = (actor: string): string => `${actor}#main-key`;
export const keyIdOf = (edition: Edition): string => keyIdOfActor(actorId(edition));
export const addresseesOf = (edition: Edition) => ({ to: [PUBLIC], cc: [edition.absolute("/-/followers")] });

/** Mastodon refetches an avatar only when its URL changes, so the URL includes a fingerprint. */
function pictureOf(edition: Edition): string {
  const { fediverse, image } = edition.settings;
  const written =
    fediverse?.picture || (edition.catalog.fileAt("/favicon.png") ? "favicon.png" : image) || "-/avatar.png";
  if (isExternal(written)) return encodeUrl(written);
  return edition.absolute(stampedPath(edition, written.replace(/^public\//, "")));
}

/** The actor without its key. */
export function profileOf(edition: Edition) {
  const { title, description, fediverse } = edition.settings;
  const inbox = edition.absolute("/-/inbox");
  const picture = pictureOf(edition);
  const aliases = oldDomains(edition).map((address) => actorId(editionAt(edition, address)));
  return {
    id: actorId(edition),
    type: "Person",
    preferredUsername: fediverse?.handle,
    name: title,
    url: edition.absolute("/"),
    summary: description && `<p>${escapeHtml(description)}</p>`,
    icon: { type: "Image", mediaType: lookup(splitSuffix(picture)[0]) || "image/jpeg", url: picture },
    inbox,
    outbox: edition.absolute("/-/outbox"),
    followers: edition.absolute("/-/followers"),
    following: edition.absolute("/-/following"),
    endpoints: { sharedInbox: inbox },
    discoverable: true,
    manuallyApprovesFollowers: false,
    // A server obeys a Move only if its target names the old actor.
    ...(aliases.length > 0 && { alsoKnownAs: aliases }),
  };
}

export const actorDocument = (edition: Edition, publicKeyPem: string) => ({
  ...profileOf(edition),
  publicKey: { id: keyIdOf(edition), owner: actorId(edition), publicKeyPem },
});

/** `name` makes the id unique among the object's activities. */
export const activityOf = (
  edition: Edition,
  type: string,
  object: { id: string; published?: string },
  name: string,
) => ({
  id: `${object.id}#${name}`,
  type,
  actor: actorId(edition),
  ...addresseesOf(edition),
  object,
  ...(type === "Create" && { published: object.published }),
});

export const tombstoneOf = (edition: Edition, entry: string) => ({ id: objectId(edition, entry), type: "Tombstone" });
