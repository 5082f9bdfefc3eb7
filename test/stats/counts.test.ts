import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createCountStore } from "../../src/db/counts.js";
import { IN_MEMORY, openAppDb } from "../../src/db/open.js";
import { createRecorder } from "../../src/stats/recorder.js";
import { createTally } from "../../src/stats/tally.js";
import { post } from "../helpers/files.js";
import { A, B, siteWithReplies } from "../helpers/replies.js";

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";
const GOOGLE = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";
const SHOW = {
  "podcasts/s/index.md": post("title: S"),
  "podcasts/s/2020-01-04-e.md": post("title: E\naudio: e.mp3\nduration: 60"),
  "podcasts/s/e.mp3": "x".repeat(5000),
};

test("views, referrers, searches, downloads and subscribers are counted across workers, and no reader is stored", async () => {
  const files = { ...SHOW, "inkhook.toml": "[stats]\nenabled = true" };
  const { site, server, blog, cli, page } = await siteWithReplies(files, "--workers", "2", "--trust-proxy");
  const visit = (path, agent = FIREFOX, headers = {}, method = "GET") =>
    server.get(path, {
      method,
      headers: { "User-Agent": agent, Connection: "close", "X-Forwarded-For": "192.0.2.7", ...headers },
    });
  const stats = async () => JSON.parse(await cli("stats", "--json"));

  for (const referer of ["https://www.news.example/item?id=1", "https://news.example/", server.url, "nonsense"])
    await visit(A, FIREFOX, { Referer: referer });
  await visit("/", "Lynx/2.9.0 libwww-FM/2.14");
  for (const [path, agent] of [[B, GOOGLE], [B, "curl/8.0"], ["/nothing/"], ["/style.css"], ["/search?q=A"]])
    await visit(path, agent);
  await visit(B, FIREFOX, {}, "HEAD");
  for (const query of ["Zebra", "zebra", "me@example.org"]) await visit(`/search?q=${query}`);
  const feedly = (count) =>
    `Feedly/1.0 (+http://www.feedly.com/fetcher.html; ${count} subscribers; like FeedFetcher-Google)`;
  for (const agent of [feedly(40), feedly(41), "Feedbin feed-id:9 - 5 subscribers", "Newsboat/2", "Newsboat/2", GOOGLE])
    await visit("/feed.xml", agent);
  await visit("/atom.xml", "Newsboat/2", { "X-Forwarded-For": "192.0.2.8" });
  const audio = /<audio[^>]* src="([^"]+)|<source src="([^"]+)/
    .exec(await page("/podcasts/s/e/"))
    .slice(1)
    .find(Boolean);
  for (const range of ["bytes=0-99", "bytes=100-"]) await visit(audio, "AntennaPod/3", { Range: range });
  await visit(audio, "AppleCoreMedia/1", { Range: "bytes=0-1" });

  expect(await stats()).toMatchObject({
    views: 5,
    subscribers: 48,
    pages: [
      { url: A, views: 4 },
      { url: "/", views: 1 },
    ],
    referrers: [{ host: "news.example", views: 2 }],
    searches: [{ query: "zebra", count: 2 }],
    episodes: [{ title: "E", downloads: 1 }],
  });
  const admin = await server.get("/-/admin", { headers: { Authorization: await site.key("a", "admin") } });
  expect(admin.text).toMatch(/Views: 5.*<svg.*<rect.*news\.example.*Feed subscribers: 48/s);

  await blog.publish({ "posts/2020-01-02-a.md": post("title: A\npermalink: /new/") });
  await visit("/new/");
  await server.stop();
  expect((await stats()).pages[0]).toMatchObject({ url: "/new/", views: 5 });
  expect(readFileSync(join(site.root, "app.db"), "latin1")).not.toMatch(/192\.0\.2|Firefox|Newsboat/);
});

test("the tables stay bounded whatever is sent, and old days are added up by month", () => {
  const db = openAppDb(IN_MEMORY);
  const store = createCountStore(db);
  const [record, tally] = [createRecorder(store), createTally(() => "")];
  const rows = (kind) => db.prepare("SELECT count(*) FROM counts WHERE kind = ?").pluck().get(kind);
  const request = (headers) => ({ method: "GET", headers: { "user-agent": FIREFOX, ...headers } });
  for (let round = 0; round < 3; round += 1) {
    for (let at = 0; at < 3000; at += 1) {
      tally.count(request({ referer: `https://r${round}-${at}.example/` }), { as: "view", name: "/" });
      tally.count(request(), { as: "search", name: `${round} ${at}` });
      tally.count(request({ "user-agent": `F${round}x${at} 2 subscribers` }), { as: "feed", name: "/feed.xml" });
    }
    record([tally.take()], "", Date.UTC(2020, 0, 5));
  }
  expect(["referrer", "search", "aggregator"].map(rows)).toEqual([200, 200, 200]);

  for (let day = 6; day < 606; day += 1) {
    tally.count(request(), { as: "view", name: "/" });
    record([tally.take()], "", Date.UTC(2020, 0, day));
  }
  expect(["referrer", "search", "aggregator"].map(rows)).toEqual([0, 0, 0]);
  expect(rows("view")).toBeLessThan(150);
  expect(store.byName("view", "2020-01-01")).toEqual([{ name: "/", count: 9600 }]);
  db.close();
});
