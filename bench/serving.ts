import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { Site } from "./inkhook.js";
import { crawlRate, ratesInTurns, readersDuring } from "./load.js";
import { get, pathsOf, typicalPost } from "./pages.js";
import { startBareNode, startNginx, writeInto } from "./peers.js";
import { medianOf, peakMb, percentile, timed, untilIdle } from "./processes.js";
import { against, type Figures, megabytes, rate, time } from "./table.js";

const QUERIES = [
  "the",
  "rust",
  "release",
  "the and of",
  '"of the"',
  '"in the"',
  "rust release",
  "compiler",
  "borrow checker",
  "async fn",
  "topic3",
  "nosuchword",
];

const ENTRY_LIST = `<ul>{% for entry in site.entries({ tag: "topic3", limit: 50 }) %}
<li><a href="{{ entry.url }}">{{ entry.label }}</a> {{ entry.date | date }}</li>{% endfor %}</ul>`;

/** One crawl of a small blog takes under a second, and varies by a third. */
const CRAWLS = 3;

const newSettings = (round: number) => ({ "inkhook.toml": `title = "Crawl ${round}"\n[bots]\nblock = ["ai"]\n` });
const newPost = (round: number) => ({
  [`content/posts/latest-${round}.md`]: `+++\ntitle = "Post ${round}"\ndate = 2025-01-1${round}\ntags = ["topic3", "topic5"]\n+++\nText.\n`,
});

/** Each request follows a publish, so the page is never in the cache. */
async function timeEntryList(site: Site): Promise<number> {
  await site.publish({ "views/routes/latest.html.njk": ENTRY_LIST });
  await untilIdle(site.pid());
  return medianOf(7, async () => {
    await site.publish({});
    await setTimeout(2000);
    return timed(() => get(`${site.url}/latest.html`));
  });
}

export async function measureServing(site: Site): Promise<Figures> {
  const page = await typicalPost(site);
  const { paths, file: pathsFile } = await pathsOf(site);
  const folder = join(site.folder, "nginx");
  for (const path of paths) {
    const html = await get(site.url + path);
    const file = join("www", decodeURIComponent(path), "index.html");
    writeInto(folder, { [file]: html, [`${file}.gz`]: gzipSync(html) });
  }
  async function crawlAfter(files: Record<string, string>): Promise<number> {
    await site.publish(files);
    await untilIdle(site.pid());
    return crawlRate(site.url, pathsFile);
  }
  // No page outlives a change of the settings, but most outlive a new post.
  let round = 0;
  const uncached = await medianOf(CRAWLS, () => crawlAfter(newSettings(round++)));
  const afterPost = await medianOf(CRAWLS, () => crawlAfter(newPost(round++)));

  const nginx = await startNginx(folder);
  const bare = await startBareNode(site.url + page);
  const nginxCrawl = await medianOf(CRAWLS, () => crawlRate(nginx.onTheFly, pathsFile));
  const [cached = 0, bareNode = 0, nginxStatic = 0] = await ratesInTurns(
    [site.url, bare.url, nginx.precompressed].map((origin) => origin + page),
  );
  await Promise.all([nginx.stop(), bare.stop()]);

  const searches: number[] = [];
  for (let round = 0; round < 20; round += 1) {
    for (const query of QUERIES)
      searches.push(await timed(() => get(`${site.url}/search?${new URLSearchParams({ q: query })}`)));
  }

  return {
    "Cached page, against bare `node:http`": against(rate, cached, bareNode),
    "Cached page, against nginx with `gzip_static`": against(rate, cached, nginxStatic),
    "Crawl after a new post, against nginx gzipping": against(rate, afterPost, nginxCrawl),
    "Crawl that renders every page, against the same": against(rate, uncached, nginxCrawl),
    "A page of 50 `site.entries`, first after a publish": time(await timeEntryList(site)),
    "Search, p95": time(percentile(searches, 0.95)),
  };
}

export async function measureReindex(site: Site): Promise<Figures> {
  const { file } = await pathsOf(site);
  await crawlRate(site.url, file);
  let readers = "";
  const peak = await peakMb(site.pid(), async () => {
    readers = await readersDuring(site.url, file, () => site.cli("reindex", "--full"));
  });
  return { "Readers during a full reindex, p99": readers, "Memory at the peak of that": megabytes(peak) };
}
