import { expect, test } from "vitest";
import { IN_MEMORY, openAppDb } from "../../src/db/open.js";
import { createSubscriberStore } from "../../src/db/subscribers.js";
import { readSubscribers } from "../../src/import/subscribers/read.js";
import { storeSubscribers } from "../../src/import/subscribers/store.js";

const read = (text, ignored) => readSubscribers(Buffer.from(text), "a.csv", ignored);

const GHOST =
  'id,email,name,note,subscribed_to_emails,created_at,deleted_at\n1,in@example.org,"A, B","x\ny",true,2020-01-02T00:00:00.000Z,\n2,out@example.org,,,false,,\n';

test.each([
  ["Ghost", GHOST],
  [
    "Substack",
    "email,active_subscription,expiry,plan,email_disabled\nin@example.org,false,,other,false\nout@example.org,true,,other,true",
  ],
  ["Buttondown", "id,email,subscriber_type,source\n1,in@example.org,regular,api\n2,out@example.org,unsubscribed,api"],
  ["Mailchimp", '"Email Address","First Name",UNSUB_TIME\nin@example.org,A,\nout@example.org,B,"2020-01-02 03:04:05"'],
  [
    "German Excel",
    "\ufeffsep=;\r\nMembers;;\r\n\r\nName;E-Mail;subscribed_to_emails\r\nA, B;in@example.org ;WAHR\r\n;;\r\nC;out@example.org;FALSCH\r\n",
  ],
  ["Unicode text", Buffer.from(`\ufeff${GHOST.replaceAll(",", "\t")}`, "utf16le")],
])("the file of %s is read", (_, content) => {
  expect(readSubscribers(Buffer.from(content), "a.csv")).toMatchObject({
    found: [
      { address: "in@example.org", hasLeft: false },
      { address: "out@example.org", hasLeft: true },
    ],
    unread: [],
  });
});

test("a row that is unclear or broken is named", () => {
  expect(read("email,email_disabled\na@example.org,ИСТИНА").found).toMatchObject([{ hasLeft: true }]);
  expect(() => read("email,email_disabled\na@example.org,DOĞRU")).toThrow(
    'row 2 of a.csv has "DOĞRU" under email_disabled',
  );
  expect(() => read('email,name\na@example.org,A\nb@example.org,"B\n')).toThrow("row 3 of a.csv opens a quote");
  expect(read("a@example.org\rb at example\rc@example.org").unread).toEqual([2]);
});

test("Mailchimp's file of leavers adds nobody, and another file is refused", () => {
  const { found } = readSubscribers(Buffer.from("Email Address\na@example.org"), "x/unsubscribed_members_export_1.csv");
  expect(found).toMatchObject([{ hasLeft: true }]);
  expect(() => readSubscribers(Buffer.from("name,town\nA,B"), "a.csv")).toThrow('column named "email"');
});

test.each([
  ["status", "enabled", "blocklisted"],
  ["Status", "Active", "Bounced"],
  ["state", "active", "cancelled"],
  ["Opted out", "", "x1"],
  ["Unsubscribed", "no", "yes"],
  ["deleted_at", "NULL", "2021-03-04"],
  ["Email marketing consent", "subscribed", "not subscribed"],
  ["Customer status", "subscribed", "unsubscribed"],
  ["Campaign opt-out", "FALSE", "TRUE"],
  ["Membership", "", "unsubscribed"],
  ["Subscribed", "2020-01-02", "Opted out in 2022"],
  ["Mailing list", "subscribed", "left"],
  ["Left", "", "2022-02-02"],
  ["Type", "Monthly Subscriber", "unsubscribed"],
  ["Liste", "angemeldet", "abgemeldet"],
])("under %s, %j is subscribed and %j has left", (heading, subscribed, left) => {
  const { found } = read(`email,${heading}\na@example.org,${subscribed}\nb@example.org,${left}`);
  expect(found.map(({ hasLeft }) => hasLeft)).toEqual([false, true]);
});

test.each([
  ["status", "dormant"],
  ["Wants mail", "no"],
  ["Subscribed", "no (asked 3/4)"],
  ["unsubscribed", "maybe"],
])("a value under %s that is not understood stops the import, until the column is ignored", (heading, value) => {
  const text = `email,${heading}\na@example.org,${value}`;
  expect(() => read(text)).toThrow(`--ignore-column "${heading}"`);
  expect(read(text, [heading]).found).toMatchObject([{ hasLeft: false }]);
});

test("columns about something else are not taken for a status", () => {
  const { found } = read("email,Name,State,Notes,VIP,CC\na@example.org,Spam,Texas,unsubscribed once,no,NO");
  expect(found).toMatchObject([{ hasLeft: false }]);
});

test.each([
  ["13/02/2020", "01/02/2020 09:30"],
  ["2/13/20", "2/1/20"],
  ["13.02.2020", "01.02.2020"],
  ["43874", "43862.25"],
  ["2020-02-13", "1 Feb 2020"],
])("a spreadsheet's dates %s and %s are read", (...cells) => {
  const { found } = read(`email,created_at\n${cells.map((cell, at) => `a${at}@example.org,${cell}`).join("\n")}`);
  expect(found.map(({ since }) => new Date(since).toISOString().slice(0, 10))).toEqual(["2020-02-13", "2020-02-01"]);
});

test("a two-digit year is never in the future, and a future date is reported", () => {
  const { found, unreadDates } = read("email,Timestamp\na@example.org,3/14/98\nb@example.org,2998-01-01");
  expect([new Date(found[0].since).getUTCFullYear(), unreadDates.map(({ row }) => row)]).toEqual([1998, [3]]);
});

test("an ambiguous date is reported", () => {
  expect(read("email,created_at\na@example.org,01/02/2020").unreadDates).toEqual([
    { row: 2, heading: "created_at", cell: "01/02/2020" },
  ]);
});

test("a large list is stored in several transactions, and a second import corrects its dates", async () => {
  const db = openAppDb(IN_MEMORY);
  const store = createSubscriberStore(db);
  const list = Array.from({ length: 20_000 }, (_, at) => ({ address: `a${at}@example.org`, hasLeft: false }));
  const storing = storeSubscribers(db, list);
  expect([db.inTransaction, store.count() < list.length]).toEqual([false, true]);
  expect(await storing).toEqual({ added: list.length, left: 0, known: 0 });
  await storeSubscribers(db, [{ ...list[0], since: 1000 }]);
  expect(store.find(list[0].address).since).toBe(1000);
});
