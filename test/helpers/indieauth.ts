import { Parser } from "htmlparser2";
import * as oauth from "oauth4webapi";
import { expect } from "vitest";

export const CLIENT = { client_id: "https://app.example/" };
export const CALLBACK = "https://app.example/callback?from=a%20b";

/** The forms of a page, each with the fields that a browser would send. */
export function formsIn(html) {
  const forms = [];
  const onopentag = (tag, { action, name, value, type, checked }) => {
    if (tag === "form") forms.push({ action, fields: new URLSearchParams() });
    if (tag === "input" && (type !== "checkbox" || checked !== undefined))
      forms.at(-1).fields.append(name, value ?? "");
  };
  new Parser({ onopentag }).end(html);
  return forms;
}

/** An app that signs in with oauth4webapi, and an owner who answers with `key`. All requests go to `serverUrl`. */
export async function indieAuthApp(serverUrl, home, key) {
  const send = (address, options) => {
    const { pathname, search } = new URL(address, serverUrl);
    return fetch(serverUrl + pathname + search, { ...options, redirect: "manual" });
  };
  const options = { [oauth.customFetch]: send, [oauth.allowInsecureRequests]: true };
  const links = (await send(home, { method: "HEAD" })).headers.get("link");
  const metadata = await send(/<([^>]*)>; rel="indieauth-metadata"/.exec(links)[1]);
  const server = await oauth.processDiscoveryResponse(new URL(home), metadata);
  const asOwner = { authorization: `Bearer ${key}` };

  /** Opens the consent page. A parameter that is null is left out. */
  async function ask(parameters = {}, headers = asOwner) {
    const verifier = oauth.generateRandomCodeVerifier();
    const all = {
      ...CLIENT,
      response_type: "code",
      redirect_uri: CALLBACK,
      state: "a b&c=d/é",
      code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
      code_challenge_method: "S256",
      ...parameters,
    };
    const query = new URLSearchParams(Object.entries(all).filter(([, value]) => value !== null));
    const redirect = await send(`${server.authorization_endpoint}?${query}`);
    const page = await send(redirect.headers.get("location"), { headers });
    const html = await page.text();
    async function answer(choice, change = () => {}) {
      const { action, fields } = formsIn(html).find((form) => form.fields.get("do") === choice);
      change(fields);
      return send(action, { method: "POST", headers, body: fields });
    }
    return { page, html, verifier, state: all.state, answer };
  }

  async function approve(parameters, change) {
    const { answer, verifier, state } = await ask(parameters);
    const response = await answer("allow", change);
    expect(response.status).toBe(303);
    const back = new URL(response.headers.get("location"));
    return { verifier, back, callback: oauth.validateAuthResponse(server, CLIENT, back, state) };
  }

  const redeem = ({ callback, verifier, client = CLIENT, redirect = CALLBACK }, at = server) =>
    oauth.authorizationCodeGrantRequest(at, client, oauth.None(), callback, redirect, verifier, options);
  const signIn = async (scope, change) =>
    oauth.processAuthorizationCodeResponse(server, CLIENT, await redeem(await approve({ scope }, change)));

  return { server, options, send, ask, approve, redeem, signIn };
}
