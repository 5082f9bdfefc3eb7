import { fileURLToPath } from "node:url";
import { run, start } from "./processes.js";

const SCRIPT = fileURLToPath(new URL("../visit.lua", import.meta.url));

function rateIn(output: string): number {
  if (/Non-2xx|Socket errors/.test(output)) throw new Error(`wrk met errors:\n${output}`);
  return Number(/Requests\/sec: +([\d.]+)/.exec(output)?.[1]);
}

export async function requestsPerSecond(url: string): Promise<number> {
  return rateIn(await run("wrk", ["-t1", "-c32", "-d4s", "-H", "Accept-Encoding: gzip", url]));
}

/** Requests a second while each path in the file is fetched once. */
export async function crawlRate(origin: string, pathsFile: string): Promise<number> {
  return rateIn(await run("wrk", ["-t1", "-c8", "-d300s", "-s", SCRIPT, origin, "--", pathsFile, "once"]));
}

/** Readers go round the paths, flat out, for as long as the work takes. */
export async function readersDuring(
  origin: string,
  pathsFile: string,
  work: () => Promise<unknown>,
): Promise<{ p99: number; errors: number }> {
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
  return {
    p99: Number(value) * ({ us: 0.001, ms: 1, s: 1000 }[unit] ?? Number.NaN),
    errors: counts.reduce((sum, count) => sum + Number(count), 0),
  };
}
