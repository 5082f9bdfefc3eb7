import type { KeyStore } from "../db/keys.js";
import { type Key, makeKeyRow } from "./keyring.js";

/** What an IndieAuth token can be allowed to do. None of these is a scope of a key, so a token opens nothing else. */
export const TOKEN_SCOPES = {
  create: "Publish new posts",
  draft: "Save new drafts",
  update: "Read and edit all entries, including drafts",
  delete: "Delete entries, and restore deleted ones",
  undelete: "Restore deleted entries",
  media: "Upload pictures",
  profile: "See the author's name and the blog's logo",
  email: "See the blog's email address",
};

export type TokenScope = keyof typeof TOKEN_SCOPES;

export const ALL_SCOPES = Object.keys(TOKEN_SCOPES) as TokenScope[];

const MAX_HOST_LENGTH = 56;

/** The scopes in a request that Inkhook knows. `post` is what early Micropub clients ask for. */
export function knownScopes(requested: string): TokenScope[] {
  const names = requested.split(/\s+/).flatMap((name) => (name === "post" ? ["create", "update"] : name));
  return ALL_SCOPES.filter((scope) => names.includes(scope));
}

export const allows = ({ scopes }: Key, scope: TokenScope): boolean =>
  scopes.includes("write") || scopes.includes(scope);

/** Returns the token, or undefined if the approving key has been revoked. It is named after the client's host. */
export async function addToken(
  store: KeyStore,
  issuedBy: string,
  clientId: string,
  scopes: TokenScope[],
): Promise<string | undefined> {
  const { key, row } = await makeKeyRow(scopes);
  // A name must not look like an option of `key revoke`.
  const host = new URL(clientId).hostname.replace(/^\W+|[^\w.-]/g, "").slice(0, MAX_HOST_LENGTH) || "app";
  for (let count = 1; store.find(issuedBy); count += 1)
    if (store.add({ ...row, name: count === 1 ? host : `${host}-${count}`, issuedBy, clientId })) return key;
  return undefined;
}
