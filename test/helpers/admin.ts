import { onTestFinished } from "vitest";
import { openAppDb } from "../../src/db/open.js";
import { createReplyStore } from "../../src/db/replies.js";
import { serveFiles } from "./in-process.js";
import { formsIn, TWO_POSTS } from "./replies.js";

export const basic = (key) => ({ Authorization: `Basic ${Buffer.from(`me:${key}`).toString("base64")}` });

const WINDOW = { "Sec-Fetch-Dest": "document", "Sec-Fetch-Site": "same-origin", "User-Agent": "Mozilla/5.0" };

const decoded = (html) =>
  html.replace(/&(amp|lt|gt|quot|#39);/g, (_, name) => ({ amp: "&", lt: "<", gt: ">", quot: '"' })[name] ?? "'");
const textOf = (html = "") => decoded(html.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ")).trim();

/** What a browser without JavaScript does: it keeps cookies, follows redirects and sends forms. */
export function browserAt(origin, always = WINDOW) {
  const cookies = new Map();

  async function open(address, { headers, ...options } = {}) {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const sent = { ...always, cookie, ...headers };
    const response = await fetch(new URL(address, origin), { redirect: "manual", headers: sent, ...options });
    for (const [, name, value] of response.headers.getSetCookie().map((line) => /^(\w+)=([^;]*)/.exec(line)))
      value ? cookies.set(name, value) : cookies.delete(name);
    const html = await response.text();
    if (response.status === 303) return open(response.headers.get("location"));
    const forms = formsIn(html);
    const links = [...html.matchAll(/<a [^>]*?href="([^"]*)"[^>]*>(.*?)<\/a>/gs)];
    return {
      address,
      html,
      forms,
      status: response.status,
      headers: response.headers,
      text: textOf(/<main>(.*)<\/main>/s.exec(html)?.[1]),
      notice: textOf(/<div id="notice"[^>]*>(.*?)<\/div>/s.exec(html)?.[1]),
      form: (action, id) => forms.find(({ fields }) => fields.do === action && (!id || fields.id === String(id))),
      follow: (text, nth = 0) => open(decoded(links.filter((link) => textOf(link[2]).startsWith(text))[nth][1])),
    };
  }

  /** A field that is given a list is sent once for each of its values. */
  function send({ action, fields }, more = {}, headers = {}) {
    const pairs = Object.entries({ ...fields, ...more }).flatMap(([name, all]) =>
      [all].flat().map((one) => [name, one]),
    );
    return open(action, { method: "POST", headers, body: new URLSearchParams(pairs) });
  }
  return { open, send, cookies, signIn: async (key) => send((await open("/-/admin/sign-in")).forms[0], { key }) };
}

/** A site in this process, with a browser that is signed in to it. */
export async function adminSite(settings, files = {}, options = {}) {
  const served = await serveFiles({ "inkhook.toml": settings, ...TWO_POSTS, ...files }, options);
  const db = openAppDb(served.site.appDb);
  onTestFinished(() => db.close());
  const adminKey = await served.key("phone", ["admin"]);
  const browser = browserAt(served.url);
  await browser.signIn(adminKey);
  const idOf = (path) => served.publisher.records.liveFileAt(path).id;
  const entry = idOf("posts/2020-01-02-a.md");
  const replies = createReplyStore(db);
  const addReply = (text, more = {}) =>
    replies.add({
      ...{ entry, source: text, state: "pending", kind: "comment", url: null, site: null, createdAt: Date.now() },
      ...{ author: "Ada", text, html: `<p>${text}</p>`, sender: `network:${text}`, ...more },
    });
  return { ...served, ...browser, db, adminKey, idOf, entry, replies, addReply };
}
