import { expect, test } from "vitest";
import { createKeyStore } from "../../src/db/keys.js";
import { DAY } from "../../src/support/durations.js";
import { adminSite, basic, browserAt } from "../helpers/admin.js";
import { REPLIES_ON } from "../helpers/replies.js";
import { runningSite } from "../helpers/site.js";

const REPLIES = "/-/admin/replies";
const isSignedIn = async (browser) => (await browser.open(REPLIES)).status === 200;

test("the form takes a key, sets a cookie, and leads to the page that was asked for", async () => {
  const { url, adminKey, http, db } = await adminSite(REPLIES_ON, {}, { url: "https://example.org/blog" });
  const browser = browserAt(url);
  const asked = await browser.open(`/blog${REPLIES}?show=approved`);
  expect([asked.status, asked.headers.get("www-authenticate")]).toEqual([401, 'Bearer realm="inkhook"']);
  const wrong = await browser.send(asked.forms[0], { key: "ink_wrong" });
  expect(wrong).toMatchObject({ status: 401, text: expect.stringContaining("This key is not valid") });
  expect(await browser.send(wrong.forms[0], { key: ` ${adminKey}\n` })).toMatchObject({
    status: 200,
    address: `/blog${REPLIES}?show=approved`,
  });

  const post = (next) =>
    http.post("/-/admin/sign-in").set("Host", "example.org").type("form").send({ key: adminKey, next });
  const { headers } = await post("//elsewhere.example/").expect(303).expect("Location", "/blog/-/admin/");
  expect(headers["set-cookie"][0]).toMatch(/; Path=\/blog\/-\/admin; Max-Age=7776000; HttpOnly; SameSite=Lax; Secure$/);
  expect(db.serialize().includes(browser.cookies.get("inkhook_sign_in"))).toBe(false);
  await post("").set("Origin", "https://elsewhere.example").expect(403);
});

test("signing out, revoking the key and 90 idle days each end a sign-in", async () => {
  const site = await adminSite(REPLIES_ON);
  const [second, copy] = [browserAt(site.url), browserAt(site.url)];
  await second.signIn(site.adminKey);
  copy.cookies.set("inkhook_sign_in", site.cookies.get("inkhook_sign_in"));
  const [signOut] = (await site.open(REPLIES)).forms;
  expect((await site.send(signOut, { token: "" })).status).toBe(403);
  await site.http.post(signOut.action).set("Sec-Fetch-Site", "cross-site").expect(403);
  for (const _tap of [1, 2]) expect((await site.send(signOut)).notice).toBe("You are signed out.");
  expect(await Promise.all([site, copy, second].map(isSignedIn))).toEqual([false, false, true]);

  const age = (days) => site.db.prepare("UPDATE passes SET expires_at = expires_at - ?").run(days * DAY);
  for (const days of [89, 89, 91]) {
    age(days);
    expect(await isSignedIn(second)).toBe(days < 90);
  }
  await second.signIn(site.adminKey);
  createKeyStore(site.db).revoke("phone", Date.now());
  expect(await isSignedIn(second)).toBe(false);
});

test("a form that was sent after its sign-in ended comes back, and is not acted on", async () => {
  const site = await adminSite(REPLIES_ON);
  site.cookies.clear();
  const asked = await site.send({ action: REPLIES, fields: { do: "block-text", text: "What <I> typed" } });
  expect(asked.status).toBe(401);
  const wrong = await site.send(asked.forms[0], { key: "wrong" });
  const blocks = await site.send(wrong.forms[0], { key: site.adminKey });
  expect(blocks.text).toContain("Nothing was changed");
  expect(blocks.forms.find(({ fields }) => "text" in fields).fields.text).toBe("What <I> typed");
  expect(site.db.prepare("SELECT * FROM blocks").all()).toEqual([]);

  async function answer(id) {
    site.cookies.clear();
    const { forms } = await site.send({ action: REPLIES, fields: { do: "answer", id, text: "My <answer>" } });
    return site.send(forms[0], { key: site.adminKey });
  }
  // The first reply is no longer on the first page.
  for (let at = 1; at <= 31; at += 1) site.addReply(`Text ${at}.`);
  for (const id of [31, 1]) {
    const page = await answer(id);
    expect([page.html.match(/<details open>/g).length, page.html.includes("readonly>")]).toEqual([1, false]);
    expect((await site.send(page.form("answer", id))).notice).toContain("Approved and answered");
  }
  expect((await answer(99)).html).toMatch(/readonly>\s*My &lt;answer/);
});

