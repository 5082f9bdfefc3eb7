import { expect, test, vi } from "vitest";
import { createSubscriberStore } from "../../src/db/subscribers.js";
import { queueMail } from "../../src/followers/newsletter/subscriptions.js";
import { MAX_UNCONFIRMED } from "../../src/followers/outbox/retries.js";
import { DAY, HOUR, MINUTE } from "../../src/support/durations.js";
import { seededRandom } from "../helpers/files.js";
import { simulatedOutbox, smtpReply } from "../helpers/simulated-outbox.js";

const SEEDS = Array.from({ length: Number(process.env.DELIVERY_SEEDS ?? 8) }, (_, at) => at + 1);
const THROTTLED = smtpReply("data", "454 Throttling failure: Maximum sending rate exceeded");
const GREYLISTED = smtpReply("data", "451 4.7.1 Greylisted, try again later");
const REFUSED = { step: "session", text: "connect ECONNREFUSED" };
const dropped = (step) => ({ step, text: "Connection closed unexpectedly" });
const readers = (count) => Array.from({ length: count }, (_, at) => `reader${at}@example.org`);
const bump = (counts, key) => counts.set(key, (counts.get(key) ?? 0) + 1);

/** `answer` returns a failure, or nothing to accept the mail. */
async function mailing(count, answer) {
  const copies = new Map();
  const tries = [];
  function relay(address) {
    const failure = answer(address, copies) ?? null;
    tries.push({ address, failure });
    if (!failure) bump(copies, address);
    return failure;
  }
  return { ...(await simulatedOutbox({ addresses: readers(count), relay })), copies, tries };
}

test.each(SEEDS)("everyone who can be reached gets the post, through any mix of faults (seed %i)", async (seed) => {
  const random = seededRandom(seed * 7919);
  const chance = (most) => (random() < 0.3 ? 0 : random() * most);
  const rates = { throttle: chance(0.3), defer: chance(0.3), drop: chance(0.15), kill: chance(0.2) };
  const greylistFor = chance(15 * MINUTE);
  const dailyQuota = random() < 0.4 ? 40 : Number.POSITIVE_INFINITY;
  const overQuota = random() < 0.5 ? "554 5.2.0 SubmissionQuotaExceededException" : "554 Not today";
  const addresses = readers(100);
  const unknown = new Set(addresses.filter((_, at) => at % 25 === 3 && random() < 0.5));
  const stuck = new Set(addresses.filter((_, at) => at % 20 === 0 && random() < 0.3));
  const links = Array.from({ length: 12 }, (_, at) => `https://host${at % 2}.example/${at}`);
  const deadEndpoint = `${links[0]}?mention`;

  const copies = new Map();
  const firstSeen = new Map();
  const takenByDay = new Map();
  const tries = new Map();
  /** The copies that the outbox could not know of. */
  const excused = new Map();
  let inFlight = { at: 0, address: "" };
  let downUntil = 0;
  const sentInRollback = [];

  function relay(address) {
    const now = Date.now();
    const day = Math.floor(now / DAY);
    if (outbox.isRolledBack()) sentInRollback.push(address);
    if (now < downUntil) return REFUSED;
    bump(tries, address);
    if (unknown.has(address)) return smtpReply("recipient", "550 5.1.1 No such user");
    if (stuck.has(address)) return smtpReply("data", "451 4.3.0 Temporary local problem");
    if (!firstSeen.has(address)) firstSeen.set(address, now);
    if (now < firstSeen.get(address) + greylistFor) return GREYLISTED;
    if (takenByDay.get(day) >= dailyQuota) return smtpReply("data", overQuota);
    if (random() < rates.throttle) return THROTTLED;
    if (random() < rates.defer) return smtpReply("recipient", "450 4.3.2 Try again");
    if (random() < rates.drop) return dropped("recipient");
    bump(copies, address);
    bump(takenByDay, day);
    inFlight = { at: now, address };
    if (random() >= rates.drop) return null;
    bump(excused, address);
    return dropped("data");
  }
  function web(url, method) {
    if (Date.now() < downUntil || url === deadEndpoint) throw new Error("connect ECONNREFUSED");
    if (random() < rates.throttle) return 429;
    if (random() < rates.defer) return 503;
    if (method === "POST") bump(copies, url.replace("?mention", ""));
    return 200;
  }
  const outbox = await simulatedOutbox({ addresses, links, relay, web });

  for (let round = 0; round < 150; round += 1) {
    await outbox.step(random() < 0.7 ? random() * 1500 : random() * 5 * MINUTE);
    if (random() < 0.02) downUntil = Date.now() + random() * 2 * HOUR;
    if (random() < (outbox.isRolledBack() ? 0.3 : 0.04)) await outbox.setRolledBack(!outbox.isRolledBack());
    if (random() >= rates.kill) continue;
    if (Date.now() - inFlight.at <= 40) bump(excused, inFlight.address);
    outbox.restart();
  }
  await outbox.setRolledBack(false);
  await outbox.finish(6 * DAY, 20 * MINUTE);

  const reachable = addresses.filter((one) => !unknown.has(one) && !stuck.has(one));
  expect([...reachable, ...links.slice(1)].filter((one) => !copies.has(one))).toEqual([]);
  expect(reachable.filter((one) => copies.get(one) > 1 + (excused.get(one) ?? 0))).toEqual([]);
  expect(sentInRollback).toEqual([]);
  expect(Math.max(...tries.values())).toBeLessThan(100);
  expect(createSubscriberStore(outbox.db).count()).toBe(addresses.length - unknown.size);
  expect(outbox.news()).toMatchObject({ state: stuck.size > 0 ? "sending" : "incomplete", waiting: stuck.size });
  expect(outbox.owner.shortfalls()).toHaveLength(1);
});

