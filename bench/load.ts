import { fileURLToPath } from "node:url";
import { median, run, start } from "./processes.js";
import { time } from "./table.js";

const BROWSER = "User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0";

const SCRIPT = fileURLToPath(new URL("../visit.lua", import.meta.url));

function rateIn(output: string): number {
  if (/Non-2xx|Socket errors/.test(output)) throw new Error(`wrk met errors:\n${output}`);
  return Number(/Requests\/sec: +([\d.]+)/.exec(output)?.[1]);
}

export async function requestsPerSecond(url: string): Promise<number> {
  return rateIn(await run("wrk", ["-t1", "-c32", "-d3s", "-H", "Accept-Encoding: gzip", "-H", BROWSER, url]));
}

/** In turns, so that a slow moment of the machine falls on all alike. */
export async function ratesInTurns(urls: string[]): Promise<number[]> {
  const rates = urls.map((): number[] => []);
  for (let round = 0; round < 5; round += 1)
    for (const [at, url] of urls.entries()) rates[at]?.push(await requestsPerSecond(url));
  return rates.map(median);
}

/** Requests a second while each path in the file is fetched once. */
export async function crawlRate(origin: string, pathsFile: string): Promise<number> {
  return rateIn(await run("wrk", ["-t1", "-c8", "-d300s", "-s", SCRIPT, origin, "--", pathsFile, "once"]));
}

/** Readers go round the paths, flat out, for as long as the work takes. Gives their p99. */
export async function readersDuring(origin: string, pathsFile: string, work: () => Promise<unknown>): Promise<string> {
  const wrk = start("wrk", [
    "-t1",
    "-c4",
    "-d900s",
    "--timeout",
    "30s",
    "--latency",
    "-s",
    SCRIPT,
    origin,
    "--",
    pathsFile,
  ]);
  await work();
  const { output } = await wrk.stop("SIGINT");
  const [, value, unit = ""] = /99% +([\d.]+)(\w+)/.exec(output) ?? [];
  const counts = [...output.matchAll(/(?:Non-2xx.*:|Socket errors:)(.*)/g)].flatMap(
    ([, line = ""]) => line.match(/\d+/g) ?? [],
  );
  const errors = counts.reduce((sum, count) => sum + Number(count), 0);
  return `${time(Number(value) * ({ us: 0.001, ms: 1, s: 1000 }[unit] ?? Number.NaN))}, ${errors} errors`;
}
