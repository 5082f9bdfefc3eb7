import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { codeOf } from "../../support/errors.js";
import { PROGRAM } from "./program.js";

export interface Request {
  source: string;
  title: string | null;
  language: string;
  typographer: boolean;
  /** The limits: processor time, and the length of the HTML. */
  seconds: number;
  maxLength: number;
}

export type Answer =
  | { html: string; warnings: [line: number, message: string][] }
  | { limit: "time" | "memory" | "length" }
  | { failure: string };

/** One process converts all the files of a push, and a failed search for docutils is remembered as long. */
const IDLE_MS = 2000;
/** The program counts processor time, so only a stalled machine reaches this timeout. That is a system failure. */
const TIMEOUT_MS = 180_000;

/** A version manager may put a Python without docutils before the system's. */
const interpreters = () =>
  process.env.INKHOOK_PYTHON ? [process.env.INKHOOK_PYTHON] : ["python3", "/usr/bin/python3"];

/** Undefined if this Python does not exist, or has no docutils. */
async function startWith(python: string) {
  // Python imports from its working directory, which must not be a blog.
  const child = spawn(python, ["-B", "-c", PROGRAM], { cwd: "/", stdio: ["pipe", "pipe", "ignore"] });
  let failure: unknown;
  child.on("error", (error) => {
    failure = error;
  });
  // A process that has ended shows as a missing answer.
  child.stdin?.on("error", () => {});
  if (child.pid === undefined) {
    await new Promise((resolve) => child.once("error", resolve));
    if (codeOf(failure) === "ENOENT" || codeOf(failure) === "EACCES") return undefined;
    throw failure;
  }
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // Only the timer of a request keeps Node running. The process ends when its input closes.
  for (const handle of [child, child.stdin as Socket, child.stdout as Socket]) handle.unref();

  async function nextLine(): Promise<string | undefined> {
    const timer = setTimeout(() => child.kill("SIGKILL"), TIMEOUT_MS);
    return (await lines.next().finally(() => clearTimeout(timer))).value;
  }

  const greeting = await nextLine();
  if (!greeting?.startsWith("{")) return void child.kill();
  return {
    version: (JSON.parse(greeting) as { version: string }).version,
    stop: () => child.stdin.end(),
    async convert(request: Request): Promise<Answer> {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const line = await nextLine();
      if (line === undefined) throw new Error(`docutils ended without an answer; check that ${python} works`);
      return JSON.parse(line) as Answer;
    },
  };
}

type Docutils = Awaited<ReturnType<typeof startWith>>;

async function start(): Promise<Docutils> {
  for (const python of interpreters()) {
    const started = await startWith(python);
    if (started) return started;
  }
  return undefined;
}

let running: { docutils: Docutils; key: string } | undefined;
let idle: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

function stop(): void {
  running?.docutils?.stop();
  running = undefined;
}

/** Gives `work` the running program, one caller at a time, or undefined if docutils is not installed. */
export function withDocutils<T>(work: (docutils: Docutils) => T | Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    clearTimeout(idle);
    const key = interpreters().join();
    if (running?.key !== key) stop();
    running ??= { docutils: await start(), key };
    return work(running.docutils);
  });
  queue = result.then(() => {
    idle = setTimeout(stop, IDLE_MS).unref();
  }, stop);
  return result;
}
