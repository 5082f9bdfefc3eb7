import { LRUCache } from "lru-cache";
import type { Client } from "../../remote/client.js";
import { isTemporary, RefusedFetch } from "../../remote/client.js";
import { cleanName, cleanUrl } from "../../replies/text.js";
import { HOUR } from "../../support/durations.js";
import { HttpError, orElse } from "../../support/errors.js";
import { createSingleFlight } from "../../support/queue.js";
import { asList, asObject, idOf, isSameOrigin, type Json, linkOf, textIn } from "./json.js";
import { unsigned } from "./signatures.js";

const MAX_AT_ONCE = 20;

export interface RemoteActor {
  id: string;
  name: string;
  /** Its profile page. */
  url: string;
  inbox: string;
  /** Its own inbox, if its server has no shared one. */
  sharedInbox: string;
  keys: Map<string, string>;
}

export type SignedGet = () => Promise<(url: URL) => Promise<Record<string, string>>>;

function readActor(id: string, document: Json): RemoteActor {
  const inbox = cleanUrl(idOf(document.inbox));
  if (!inbox) throw unsigned("the actor has no inbox");
  const keys = asList(document.publicKey)
    .slice(0, 5)
    .map(asObject)
    .filter((key) => (idOf(key.owner) || id) === id);
  const account = `@${cleanName(textIn(document.preferredUsername)).slice(0, 40)}@${new URL(id).host}`;
  // Names may contain shortcodes for custom emoji.
  const name = cleanName(textIn(document.name).replace(/:\w+:/g, "")).slice(0, 50).toWellFormed();
  return {
    ...{ id, inbox, url: linkOf(document.url) ?? id, name: name ? `${name} (${account})` : account },
    sharedInbox: cleanUrl(idOf(asObject(document.endpoints).sharedInbox)) ?? inbox,
    keys: new Map(keys.map((key) => [idOf(key).slice(0, 2000), textIn(key.publicKeyPem).slice(0, 4000)])),
  };
}

/** Fetches other servers' documents with signed requests, which Mastodon's secure mode requires. */
export function createRemoteActors(client: Client, sign: SignedGet) {
  const known = new LRUCache<string, RemoteActor>({ max: 500, ttl: HOUR });
  const sharing = createSingleFlight<RemoteActor | null>();
  const later = () => new HttpError(503, "The actor cannot be fetched just now", { "Retry-After": "60" });
  let running = 0;

  /** Returns null if the document is gone. Its id must match the URL that was requested. */
  async function fetchDocument(id: string): Promise<Json | null> {
    if (running >= MAX_AT_ONCE) throw later();
    running += 1;
    const { url, status, headers, body } = await sign()
      .then((signed) => client.fetch(id, { headers: signed }))
      .catch((error) =>
        Promise.reject(
          error instanceof RefusedFetch ? unsigned("this server is not allowed to fetch the actor's URL") : later(),
        ),
      )
      .finally(() => running--);
    if (isTemporary(status)) throw later();
    if (status === 410 || status === 404) return null;
    const isJson = status === 200 && /json/.test(headers["content-type"] ?? "") && isSameOrigin(url.href, id);
    const document = asObject(isJson && orElse(null, () => JSON.parse(String(body))));
    if (document.type === "Tombstone") return null;
    if (document.id !== id) throw unsigned("the document at that URL has a different id");
    return document;
  }

  return {
    fetchDocument,
    cached: (id: string) => known.get(id),
    fetch: (id: string) =>
      sharing(id, async () => {
        const document = await fetchDocument(id);
        const actor = document && readActor(id, document);
        known.set(id, actor ?? undefined);
        return actor;
      }),
  };
}

export type RemoteActors = ReturnType<typeof createRemoteActors>;