test("one throttling reply in 15 costs minutes, and no mail", async () => {
  let count = 0;
  const { finish, copies, news } = await mailing(1000, () => (++count % 15 === 0 ? THROTTLED : null));
  expect(await finish(DAY)).toBeLessThan(6 * MINUTE);
  expect([copies.size, new Set(copies.values()), news().state]).toEqual([1000, new Set([1]), "sent"]);
});

test("a relay that takes one mail a second slows the mailing down to about that", async () => {
  let last = 0;
  const { finish, tries, news } = await mailing(300, () => {
    if (Date.now() - last < 1000) return THROTTLED;
    last = Date.now();
    return null;
  });
  expect(await finish(DAY)).toBeLessThan(12 * MINUTE);
  expect(news().sent).toBe(300);
  expect(tries.length).toBeLessThan(350);
});

test("greylisting delays a large mailing once", async () => {
  const firstSeen = new Map();
  const { finish, news } = await mailing(500, (address) => {
    if (!firstSeen.has(address)) firstSeen.set(address, Date.now());
    return Date.now() - firstSeen.get(address) < 5 * MINUTE ? GREYLISTED : null;
  });
  expect(await finish(DAY, 5000)).toBeLessThan(25 * MINUTE);
  expect(news()).toMatchObject({ state: "sent", sent: 500 });
});

test("an outage pauses the host and uses up nobody's attempts", async () => {
  const end = Date.UTC(2030, 0, 6);
  const { db, finish, owner, tries, news } = await mailing(50, () => (Date.now() < end ? REFUSED : null));
  await finish(4 * DAY, 10 * MINUTE);
  expect(db.prepare("SELECT max(attempts) FROM deliveries").pluck().get()).toBe(0);
  expect(tries.length).toBeLessThan(4 * 24 * 6 + 10);
  expect(owner.shortfalls()).toMatchObject([{ waiting: 50 }]);
  await finish(2 * DAY, 10 * MINUTE);
  expect(news()).toMatchObject({ state: "sent", sent: 50 });
  expect(Date.now() - end).toBeLessThan(HOUR);
});

test.each([
  ["is down", REFUSED],
  ["refuses every mail", smtpReply("data", "554 5.7.1 Message rejected")],
])("a relay that %s is given up after a month, and the owner can send again", async (_, failure) => {
  let isBroken = true;
  const { finish, owner, news, tries } = await mailing(40, () => (isBroken ? failure : null));
  expect(await finish(400 * DAY, 2 * HOUR)).toBeGreaterThan(30 * DAY);
  expect(news()).toMatchObject({ state: "incomplete", failed: 40 });
  expect(tries.length).toBeLessThan(31 * 24 * 6 + 40 * 110);
  isBroken = false;
  owner.send([news().id]);
  await finish(HOUR);
  expect(news()).toMatchObject({ state: "sent", sent: 40 });
});

test("a daily quota far below the list's size loses nobody", async () => {
  const taken = new Map();
  const { finish, news } = await mailing(400, () => {
    const day = Math.floor(Date.now() / DAY);
    return bump(taken, day).get(day) > 10 ? smtpReply("data", "550 5.4.5 Daily user sending limit exceeded") : null;
  });
  await finish(60 * DAY, 2 * HOUR);
  expect(news()).toMatchObject({ state: "sent", sent: 400 });
});

test("a relay that takes a mail and drops the connection gives its reader a bounded number of copies", async () => {
  const { finish, copies, news, owner } = await mailing(3, (address, taken) =>
    address.startsWith("reader0") ? bump(taken, address) && dropped("data") : null,
  );
  await finish(DAY, MINUTE);
  expect([...copies.values()]).toEqual([MAX_UNCONFIRMED, 1, 1]);
  expect([news().state, owner.failures()[0].error]).toEqual([
    "incomplete",
    expect.stringContaining("may have arrived"),
  ]);
});

test("a mail that someone is waiting for goes out during a pause, and its success ends the pause", async () => {
  let isDown = true;
  const { db, finish, step, owner, news } = await mailing(5, () => (isDown ? REFUSED : null));
  await finish(HOUR, 10_000);
  expect(owner.pauses()).toMatchObject([{ host: "the SMTP server", error: REFUSED.text }]);
  isDown = false;
  const entry = db.prepare("SELECT entry FROM announcements").pluck().get();
  queueMail(db, "owner@example.org", { is: "test", entry });
  await step(2000);
  expect([news().state, owner.pauses()]).toEqual(["sent", []]);
});

test("what was scheduled under a clock that ran ahead goes out once the clock is right", async () => {
  let isGrey = true;
  const { finish, news } = await mailing(5, () => (isGrey ? GREYLISTED : null));
  const right = Date.now();
  vi.setSystemTime(right + 365 * DAY);
  await finish(MINUTE);
  vi.setSystemTime(right + 2 * MINUTE);
  isGrey = false;
  await finish(MINUTE);
  expect(news()).toMatchObject({ state: "sent", sent: 5 });
});
