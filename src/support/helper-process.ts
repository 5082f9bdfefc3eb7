import { fork } from "node:child_process";
import { readFileSync, writeFile } from "node:fs";
import type { EntryPoint } from "./entry-points.js";
import { orElse } from "./errors.js";
import { packaged } from "./paths.js";
import { connect, type Methods } from "./rpc.js";

const WATCH_MS = 10;

/** Starts an entry point as a process, for work that can crash or that never gives its memory back. */
export function startHelperProcess<Remote extends Methods>(name: EntryPoint, execArgv: string[] = []) {
  const child = fork(packaged("dist", name, "main.js"), {
    execArgv,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // If the machine runs out of memory anyway, Linux then kills this process and spares the server.
  writeFile(`/proc/${child.pid}/oom_score_adj`, "1000", () => {});
  child.unref();
  child.channel?.unref();

  /** The memory that the kernel cannot reclaim, or 0 where there is no /proc. */
  const memory = () =>
    orElse(
      0,
      () => 1024 * Number(/^RssAnon:\s*(\d+)/m.exec(readFileSync(`/proc/${child.pid}/status`, "latin1"))?.[1] ?? 0),
    );

  /** Rejects with `excess` if the process grows beyond `maxBytes` before the call ends. The caller then stops it. */
  const withinMemory = <Result>(call: Promise<Result>, maxBytes: number, excess: Error) =>
    new Promise<Result>((resolve, reject) => {
      const watch = setInterval(() => memory() > maxBytes && reject(excess), WATCH_MS);
      call.then(resolve, reject).finally(() => clearInterval(watch));
    });

  return { ...connect<Remote>(child), memory, withinMemory, stop: () => child.kill("SIGKILL") };
}
