import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout } from "node:timers/promises";

const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) child.kill();
});

export function start(command: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], ...options });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk) => {
      output = (output + chunk).slice(-100_000);
    });
  }
  running.add(child);
  const ended = once(child, "close").then(([status]) => {
    running.delete(child);
    return { status: status as number | null, output };
  });
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return ended;
  };
  return { pid: child.pid ?? 0, ended, stop };
}

export async function run(command: string, args: string[], options: SpawnOptions = {}): Promise<string> {
  const { status, output } = await start(command, args, options).ended;
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${output}`);
  return output;
}

/** Milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? Number.NaN;
}

export const median = (values: number[]): number => percentile(values, 0.5);

export async function medianOf(times: number, measure: () => Promise<number>): Promise<number> {
  const values: number[] = [];
  while (values.length < times) values.push(await measure());
  return median(values);
}

/** proc_pid_stat(5): four times, in hundredths of a second, from the 12th field after the name. */
function ticksOf(pid: number): number {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /, "")
      .split(" ");
    return fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0);
  } catch {
    return 0;
  }
}

/** The processor time that a process and its children have used, in milliseconds. */
export const processorMs = (pid: number): number =>
  [pid, ...childrenOf(pid)].reduce((sum, one) => sum + 10 * ticksOf(one), 0);

/** Waits until a process and its children have used less than a fifth of a processor for two seconds. */
export async function untilIdle(pid: number): Promise<void> {
  for (let before = Number.NEGATIVE_INFINITY; processorMs(pid) - before > 400; await setTimeout(2000))
    before = processorMs(pid);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export async function untilServing(url: string): Promise<void> {
  for (const giveUp = Date.now() + 60_000; Date.now() < giveUp; await setTimeout(10)) {
    const response = await fetch(url).catch(() => null);
    await response?.arrayBuffer();
    if (response?.ok) return;
  }
  throw new Error(`${url} never answered`);
}

const childrenOf = (pid: number) =>
  readdirSync(`/proc/${pid}/task`).flatMap(
    (task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g)?.map(Number) ?? [],
  );

export async function untilIndexerEnds(pid: number): Promise<void> {
  do await untilIdle(pid);
  while (childrenOf(pid).length > 0);
}

/** A process and all that it has started, except a child that has been forked but not yet replaced by its program. */
function familyOf(pid: number): { own: number; files: number }[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    const mb = (name: string) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
    const commandOf = (id: number) => readFileSync(`/proc/${id}/cmdline`, "utf8");
    const children = childrenOf(pid).filter((child) => commandOf(child) !== commandOf(pid));
    return [{ own: mb("RssAnon") + mb("RssShmem"), files: mb("RssFile") }, ...children.flatMap(familyOf)];
  } catch {
    return [];
  }
}

/** Resident megabytes of a process and all that it has started. They share Node's code, so mapped files count once. */
export function residentMb(pid: number): number {
  const family = familyOf(pid);
  return family.reduce((sum, { own }) => sum + own, Math.max(0, ...family.map(({ files }) => files)));
}

/** The same as `ps` would add it up, with the shared code counted for each process. */
export const summedRssMb = (pid: number): number => familyOf(pid).reduce((sum, { own, files }) => sum + own + files, 0);

/** The most that `residentMb` reaches during some work, sampled every 100 ms. */
export async function peakMb(pid: number, work: () => Promise<unknown>): Promise<number> {
  let peak = 0;
  const sampling = setInterval(() => {
    peak = Math.max(peak, residentMb(pid));
  }, 100);
  await work().finally(() => clearInterval(sampling));
  return peak;
}
