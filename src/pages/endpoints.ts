import { hasEditor } from "../content/settings/features.js";
import type { Edition } from "./edition.js";
import { homeOf } from "./translations.js";

export const MICROPUB_PATH = "/-/micropub";

export const INDIEAUTH_PATHS = {
  metadata: "/-/indieauth",
  authorization: "/-/indieauth/authorize",
  token: "/-/indieauth/token",
  revocation: "/-/indieauth/revoke",
  introspection: "/-/indieauth/introspect",
  userinfo: "/-/indieauth/userinfo",
};

/** Clients from before 2022 look for the last two instead of the metadata. */
const RELATIONS = {
  micropub: MICROPUB_PATH,
  "indieauth-metadata": INDIEAUTH_PATHS.metadata,
  authorization_endpoint: INDIEAUTH_PATHS.authorization,
  token_endpoint: INDIEAUTH_PATHS.token,
};

const hasEndpoints = (edition: Edition) => !edition.isStatic && !edition.isPreview;

export const webmentionEndpoint = (edition: Edition): string | null =>
  edition.settings.replies?.webmention && hasEndpoints(edition) ? edition.absolute("/-/webmention") : null;

/** The endpoints that a Micropub or IndieAuth client looks for. Only the home page of each language has them. */
export function signInLinks(edition: Edition, path: string): { rel: string; url: string }[] {
  if (!hasEditor(edition.settings) || !hasEndpoints(edition) || homeOf(edition, path).path !== path) return [];
  return Object.entries(RELATIONS).map(([rel, endpoint]) => ({ rel, url: edition.absolute(endpoint) }));
}

/** The endpoints are also sent as a header, because a custom layout may lack the links. It is empty if there are none. */
export function linkHeader(edition: Edition, path: string, isEntry: boolean): string {
  const webmention = isEntry && webmentionEndpoint(edition);
  return [...(webmention ? [{ rel: "webmention", url: webmention }] : []), ...signInLinks(edition, path)]
    .map(({ rel, url }) => `<${url}>; rel="${rel}"`)
    .join(", ");
}
