import { expect, test } from "vitest";
import { createCountStore } from "../../src/db/counts.js";
import { dayOf } from "../../src/stats/days.js";
import { createRecorder } from "../../src/stats/recorder.js";
import { createTally } from "../../src/stats/tally.js";
import { adminSite } from "../helpers/admin.js";

const BROWSER = "Mozilla/5.0 (Android 14; Mobile; rv:128.0) Gecko/128.0 Firefox/128.0";

test("a page has its own referrers, and each day's figure is written out", async () => {
  const { open, db, entry } = await adminSite("[stats]\nenabled = true");
  const tally = createTally(() => "client");
  for (const [name, host] of [
    [entry, "news.example"],
    [entry, "news.example"],
    [entry, "own.example"],
    ["/tags/a b/", "search.example"],
  ])
    tally.count(
      { method: "GET", headers: { "user-agent": BROWSER, referer: `https://${host}/x` } },
      { as: "view", name },
    );
  const now = Date.now();
  createRecorder(createCountStore(db))([tally.take()], "own.example", now);

  const whole = await open("/-/admin?days=7");
  expect(whole.text).toContain(`${dayOf(now)} 4 ${dayOf(now, 1)} 0`);
  expect(whole.text).toContain("news.example 2 search.example 1");
  const ofEntry = await (await whole.follow("A")).follow("90 days");
  expect(ofEntry.text).toMatch(/^Statistics of A .*Views: 3 .*this page Views news\.example 2 All pages$/);
  expect((await whole.follow("/tags/a")).text).toMatch(/this page Views search\.example 1 All pages$/);
  expect((await open("/-/admin/statistics?page=//elsewhere.example")).html).not.toContain('href="//elsewhere');
});
