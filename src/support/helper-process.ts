import { fork } from "node:child_process";
import { accessSync, constants, existsSync, readFileSync, readlinkSync, writeFile } from "node:fs";
import type { EntryPoint } from "./entry-points.js";
import { orElse, succeeds } from "./errors.js";
import { packaged } from "./paths.js";
import { connect, type Methods } from "./rpc.js";

const WATCH_MS = 10;

const RUNNING_NODE = "/proc/self/exe";

/** Node may have been upgraded or removed since this process started, or be hidden from the user that it has become. */
function pathOfNode(): string {
  const isReplaced = orElse("", () => readlinkSync(RUNNING_NODE)).endsWith(" (deleted)");
  const isUsable = !isReplaced && succeeds(() => accessSync(process.execPath, constants.X_OK));
  return isUsable || !existsSync(RUNNING_NODE) ? process.execPath : RUNNING_NODE;
}

interface HelperOptions {
  args?: string[];
  execArgv?: string[];
  /** What the helper can call. */
  methods?: Methods;
  /** Keeps this process alive until the helper ends, and lets the helper report a crash on standard error. */
  isAwaited?: boolean;
}

/** Starts an entry point as a process, for work that can crash or that never gives its memory back. */
export function startHelperProcess<Remote extends Methods>(
  name: EntryPoint,
  { args = [], execArgv = [], methods, isAwaited }: HelperOptions = {},
) {
  // No helper uses the network, and loading certificates would double the time that Node takes to start.
  const { NODE_EXTRA_CA_CERTS, NODE_USE_SYSTEM_CA, ...env } = process.env;
  const child = fork(packaged("dist", name, "main.js"), args, {
    env,
    execPath: pathOfNode(),
    execArgv,
    serialization: "advanced",
    stdio: ["ignore", "ignore", isAwaited ? "inherit" : "ignore", "ipc"],
  });
  // If the machine runs out of memory anyway, Linux then kills this process and spares the server.
  writeFile(`/proc/${child.pid}/oom_score_adj`, "1000", () => {});
  if (!isAwaited) for (const handle of [child, child.channel]) handle?.unref();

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

  return { ...connect<Remote>(child, methods), memory, withinMemory, stop: () => child.kill("SIGKILL") };
}

export type HelperProcess<Remote extends Methods> = ReturnType<typeof startHelperProcess<Remote>>;
