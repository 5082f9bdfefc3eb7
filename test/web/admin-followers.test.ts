import { expect, test } from "vitest";
import { createAnnouncementStore } from "../../src/db/announcements.js";
import { createDeliveryStore } from "../../src/db/deliveries.js";
import { HOUR } from "../../src/support/durations.js";
import { adminSite, basic } from "../helpers/admin.js";
import { post } from "../helpers/files.js";

const FOLLOWERS = "/-/admin/followers";
const SETTINGS = 'url = "https://example.org"\n[feed]\nhub = "http://127.0.0.1/hub"';

/** No outbox runs in this process, so each state lasts until the test changes it. */
async function siteWith(states, options = { outbox: { mail: {} } }) {
  const site = await adminSite(SETTINGS, { "posts/2020-02-02-мир.md": post("title: Мир") }, options);
  const store = createAnnouncementStore(site.db);
  const entry = site.idOf("posts/2020-02-02-мир.md");
  const add = (state, more = {}) =>
    store.add({ entry, state, kind: "new", channels: ["websub"], url: "/мир/", dueAt: Date.now() + HOUR, ...more });
  for (const state of states) add(state);
  return { ...site, store, add, deliveries: createDeliveryStore(site.db) };
}

test("sending and cancelling say what they did, at their row, however often they are tapped", async () => {
  const { open, send, store, add, http, adminKey } = await siteWith(["waiting", "waiting", "held", "held"]);
  add("waiting", { entry: "gone", kind: "delete", url: "/пока/" });
  const page = await open(FOLLOWERS);
  expect(page.text).toMatch(/Outbox Мир New entry\. Waiting until .* to go to the hub.*\/пока\/ Deletion/);
  const tap = (action, id) => send(page.form(action, id));

  const sent = await tap("send", 2);
  expect(sent.address).toBe(`${FOLLOWERS}#notice`);
  expect(sent.text).toMatch(
    /Waiting until.*Sending the announcement of “Мир” now to the hub\. Мир New entry\. Being sent/,
  );
  expect((await tap("send", 2)).notice).toBe("Already sending the announcement of “Мир”.");
  store.setState(2, "released");
  expect((await tap("send", 2)).notice).toBe("Already sent the announcement of “Мир”.");
  expect((await tap("cancel", 2)).notice).toContain("too late to cancel");
  expect((await tap("cancel", 1)).notice).toBe("Cancelled the announcement of “Мир”.");
  expect((await tap("cancel", 1)).notice).toBe("Already cancelled the announcement of “Мир”.");
  expect((await tap("send", 1)).notice).toContain("too late to send");
  expect(page.html).toMatch(/value="3"><input type="hidden" name="id" value="4"><button[^>]*>Cancel all 2 held/);
  expect((await send(page.forms.at(-1), { id: [3, 4] })).notice).toBe("Cancelled 2 announcements.");
  expect(store.open()).toMatchObject([{ id: 5 }]);

  const { token } = page.forms[0].fields;
  for (const [action, id, status] of [
    ["send", 2, 400],
    ["cancel", 2, 400],
    ["send", 99, 400],
    ["send", 5, 303],
    ["cancel", 5, 303],
  ])
    await http.post("/-/admin").set(basic(adminKey)).type("form").send({ token, do: action, id }).expect(status);
});

test("a post without words is named by its link or its picture", async () => {
  const files = {
    "posts/2020-03-03-link.md": post("link: https://other.example/read/", ""),
    "posts/2020-03-03-cat.md": post("tags: [a]", "![A cat & a dog](https://other.example/1.jpg)"),
    "posts/2020-03-03-bare.md": post("tags: [a]", "![](https://other.example/2.jpg)"),
  };
  const { db, idOf, open } = await adminSite(SETTINGS, files, { outbox: { mail: {} } });
  const held = { state: "held", kind: "new", channels: ["websub"], url: "/a/", dueAt: 0 };
  for (const path of Object.keys(files)) createAnnouncementStore(db).add({ ...held, entry: idOf(path) });
  expect((await open(FOLLOWERS)).text).toMatch(/Link to other\.example\/read .*A cat & a dog .*Photo at \S+\/bare\//);
});

test("a failure names each of its recipients, and can be tried again", async () => {
  const { open, send, deliveries } = await siteWith(["released"]);
  for (const [name, error] of Object.entries({ ann: "552 Full", bob: "552 Full", cy: "550 Unknown" })) {
    const delivery = { announcement: 1, channel: "newsletter", host: "", recipient: `${name}@example.org` };
    deliveries.end(deliveries.add(delivery, Date.now()), "failed", error);
  }
  const page = await open(FOLLOWERS);
  expect(page.text).toMatch(/did not reach everyone: 3 failed.*550 Unknown.*cy@.*552 Full.*2 recipients ann@\S+ bob@/);
  expect((await send(page.form("send", 1))).notice).toContain("to 3 remaining recipients");
});

test("a replica does not claim to send", async () => {
  const { open, send } = await siteWith(["held"], {});
  const after = await send((await open(FOLLOWERS)).form("send", 1));
  expect(after.notice).toContain("is a replica and sends nothing");
  expect(after.text).not.toContain("Being sent");
});
