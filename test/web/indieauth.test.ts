import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as oauth from "oauth4webapi";
import { expect, onTestFinished, test, vi } from "vitest";
import { post, tempFolder } from "../helpers/files.js";
import { serveFiles } from "../helpers/in-process.js";
import { CALLBACK, CLIENT, formsIn, indieAuthApp } from "../helpers/indieauth.js";
import { answering, otherSite } from "../helpers/other-site.js";
import { runningSite } from "../helpers/site.js";

const HOME = "https://me.example/blog/";
const IDENTITY = `url = "${HOME}"\ntitle = "Blog"\nauthor = "Ada"\nemail = "ada@me.example"\n`;
const EDITOR = "[editor]\nenabled = true\n";
const BLOG = { "inkhook.toml": IDENTITY + EDITOR, "posts/2020-01-01-a.md": post("title: A") };

async function blogWithApp(options) {
  const blog = await serveFiles(BLOG, options);
  const key = await blog.key("phone", ["write"]);
  return { blog, key, app: await indieAuthApp(blog.url, HOME, key) };
}

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const errorOf = async (response) => [response.status, (await response.json()).error];

test("the home page names the endpoints only while the editor is on, also with its own theme", async () => {
  const blog = await serveFiles({ ...BLOG, "inkhook.toml": IDENTITY });
  const off = await blog.http.get("/blog/");
  expect(off.text + JSON.stringify(off.headers)).not.toMatch(/micropub|indieauth/);
  for (const path of ["indieauth", "indieauth/authorize", "admin/authorize", "micropub?q=config"])
    await blog.http.get(`/blog/-/${path}`).expect(404);

  await blog.change(BLOG);
  const on = await blog.http.get("/blog/");
  for (const [rel, path] of Object.entries({
    micropub: "micropub",
    "indieauth-metadata": "indieauth",
    authorization_endpoint: "indieauth/authorize",
    token_endpoint: "indieauth/token",
  })) {
    expect(on.text).toContain(`<link rel="${rel}" href="${HOME}-/${path}">`);
    expect(on.headers.link).toContain(`<${HOME}-/${path}>; rel="${rel}"`);
  }
  const archive = await blog.http.get("/blog/archive/").expect(200);
  expect(archive.text + JSON.stringify(archive.headers)).not.toMatch(/micropub|indieauth/);

  await blog.change({ "views/layout.njk": "<title>Own</title>" });
  const own = await blog.http.get("/blog/");
  expect([own.text.trim(), own.headers.link]).toEqual(["<title>Own</title>", on.headers.link]);
});

test("an OAuth library signs in, gets only the scopes that the owner left checked, and revokes its token", async () => {
  const { app, key } = await blogWithApp();
  const { server, options } = app;
  const granted = await app.signIn("create delete profile write admin push", (fields) => {
    fields.delete("scope", "delete");
    fields.append("scope", "update");
  });
  expect(granted).toMatchObject({ me: HOME, scope: "create profile", token_type: "bearer" });
  expect(granted.profile).toEqual({ name: "Ada", url: HOME });
  const token = granted.access_token;
  expect(await (await oauth.userInfoRequest(server, CLIENT, token, options)).json()).toEqual(granted.profile);

  const asKey = (_server, _client, _body, headers) => headers.set("authorization", `Bearer ${key}`);
  const introspect = async () =>
    oauth.processIntrospectionResponse(
      server,
      CLIENT,
      await oauth.introspectionRequest(server, CLIENT, asKey, token, options),
    );
  const active = { active: true, me: HOME, scope: "create profile", ...CLIENT };
  expect(await introspect()).toEqual(active);
  expect(await (await app.send(server.token_endpoint, bearer(token))).json()).toEqual(active);
  const anonymous = await oauth.introspectionRequest(server, CLIENT, oauth.None(), token, options);
  expect(await errorOf(anonymous)).toEqual([401, "unauthorized"]);

  const revoke = (secret) => oauth.revocationRequest(server, CLIENT, oauth.None(), secret, options);
  expect(await errorOf(await revoke(key))).toEqual([400, "unsupported_token_type"]);
  for (const secret of [token, token, "junk"]) await oauth.processRevocationResponse(await revoke(secret));
  expect(await introspect()).toEqual({ active: false });
});