test("a key with the wrong scope leaves no browser stuck", async () => {
  const { url, key, adminKey, http } = await adminSite(REPLIES_ON);
  const pasteKey = await key("laptop", ["paste"]);
  expect(await browserAt(url).signIn(pasteKey)).toMatchObject({
    status: 403,
    text: expect.stringContaining("laptop lacks the admin scope"),
  });

  const remembering = browserAt(url, { "Sec-Fetch-Dest": "document", ...basic(pasteKey) });
  const refused = await remembering.open(REPLIES);
  expect(refused.status).toBe(403);
  expect((await remembering.send(refused.forms[0], { key: adminKey })).status).toBe(200);
  await http.get("/-/admin").set(basic(pasteKey)).expect(403);
  const overHttp = http.get("/-/admin").set({ ...basic(pasteKey), "User-Agent": "Mozilla/5.0" });
  await overHttp.expect(401).expect("WWW-Authenticate", /^Basic/);
});

test("Basic authentication works, and is the only way in for a browser over plain HTTP", async () => {
  const { url, adminKey, http } = await adminSite(REPLIES_ON);
  await http
    .get("/-/admin")
    .expect(401)
    .expect("WWW-Authenticate", /^Basic/);
  expect((await http.get("/-/admin").set(basic(adminKey)).expect(200)).text).not.toContain("Sign out");
  await http.get("/-/admin").set(basic(adminKey)).set("Sec-Fetch-Dest", "empty").expect(403);
  const plain = browserAt(url, { "User-Agent": "Mozilla/5.0" });
  expect((await plain.open(REPLIES)).headers.get("www-authenticate")).toMatch(/^Basic/);
  expect((await plain.signIn(adminKey)).text).toContain("This needs HTTPS");
  expect(plain.cookies.size).toBe(0);
});

test("a refusal is a page with the navigation", async () => {
  const { open, send } = await adminSite(REPLIES_ON);
  expect(await open("/-/admin/statistics")).toMatchObject({ status: 404, html: expect.stringContaining("Sign out") });
  const tooLong = await send({ action: REPLIES, fields: { text: "x".repeat(400_000) } });
  expect(tooLong).toMatchObject({ status: 413, text: expect.stringContaining("over the limit") });
});

test("the link of `key add --qr` signs one browser in, on either of two workers", async () => {
  const { site, server } = await runningSite({ "inkhook.toml": REPLIES_ON }, "--workers", "2");
  const { stdout, stderr } = await site.cli("key", "add", "phone", "--scope", "admin", "--qr");
  expect(stdout).toMatch(/^ink_\S+\n$/);
  expect(stderr).toMatch(/[▀▄█]{7}/);
  const [link] = /http:\S+/.exec(stderr);
  expect(link).not.toContain(stdout.trim());
  expect((await server.get(link)).headers.get("set-cookie")).toBeNull();

  const [phone, other] = [browserAt(server.url), browserAt(server.url)];
  expect((await phone.open(link)).notice).toBe("You are signed in as phone.");
  expect((await other.open(link)).text).toContain("This link was used already");
  expect((await phone.open(link)).status).toBe(200);
  const taken = site.cli("key", "add", "phone", "--qr").catch((error) => error);
  expect(await taken.then(({ stderr, message }) => stderr ?? message)).toContain("inkhook key link phone");
  const [again] = /http:\S+/.exec((await site.cli("key", "link", "phone")).stderr);
  expect((await other.open(again)).notice).toBe("You are signed in as phone.");
  const sixAtOnce = () => Promise.all(Array(6).fill(phone).map(isSignedIn));
  expect(await sixAtOnce()).not.toContain(false);
  await site.cli("key", "revoke", "phone");
  expect(await sixAtOnce()).not.toContain(true);
});
