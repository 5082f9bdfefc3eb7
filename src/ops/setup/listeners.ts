import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { orElse } from "../../support/errors.js";

export interface Listener {
  /** Only root can identify other users' programs. */
  program?: string;
  unit?: string;
}

const LISTENING = "0A";

/** Processes may exit at any time, and an ordinary user cannot read most of them. */
export const readProc = (path: string): string => orElse("", () => readFileSync(`/proc/${path}`, "utf8"));

/** Finds what listens on a TCP port. It reads /proc, because a minimal system has no `ss`. */
export function listenersOn(port: number): Listener[] {
  const sockets = (readProc("net/tcp") + readProc("net/tcp6"))
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local = "", , state]) => state === LISTENING && Number(`0x${local.split(":")[1]}`) === port)
    .map((fields) => `socket:[${fields[9]}]`);
  if (sockets.length === 0) return [];
  const holdsOne = (pid: string) =>
    orElse([], () => readdirSync(`/proc/${pid}/fd`)).some((fd) =>
      sockets.includes(orElse("", () => readlinkSync(`/proc/${pid}/fd/${fd}`))),
    );
  const found = readdirSync("/proc")
    .filter((name) => Number(name) > 0 && holdsOne(name))
    .map((pid) => ({
      program: readProc(`${pid}/comm`).trim(),
      unit: /\/system\.slice\/([^/\n]+)\.service$/m.exec(readProc(`${pid}/cgroup`))?.[1],
    }));
  return found.length > 0 ? found : [{}];
}
