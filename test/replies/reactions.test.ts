import { expect, test } from "vitest";
import { IN_MEMORY, openAppDb } from "../../src/db/open.js";
import { createReplyStore } from "../../src/db/replies.js";
import { createInbox } from "../../src/replies/inbox.js";
import { createModeration } from "../../src/replies/moderation.js";

function openInbox() {
  const db = openAppDb(IN_MEMORY);
  const inbox = createInbox(db);
  const send = (kind, sender, text = "", source = `${sender}#${kind}`) =>
    inbox.receive({
      entry: "e",
      kind,
      source,
      sender,
      author: "A",
      site: sender,
      url: null,
      text,
      html: text,
      createdAt: 0,
    });
  return { send, replies: createReplyStore(db), moderation: createModeration(db) };
}

test("likes and boosts need no approval, are bounded, and leave room for words", () => {
  const { send, replies, moderation } = openInbox();
  for (let at = 0; at < 600; at += 1)
    expect(send(at % 2 ? "like" : "repost", `https://big.example/${at}`)).toBe("taken");
  expect([replies.countPending(), replies.shownAt("e").length]).toEqual([0, 500]);
  expect(send("reply", "https://big.example/1", "Words")).toBe("taken");
  expect(send("comment", "network:1", "More words")).toBe("taken");
  expect(replies.countPending()).toBe(2);

  send("like", "https://small.example/1");
  moderation.blockText("big.example");
  expect(replies.shownAt("e")).toMatchObject([{ sender: "https://small.example/1" }]);
});

test("a full queue does not refuse likes", () => {
  const { send } = openInbox();
  for (let at = 0; at < 150; at += 1) send("reply", `https://big.example/${at}`, "Words");
  expect(send("reply", "https://big.example/late", "Words")).toBe("full");
  expect(send("like", "https://big.example/late")).toBe("taken");
});

test("a like that its author turns into words waits for approval", () => {
  const { send, replies } = openInbox();
  send("like", "https://a.example/", "", "https://a.example/page");
  send("reply", "https://a.example/", "Words", "https://a.example/page");
  expect([replies.countPending(), replies.shownAt("e")]).toEqual([1, []]);
});
