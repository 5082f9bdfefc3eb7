import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect, onTestFinished } from "vitest";
import { orElse } from "../../src/support/errors.js";
import { PROGRAM } from "../../src/support/paths.js";

/** The same on every machine, whatever its owner has set for git, curl or Inkhook. */
export const ENVIRONMENT = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:GIT_|INKHOOK_)|_proxy$/i.test(name))),
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_TERMINAL_PROMPT: "0",
  GIT_AUTHOR_NAME: "Author",
  GIT_AUTHOR_EMAIL: "author@example.org",
  GIT_COMMITTER_NAME: "Author",
  GIT_COMMITTER_EMAIL: "author@example.org",
  TZ: "Pacific/Auckland",
};

/** Starts a process in a group of its own, all of which ends with the test. */
export function start(command, args, { env = {}, input, ...options } = {}) {
  const child = spawn(command, args, { env: { ...ENVIRONMENT, ...env }, detached: true, ...options });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
    });
  }
  child.stdin?.on("error", () => {}).end(input);
  let isOver = false;
  const ended = once(child, "close").then(([status]) => {
    isOver = true;
    return { status, ...seen, output: seen.stdout + seen.stderr };
  });
  const killAll = async () => {
    try {
      if (!isOver) process.kill(-child.pid, "SIGKILL");
    } catch {
      // It has just ended.
    }
    await ended.catch(() => {});
  };
  onTestFinished(killAll);
  return { child, seen, ended, killAll };
}

export const run = (command, args, options) => start(command, args, options).ended;

/** Runs a command that has to succeed, and returns what it printed. */
export async function must(command, args, options) {
  const result = await run(command, args, options);
  expect(result.status, `${command} ${args.join(" ")}\n${result.output}`).toBe(0);
  return result.stdout.trim();
}

export const inkhook = (args, options) => run(process.execPath, [PROGRAM, ...args], options);

export async function curl(args, options) {
  const { stdout } = await run("curl", ["-q", "-s", "-w", "%{http_code}", ...args], options);
  return { status: Number(stdout.slice(-3)), body: stdout.slice(0, -3) };
}

/** Waits for a server to print its address. */
export async function serving(started) {
  const url = await new Promise((resolve, reject) => {
    started.child.stdout.on("data", () => {
      const address = /(http:\/\/127\.0\.0\.1:\d+)\//.exec(started.seen.stdout)?.[1];
      if (address) resolve(address);
    });
    started.ended.then(({ output }) => reject(new Error(`The server ended:\n${output}`)));
  });
  const get = async (path, options) => {
    const response = await fetch(new URL(path, url), { redirect: "manual", ...options });
    return { status: response.status, headers: response.headers, text: await response.text() };
  };
  const stop = () => {
    started.child.kill("SIGTERM");
    return started.ended;
  };
  return { ...started, url, get, stop };
}

/** For programs that cannot be asked to take port 0. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export const statusOf = (url) =>
  fetch(url, { redirect: "manual" }).then(
    (response) => response.arrayBuffer().then(() => response.status),
    () => 0,
  );

/** The ids of a process's children whose command line contains some text. */
export function childrenOf(pid, text = "") {
  const read = (path) => orElse("", () => readFileSync(path, "utf8"));
  return readdirSync(`/proc/${pid}/task`)
    .flatMap((task) => read(`/proc/${pid}/task/${task}/children`).match(/\d+/g) ?? [])
    .filter((child) => read(`/proc/${child}/cmdline`).includes(text))
    .map(Number);
}