test("a token opens no admin page, approves no other token, and cannot paste", async () => {
  const { app, blog } = await blogWithApp();
  const token = (await app.signIn("create update delete media")).access_token;
  const { page, html } = await app.ask({}, bearer(token).headers);
  expect([page.status, html.includes('value="allow"')]).toEqual([403, false]);
  await blog.http.get("/-/admin/").auth("", token).expect(403);
  const signIn = await blog.http.post("/-/admin/sign-in").type("form").send({ key: token }).expect(403);
  expect(signIn.headers["set-cookie"]).toBeUndefined();
  await blog.http.post("/paste").set(bearer(token).headers).send("text").expect(403);
});

test("signing in alone gives the identity and no token", async () => {
  const { app } = await blogWithApp();
  const atAuthorization = { ...app.server, token_endpoint: app.server.authorization_endpoint };
  const identify = async (scope) => (await app.redeem(await app.approve({ scope }), atAuthorization)).json();
  expect(await identify(null)).toEqual({ me: HOME });
  expect(await identify("email")).toEqual({ me: HOME });
  expect(await identify("profile email create")).toEqual({
    me: HOME,
    profile: { name: "Ada", url: HOME, email: "ada@me.example" },
  });
  expect(await errorOf(await app.redeem(await app.approve()))).toEqual([400, "invalid_grant"]);
});

test("a code works once, for ten minutes, and only with its client, redirect URL and verifier", async () => {
  const { app } = await blogWithApp();
  const approve = () => app.approve({ scope: "create" });
  for (const wrong of [
    { verifier: oauth.generateRandomCodeVerifier() },
    { client: { client_id: "https://other.example/" } },
    { redirect: "https://app.example/callback" },
  ]) {
    const approved = await approve();
    expect(await errorOf(await app.redeem({ ...approved, ...wrong }))).toEqual([400, "invalid_grant"]);
    expect(await errorOf(await app.redeem(approved))).toEqual([400, "invalid_grant"]);
  }
  expect(await errorOf(await app.redeem({ ...(await approve()), verifier: oauth.nopkce }))).toEqual([
    400,
    "invalid_request",
  ]);

  const twice = await approve();
  expect(twice.back.href.startsWith(`${CALLBACK}&code=`)).toBe(true);
  const responses = await Promise.all([app.redeem(twice), app.redeem(twice)]);
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 400]);

  const late = await approve();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 601_000 });
  onTestFinished(() => vi.useRealTimers());
  expect(await errorOf(await app.redeem(late))).toEqual([400, "invalid_grant"]);
});

test("an app without PKCE signs in after a warning, and its code takes no verifier", async () => {
  const { app } = await blogWithApp();
  const plain = { scope: "create", code_challenge: null, code_challenge_method: null };
  expect((await app.ask(plain)).html).toContain("does not protect its sign-in with PKCE");
  expect((await app.ask()).html).not.toContain("PKCE");
  expect((await app.redeem({ ...(await app.approve(plain)), verifier: oauth.nopkce })).status).toBe(200);
  expect(await errorOf(await app.redeem(await app.approve(plain)))).toEqual([400, "invalid_grant"]);

  const { callback } = await app.approve({ ...plain, response_type: "id", scope: null });
  const body = new URLSearchParams({ ...CLIENT, code: callback.get("code"), redirect_uri: CALLBACK });
  const identity = await app.send(app.server.authorization_endpoint, { method: "POST", body });
  expect(await identity.json()).toEqual({ me: HOME });
});

test("the owner signs in first, can deny, and cannot be made to approve by another page", async () => {
  const { app, key } = await blogWithApp();
  const first = await app.ask({ scope: "create" }, {});
  expect(first.page.status).toBe(401);
  const [{ action, fields }] = formsIn(first.html);
  fields.set("key", key);
  const signedIn = await app.send(action, { method: "POST", body: fields });
  expect(signedIn.headers.get("location")).toMatch(/^\/blog\/-\/admin\/authorize\?.*scope=create/);

  const { answer, state, html } = await app.ask({}, { cookie: signedIn.headers.get("set-cookie").split(";")[0] });
  expect(html).toContain("Allow app.example?");
  const forged = await answer("allow", (form) => form.set("token", "guess"));
  expect([forged.status, forged.headers.get("location")]).toEqual([403, null]);
  const back = new URL((await answer("deny")).headers.get("location"));
  expect(() => oauth.validateAuthResponse(app.server, CLIENT, back, state)).toThrow(
    expect.objectContaining({ error: "access_denied" }),
  );
});

