import { cpSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { openSite, type Site } from "./inkhook.js";
import { crawlRate, requestsPerSecond } from "./load.js";
import { get, pathsOf, typicalPost } from "./pages.js";
import { medianOf } from "./processes.js";
import type { Figures } from "./table.js";

const REPLIES = "[replies]\ncomments = true\nwebmention = true\n";
const COUNTS = "[stats]\nenabled = true\n";
const COMMENTS = 10;

async function addComments(site: Site, page: string): Promise<void> {
  const [, form = ""] = /<form [^>]*\/-\/comment"(.*?)<\/form>/s.exec(await get(site.url + page)) ?? [];
  const hidden = [...form.matchAll(/type="hidden" name="(.*?)" value="(.*?)"/g)].map(([, name, value]) => [
    name,
    value,
  ]);
  for (let at = 1; at <= COMMENTS; at += 1) {
    const body = new URLSearchParams({
      ...Object.fromEntries(hidden),
      name: "Reader",
      text: `Comment ${at}. `.repeat(20),
    });
    await get(`${site.url}/-/comment`, { method: "POST", body });
    await site.cli("replies", "approve", String(at));
  }
}

/** What replies and counts cost. That is small beside the machine's swings, so two servers are loaded at the same time. */
export async function measureFeatures(site: Site): Promise<Figures> {
  const folder = join(site.folder, "twin");
  cpSync(site.blog, join(folder, "blog"), { recursive: true, filter: (path) => !path.endsWith(".git") });
  const twin = await openSite(folder);
  const both = [site, twin];
  await Promise.all(both.map((one) => one.publish({ "inkhook.toml": REPLIES })));
  const page = await typicalPost(twin);
  const { file } = await pathsOf(twin);
  await Promise.all(both.map((one) => addComments(one, page)));

  /** The servers change places, so that neither's own past counts. */
  async function compare(ours: string, other: string, rateOf: (one: Site) => Promise<number>): Promise<string> {
    let product = 1;
    for (const pair of [both, both.toReversed()]) {
      await Promise.all(pair.map((one, at) => one.publish({ "inkhook.toml": at === 0 ? ours : other })));
      await setTimeout(1500);
      product *= await medianOf(5, async () => {
        const [first = 0, second = 0] = await Promise.all(pair.map(rateOf));
        return first / second;
      });
    }
    return `${Math.sqrt(product).toFixed(2)}x`;
  }
  const cached = (one: Site) => requestsPerSecond(one.url + page);
  const crawl = (one: Site) => one.publish({}).then(() => crawlRate(one.url, file));
  const figures = {
    "A cached page with 10 comments, against replies off": await compare(REPLIES, "", cached),
    "The same with counts on, against counts off": await compare(REPLIES + COUNTS, REPLIES, cached),
    "A crawl with both on, against both off": await compare(REPLIES + COUNTS, "", crawl),
  };
  if (!(await twin.cli("stats", "--json")).includes(page)) throw new Error("No view was counted");
  await twin.stop();
  return figures;
}
