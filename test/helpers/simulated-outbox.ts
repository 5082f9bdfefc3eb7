import { onTestFinished, vi } from "vitest";
import { IN_MEMORY, openAppDb, openContentDb } from "../../src/db/open.js";
import { createSubscriberStore } from "../../src/db/subscribers.js";
import { createOutbox } from "../../src/followers/outbox/outbox.js";
import { createOutboxOwner } from "../../src/followers/outbox/owner.js";
import { createFolderReader } from "../../src/git/folder-snapshot.js";
import { openEditions } from "../../src/pages/edition.js";
import { createPublisher } from "../../src/publish/publisher.js";
import { post, tempFolder, writeFiles } from "./files.js";

// The outbox loads these on first use, which must not take simulated time.
import "../../src/followers/newsletter/sender.js";
import "../../src/followers/webmention/sender.js";

const SETTINGS = 'url = "https://blog.example"\n[newsletter]\nfrom = "blog@blog.example"\n[replies]\nwebmention = true';
const NETWORK_MS = 40;

/** An SMTP failure, as the mailer reports it. */
export const smtpReply = (step, text) => ({ step, text, code: Number.parseInt(text, 10) });

/**
 * The real outbox and databases on a fake clock, with one post about to go out. Only the network is simulated:
 * `relay(address)` returns an SMTP failure or null, and `web(url, method)` returns a status or throws.
 */
export async function simulatedOutbox({ addresses, links = [], relay, web = () => 202 }) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], now: Date.UTC(2030, 0, 1) });
  const folder = tempFolder();
  const index = openContentDb(IN_MEMORY);
  const db = openAppDb(IN_MEMORY);
  onTestFinished(() => {
    vi.useRealTimers();
    index.close();
    db.close();
  });
  const publisher = createPublisher(index);
  const editions = openEditions(index, {});
  const owner = createOutboxOwner(db);
  const text = post("title: News\ndate: 2030-01-01", links.map((link) => `[A page](${link})`).join("\n"));
  let isRolledBack = false;
  let running = { isAlive: false, outbox: null };

  async function publish(files) {
    const snapshot = await createFolderReader(writeFiles(folder, files)).snapshot();
    publisher.publish(await publisher.plan({ snapshot, history: async () => null }), {
      cause: "folder",
      branchTip: null,
    });
  }

  /** Also stands for a kill: the earlier outbox never learns the outcome of what it had in flight. */
  function restart() {
    running.isAlive = false;
    const process = { isAlive: true, outbox: null };
    const overNetwork = (act) =>
      new Promise((resolve, reject) => {
        if (!process.isAlive) return;
        const result = Promise.resolve().then(act);
        result.catch(() => {});
        setTimeout(() => process.isAlive && result.then(resolve, reject), NETWORK_MS);
      });
    const fetch = (url, { method = "GET" } = {}) =>
      overNetwork(() => ({
        url: new URL(url),
        status: web(String(url), method),
        headers: { link: `<${url}?mention>; rel=webmention` },
        body: Buffer.alloc(0),
      }));
    process.outbox = createOutbox({
      db,
      client: { fetch },
      mailer: { send: ({ to }) => overNetwork(() => relay(to)), close() {} },
      withLive: (work) => editions.reading(() => work(editions.live())),
      isRolledBack: () => isRolledBack,
      delay: 60_000,
      mailsPerSecond: 50,
      siteMark: "mark",
      log: { info() {}, warn() {} },
    });
    running = process;
  }

  async function step(ms) {
    await running.outbox.tick();
    await vi.dynamicImportSettled();
    await vi.advanceTimersByTimeAsync(ms);
  }
  const news = () => owner.list(editions.live()).find(({ kind, state }) => kind === "new" && state !== "cancelled");

  for (const address of addresses) createSubscriberStore(db).add(address, "subscribed", 0);
  await publish({ "inkhook.toml": SETTINGS });
  restart();
  await step(1000);
  await publish({ "posts/news.md": text });
  await step(1000);

  return {
    db,
    owner,
    news,
    step,
    restart,
    isRolledBack: () => isRolledBack,
    async setRolledBack(value) {
      isRolledBack = value;
      await publish({ "posts/news.md": value ? null : text });
    },
    /** Runs until nothing waits, or for at most `limit`. The steps grow from a second to `longest`. Returns the time. */
    async finish(limit, longest = 1000) {
      const began = Date.now();
      const elapsed = () => Date.now() - began;
      do await step(Math.min(longest, Math.max(1000, elapsed() / 20)));
      while (/waiting|sending/.test(news().state) && elapsed() < limit);
      return elapsed();
    },
  };
}
