import { ALL_SCOPES } from "../../keys/tokens.js";
import type { Edition } from "../../pages/edition.js";
import { INDIEAUTH_PATHS } from "../../pages/endpoints.js";
import { profileOf } from "../../pages/theme/profile.js";

/** The home page is both the owner's identity, `me`, and the server's, the issuer. */
export const identityOf = (edition: Edition): string => edition.absolute("/");

/** IndieAuth, section 5.3.4. */
export function profileFor(edition: Edition, scopes: string[]) {
  if (!scopes.includes("profile")) return undefined;
  const { author, title, email } = edition.settings;
  const { logo } = profileOf(edition);
  return {
    name: author || title,
    url: identityOf(edition),
    ...(logo && { photo: new URL(logo, edition.origin).href }),
    ...(email && scopes.includes("email") && { email }),
  };
}

/** IndieAuth, section 4.1.1. */
export const metadataOf = (edition: Edition) => ({
  issuer: identityOf(edition),
  authorization_endpoint: edition.absolute(INDIEAUTH_PATHS.authorization),
  token_endpoint: edition.absolute(INDIEAUTH_PATHS.token),
  token_endpoint_auth_methods_supported: ["none"],
  revocation_endpoint: edition.absolute(INDIEAUTH_PATHS.revocation),
  revocation_endpoint_auth_methods_supported: ["none"],
  introspection_endpoint: edition.absolute(INDIEAUTH_PATHS.introspection),
  introspection_endpoint_auth_methods_supported: ["Bearer"],
  userinfo_endpoint: edition.absolute(INDIEAUTH_PATHS.userinfo),
  scopes_supported: ALL_SCOPES,
  response_types_supported: ["code"],
  grant_types_supported: ["authorization_code"],
  code_challenge_methods_supported: ["S256"],
  authorization_response_iss_parameter_supported: true,
});
