import type { Site } from "./inkhook.js";
import { crawlRate, requestsPerSecond } from "./load.js";
import { get, pathsOf, typicalPost } from "./pages.js";
import { median } from "./processes.js";
import { against, type Figures, rate } from "./table.js";

const REPLIES = "[replies]\ncomments = true\nwebmention = true\n";
const SETTINGS = { off: "", replies: REPLIES, both: `${REPLIES}[stats]\nenabled = true\n` };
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

/** What replies and counts cost, switched on and off in turns. */
export async function measureFeatures(site: Site): Promise<Figures> {
  const [page, { file }] = [await typicalPost(site), await pathsOf(site)];
  await site.publish({ "inkhook.toml": REPLIES });
  await addComments(site, page);
  const rates = Object.values(SETTINGS).map((text) => ({ text, cached: [] as number[], crawl: [] as number[] }));
  // The differences are small beside the machine's swings, so the turns are short and many, and go both ways.
  for (let round = 0; round < 30; round += 1)
    for (const { text, cached, crawl } of round % 2 ? rates.toReversed() : rates) {
      await site.publish({ "inkhook.toml": text });
      if (round < 5) crawl.push(await crawlRate(site.url, file));
      cached.push(await requestsPerSecond(site.url + page, 1));
    }
  if (!(await site.cli("stats", "--json")).includes(page)) throw new Error("No view was counted");
  const compare = (kind: "cached" | "crawl", ours: number, other: number) =>
    against(rate, median(rates[ours]?.[kind] ?? []), median(rates[other]?.[kind] ?? []));
  return {
    "A cached page with 10 comments, against replies off": compare("cached", 1, 0),
    "The same with counts on, against counts off": compare("cached", 2, 1),
    "A crawl with both on, against both off": compare("crawl", 2, 0),
  };
}
