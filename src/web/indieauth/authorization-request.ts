import { knownScopes, type TokenScope } from "../../keys/tokens.js";
import { isWebUrl } from "../../support/urls.js";

const MAX_URL_LENGTH = 1000;
/** The state comes back in a header, and nginx takes 4 KB of those. */
const MAX_STATE_LENGTH = 2000;
const PARAMETERS = ["response_type", "client_id", "redirect_uri", "state", "code_challenge", "scope"];
/** Any other scheme may be a native app's. */
const BROWSER_SCHEMES = /^(?:javascript|vbscript|data|blob|file|filesystem|about|view-source|ftp|wss?):$/;

/** IndieAuth, section 5.2. The URLs are exactly as the client wrote them. */
export interface AuthorizationRequest {
  clientId: string;
  redirectUri: string;
  state: string | null;
  /** Empty if the client does not use PKCE. */
  challenge: string;
  scopes: TokenScope[];
}

function plainUrl(text: string): URL | null {
  const url = text.length <= MAX_URL_LENGTH && !/[#\s]/.test(text) ? URL.parse(text) : null;
  return url && !url.username && !url.password ? url : null;
}

/** Returns the request, or a sentence that says why it is not valid. */
export function readAuthorizationRequest(query: URLSearchParams): AuthorizationRequest | string {
  const clientId = query.get("client_id") ?? "";
  const redirectUri = query.get("redirect_uri") ?? "";
  const challenge = query.get("code_challenge") ?? "";
  const method = query.get("code_challenge_method") ?? "";
  const state = query.get("state");
  const repeated = PARAMETERS.find((name) => query.getAll(name).length > 1);
  const redirect = plainUrl(redirectUri);

  if (repeated) return `It has ${repeated} more than once.`;
  if (!isWebUrl(clientId) || !plainUrl(clientId))
    return "Its client_id must be an http or https URL, without a user name or a fragment.";
  if (!redirect || BROWSER_SCHEMES.test(redirect.protocol))
    return "Its redirect_uri must be the URL of a site or an app, without a user name or a fragment.";
  // Clients of earlier versions of IndieAuth send `id`, or nothing, to sign in without a token.
  if (!["code", "id", ""].includes(query.get("response_type") ?? "")) return "Its response_type must be code.";
  if ((challenge || method) && (method !== "S256" || !/^[\w-]{43}$/.test(challenge)))
    return "To use PKCE, it must have a code_challenge and the code_challenge_method S256.";
  if (state && state.length > MAX_STATE_LENGTH) return `Its state is longer than ${MAX_STATE_LENGTH} characters.`;
  return { clientId, redirectUri, state, challenge, scopes: knownScopes(query.get("scope") ?? "") };
}

/** The client's address with the answer. Its own query is kept as it is written. */
export function responseUrl(
  { redirectUri, state }: AuthorizationRequest,
  issuer: string,
  answer: { code: string } | { error: string },
): string {
  const url = new URL(redirectUri);
  const added = new URLSearchParams({ ...answer, ...(state !== null && { state }), iss: issuer });
  url.search += `${url.search && "&"}${added}`;
  return url.href;
}
