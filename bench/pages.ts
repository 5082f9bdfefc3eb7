import { join } from "node:path";
import type { Site } from "./inkhook.js";
import { writeInto } from "./peers.js";

const MAX_PATHS = 8000;
const PAGE_BYTES = 15_000;

let clients = 0;

/** As a new client each time, so that rate limits can stay on. */
export async function get(url: string, init: RequestInit = {}): Promise<string> {
  clients += 1;
  const headers = { "accept-encoding": "gzip", "x-forwarded-for": `198.19.${clients % 251}.${clients % 241}` };
  const response = await fetch(url, { headers, ...init });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

async function pathsIn(sitemap: string): Promise<string[]> {
  const xml = await get(sitemap);
  const urls = [...xml.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url = ""]) => url);
  return xml.includes("<sitemapindex")
    ? (await Promise.all(urls.map(pathsIn))).flat()
    : urls.map((url) => new URL(url).pathname);
}

/** The sitemap's paths, or an even sample of them, and a file that lists them for wrk. */
export async function pathsOf(site: Site): Promise<{ paths: string[]; file: string }> {
  const all = await pathsIn(`${site.url}/sitemap.xml`);
  const paths = all.filter((_, at) => at % Math.ceil(all.length / MAX_PATHS) === 0);
  writeInto(site.folder, { paths: `${paths.join("\n")}\n` });
  return { paths, file: join(site.folder, "paths") };
}

/** The path of a post of about 15 KB. */
export async function typicalPost(site: Site): Promise<string> {
  let best = { path: "", distance: Number.POSITIVE_INFINITY };
  for (const path of (await pathsOf(site)).paths.slice(-200)) {
    const distance = Math.abs(Buffer.byteLength(await get(site.url + path)) - PAGE_BYTES);
    if (distance < best.distance) best = { path, distance };
  }
  return best.path;
}
