import { expect, test } from "vitest";
import { createFollowerStore } from "../../src/db/followers.js";
import { adminSite } from "../helpers/admin.js";
import { REPLIES_ON } from "../helpers/replies.js";

const REPLIES = "/-/admin/replies";

async function siteWith(count, more, options) {
  const site = await adminSite(REPLIES_ON, {}, options);
  for (let at = 1; at <= count; at += 1) site.addReply(`Text ${at}.`, more);
  const tapTwice = async (form, fields) => [await site.send(form, fields), await site.send(form, fields)];
  return { ...site, tapTwice };
}

const noticesOf = (pages) => pages.map(({ notice }) => notice);

test("each action says what it did, at its row, and a second tap says that it is done", async () => {
  const { open, tapTwice, replies } = await siteWith(5, { author: "<b>Ada" }, { url: "https://example.org/blog" });
  const list = await open(`/blog${REPLIES}`);
  const approved = await tapTwice(list.form("approve", 3));
  expect(noticesOf(approved)).toEqual([
    "Approved the comment by <b>Ada.",
    "You have already approved the comment by <b>Ada.",
  ]);
  expect(approved[0]).toMatchObject({
    address: `/blog${REPLIES}?show=pending#notice`,
    text: expect.stringMatching(/Text 4\..*Approved the comment.*Text 2\./),
  });
  expect((await open(approved[0].address)).notice).toBe("");

  expect(noticesOf(await tapTwice(list.form("answer", 5), { text: "Thanks" }))).toEqual([
    "Approved and answered the comment by <b>Ada.",
    "Your answer to the comment by <b>Ada is already published.",
  ]);
  const question = await list.follow("Delete…", 4);
  expect(question.text).toMatch(/^Delete the comment by <b>Ada\? This cannot be undone.*Text 1\./);
  expect(replies.totals()).toEqual({ pending: 3, approved: 3, reactions: 0 });
  expect(await tapTwice(question.form("delete"))).toMatchObject([
    { status: 200, notice: "Deleted the comment by <b>Ada." },
    { status: 200, notice: expect.stringContaining("already deleted") },
  ]);
  expect((await open(question.address)).notice).toContain("already deleted");
  expect(replies.totals().pending).toBe(2);
});

test("a block first counts what it removes, and the list says who was blocked", async () => {
  const { open, send, tapTwice, addReply, replies, db } = await siteWith(1);
  for (let at = 0; at < 29; at += 1) addReply(`Buy pills ${at}`, { author: "Spammer", sender: "network:spam" });
  const question = await (await open(REPLIES)).follow("Block…");
  expect(question.text).toContain("It also removes 29 waiting replies");
  expect(replies.countPending()).toBe(30);
  expect(noticesOf(await tapTwice(question.form("block")))).toEqual([
    expect.stringMatching(/^Blocked the network of Spammer, .* Removed 29 waiting replies\.$/),
    expect.stringMatching(/^You have already blocked the network of Spammer/),
  ]);

  const actor = "https://bad.example/users/x";
  createFollowerStore(db).save({ actor, inbox: actor, follow: "1", since: 0 });
  addReply("", { kind: "like", state: "approved", sender: actor });
  const ofHost = await open(`${REPLIES}/block?show=blocks&text=https://Bad.example/`);
  expect(ofHost.text).toMatch(/^Block “bad\.example”\?.*removes 1 like or share and 1 follower/);
  const list = await send(ofHost.form("block-text"));
  expect(list.text).toMatch(/Blocked \(2\).*bad\.example.*Spammer, who wrote “Buy pills 28” on \d{4}-/);
  expect(noticesOf(await tapTwice(list.form("unblock", 2)))).toEqual([
    "Unblocked “bad.example”.",
    "That block is already removed.",
  ]);
  expect((await open(`${REPLIES}/block?text=x`)).status).toBe(400);
  expect(replies.all()).toMatchObject([{ text: "Text 1." }]);
});

test("several replies are approved or deleted at once, but not one that arrived after the question", async () => {
  const { open, send, addReply, replies } = await siteWith(8);
  const selection = (await open(REPLIES)).forms.at(-1);
  const act = (action, selected) => send(selection, { do: action, selected });
  expect((await act("approve", [1, 2])).notice).toBe("Approved 2 replies.");
  expect((await act("approve", [2, 3, 4])).notice).toBe("Approved 2 replies. 1 other was no longer waiting.");
  expect((await act("ask-delete", [])).notice).toBe("No reply was selected.");
  const ofTwo = await act("ask-delete", [5, 6]);
  expect(ofTwo.html).toMatch(/Delete 2 replies\?.*name="id" value="5".*name="id" value="6"/s);
  const list = await send(ofTwo.form("delete"), { id: [5, 6] });
  expect((await list.follow("Select these 2")).html.match(/ checked>/g)).toHaveLength(2);

  const ofAll = await list.follow("Delete all 2");
  addReply("Late");
  expect((await send(ofAll.form("delete"))).notice).toBe("Deleted 2 replies.");
  expect(replies.inState("pending")).toMatchObject([{ text: "Late" }]);
  expect(replies.totals().approved).toBe(4);
});

test("approving the only reply of the last page leads to the page before", async () => {
  const { open, send } = await siteWith(31);
  const last = await (await open(REPLIES)).follow("Older");
  expect(last.text).toMatch(/Text 1\..*Newer 31–31 of 31$/);
  expect((await send(last.form("approve", 1))).text).toMatch(/^Approved .*Waiting \(30\).*Text 31\..*Text 2\./);
  expect((await open(`${REPLIES}?skip=1e99&show=x`)).status).toBe(200);
});
