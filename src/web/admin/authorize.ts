import { TOKEN_SCOPES } from "../../keys/tokens.js";
import { readAuthorizationRequest, responseUrl } from "../indieauth/authorization-request.js";
import { createCodes } from "../indieauth/codes.js";
import { identityOf } from "../indieauth/identity.js";
import { checkRedirect } from "../indieauth/redirect-check.js";
import type { Page, SectionModule } from "./section.js";

const PAGE = { template: "authorize.njk", title: "Allow an app" };

/** An error is never sent to the client, because any link could then redirect the owner to any site. */
const refusal = (reason: string): Page => ({
  ...PAGE,
  status: 400,
  problem: `This app's sign-in request is not valid, so nothing was allowed. ${reason}`,
});

/** IndieAuth's consent page. The request stays in the page's query, so the form has only the owner's answer. */
export const open: SectionModule["open"] = (parts) => {
  const codes = createCodes(parts);
  const identity = () => parts.cache.withLive(identityOf);
  return {
    async get({ query, key }) {
      const asked = readAuthorizationRequest(query);
      if (typeof asked === "string") return refusal(asked);
      parts.guards.spendAs(key, "draft");
      const client = new URL(asked.clientId);
      const redirect = new URL(asked.redirectUri);
      const verdict = await checkRedirect(asked, parts.allowPrivateFetch);
      if (verdict === "foreign")
        return refusal(`${client.host} does not list ${redirect.href} as one of its addresses.`);
      return {
        ...PAGE,
        // Chromium also applies this to the client's own redirects, which may lead to any site.
        formTargets: [...new Set(["https:", "http:", redirect.protocol])],
        context: {
          client: { host: client.host, url: client.href },
          redirect: redirect.href,
          isUnconfirmed: verdict === "unknown",
          lacksPkce: !asked.challenge,
          me: identity(),
          scopes: asked.scopes.map((name) => ({ name, meaning: TOKEN_SCOPES[name] })),
        },
      };
    },

    post({ query, key }, form) {
      const asked = readAuthorizationRequest(query);
      if (typeof asked === "string") return refusal(asked);
      const scopes = asked.scopes.filter((scope) => form.getAll("scope").includes(scope));
      const answer =
        form.get("do") === "allow" ? { code: codes.issue(key.id, { ...asked, scopes }) } : { error: "access_denied" };
      return { seeOther: responseUrl(asked, identity(), answer) };
    },
  };
};