test("an invalid request is explained, and never redirects", async () => {
  const { app } = await blogWithApp();
  for (const [parameters, named] of [
    [{ code_challenge: null }, "PKCE"],
    [{ code_challenge_method: "plain" }, "PKCE"],
    [{ response_type: "token" }, "response_type"],
    [{ client_id: "app" }, "client_id"],
    [{ client_id: "https://bank.example@app.example/" }, "client_id"],
    [{ redirect_uri: null }, "redirect_uri"],
    [{ redirect_uri: "JavaScript:alert(1)" }, "redirect_uri"],
    [{ redirect_uri: "https://app.example/#a" }, "redirect_uri"],
    [{ state: "s".repeat(2001) }, "state"],
  ]) {
    const { page, html } = await app.ask(parameters);
    expect([page.status, html.includes('value="allow"')]).toEqual([400, false]);
    expect(html).toMatch(new RegExp(`role="alert">[^<]*${named}`));
  }
});

test("a redirect URL on another host is checked against the list that the client publishes", async () => {
  const client = await otherSite({
    "/page": '<link rel="redirect_uri" href="notes://done"><a rel="redirect_uri" href="https://other.example/">',
    "/silent": "<p>An app</p>",
    "/moved": answering(302, { Location: "/page" }),
  });
  const metadata = { client_id: `${client.url}/id.json`, redirect_uris: ["https://back.example/cb"] };
  client.pages["/id.json"] = answering(200, { "Content-Type": "application/json" }, JSON.stringify(metadata));
  async function outcome(app, path, redirect) {
    const { page, html } = await app.ask({ client_id: client.url + path, redirect_uri: redirect });
    return page.status === 400 ? "refused" : html.includes("could not confirm") ? "warned" : "trusted";
  }

  const { app: guarded } = await blogWithApp();
  expect(await outcome(guarded, "/page", `${client.url}/back`)).toBe("trusted");
  expect(await outcome(guarded, "/page", "notes://done")).toBe("warned");
  expect(client.requests).toEqual([]);

  const { app } = await blogWithApp({ allowPrivateFetch: true });
  expect(await outcome(app, "/id.json", "https://back.example/cb")).toBe("trusted");
  expect(await outcome(app, "/id.json", "https://back.example/cb2")).toBe("refused");
  expect(await outcome(app, "/page", "notes://done")).toBe("trusted");
  expect(await outcome(app, "/page", "https://other.example/")).toBe("refused");
  expect(await outcome(app, "/silent", "notes://done")).toBe("warned");
  expect(await outcome(app, "/moved", "notes://done")).toBe("warned");
  const { page } = await app.ask({ client_id: `${client.url}/page`, redirect_uri: "notes://done" });
  expect(page.headers.get("content-security-policy")).toMatch(/form-action [^;]* notes:/);
});

test("tokens are listed and revoked like keys, and end with the key that approved them", async () => {
  const { site, server } = await runningSite(BLOG);
  const app = await indieAuthApp(server.url, HOME, await site.key("phone", "write"));
  const tokens = [];
  for (const scope of ["create", "post", "media"]) tokens.push((await app.signIn(scope)).access_token);
  const unredeemed = await app.approve({ scope: "create" });
  const statuses = () =>
    Promise.all(tokens.map(async (token) => (await app.send(app.server.token_endpoint, bearer(token))).status));

  expect((await site.cli("key", "list")).stdout).toMatch(/APPROVED BY\n.*\napp\.example-2 +create,update .* phone\n/);
  await site.cli("key", "revoke", "app.example-2");
  expect(await statuses()).toEqual([200, 401, 200]);
  expect((await site.cli("key", "revoke", "phone")).stderr).toContain("approved: app.example, app.example-3.");
  expect(await statuses()).toEqual([401, 401, 401]);
  expect(await errorOf(await app.redeem(unredeemed))).toEqual([400, "invalid_grant"]);

  const folder = join(tempFolder(), "export");
  await site.cli("export", folder);
  expect(readFileSync(join(folder, "index.html"), "utf8")).not.toMatch(/micropub|indieauth/);
});
