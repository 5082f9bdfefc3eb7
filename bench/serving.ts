import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { Site } from "./inkhook.js";
import { crawlRate, readersDuring, requestsPerSecond } from "./load.js";
import { startBareNode, startNginx, writeInto } from "./peers.js";
import { peakMb, percentile, timed } from "./processes.js";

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
const PAGE_BYTES = 15_000;

let clients = 0;

async function get(url: string): Promise<string> {
  clients += 1;
  const response = await fetch(url, {
    headers: { "accept-encoding": "gzip", "x-forwarded-for": `198.19.${clients % 251}.${clients % 241}` },
  });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

/** The server has just started, so its cache is cold, and its code not yet compiled. */
export async function measureServing(site: Site, folder: string) {
  const paths = [...(await get(`${site.url}/sitemap.xml`)).matchAll(/<loc>(.*?)<\/loc>/g)].map(
    ([, url = ""]) => new URL(url).pathname,
  );
  const pathsFile = join(folder, "paths");
  writeInto(folder, { paths: `${paths.join("\n")}\n` });
  const firstCrawl = await crawlRate(site.url, pathsFile);
  // Any publish empties the cache.
  await site.git("commit", "--allow-empty", "-qm", "Nothing");
  await site.push("Published");
  await setTimeout(2000);
  const crawl = await crawlRate(site.url, pathsFile);

  let page = { path: "", bytes: 0 };
  for (const path of paths) {
    const html = Buffer.from(await get(site.url + path));
    const file = join("www", decodeURIComponent(path), "index.html");
    writeInto(folder, { [file]: html, [`${file}.gz`]: gzipSync(html) });
    if (Math.abs(html.length - PAGE_BYTES) < Math.abs(page.bytes - PAGE_BYTES)) page = { path, bytes: html.length };
  }

  const [nginx, bare] = [await startNginx(folder), await startBareNode(site.url + page.path)];
  const nginxCrawl = await crawlRate(nginx.onTheFly, pathsFile);
  // In turns, so that a slow moment of the machine falls on all alike.
  const origins = [site.url, bare.url, nginx.onTheFly, nginx.precompressed];
  const rates = origins.map((): number[] => []);
  for (let round = 0; round < 5; round += 1) {
    for (const [at, origin] of origins.entries()) rates[at]?.push(await requestsPerSecond(origin + page.path));
  }
  const [cached = 0, bareNode = 0, nginxGzip = 0, nginxStatic = 0] = rates.map((values) => percentile(values, 0.5));
  await Promise.all([nginx.stop(), bare.stop()]);

  const searches: number[] = [];
  for (let round = 0; round < 20; round += 1) {
    for (const query of QUERIES)
      searches.push(await timed(() => get(`${site.url}/search?${new URLSearchParams({ q: query })}`)));
  }

  let readers = { p99: Number.NaN, errors: 0 };
  const reindexPeak = await peakMb(site.pid(), async () => {
    readers = await readersDuring(site.url, pathsFile, () => site.cli("reindex", "--full"));
  });
  return {
    firstCrawl,
    crawl,
    nginxCrawl,
    cached,
    bareNode,
    nginxGzip,
    nginxStatic,
    search: percentile(searches, 0.95),
    readers,
    reindexPeak,
  };
}
