import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export interface Listener {
  /** Only root can tell, for other users' programs. */
  program?: string;
  unit?: string;
}

const LISTENING = "0A";

/** Processes come and go, and most are closed to an ordinary user. */
function orElse<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch {
    return otherwise;
  }
}

export const readProc = (path: string): string => orElse(() => readFileSync(`/proc/${path}`, "utf8"), "");

/** What listens on a TCP port. It is read from /proc, as a bare system has no `ss`. */
export function listenersOn(port: number): Listener[] {
  const sockets = (readProc("net/tcp") + readProc("net/tcp6"))
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, local = "", , state]) => state === LISTENING && Number(`0x${local.split(":")[1]}`) === port)
    .map((fields) => `socket:[${fields[9]}]`);
  if (sockets.length === 0) return [];
  const holdsOne = (pid: string) =>
    orElse(() => readdirSync(`/proc/${pid}/fd`), []).some((fd) =>
      sockets.includes(orElse(() => readlinkSync(`/proc/${pid}/fd/${fd}`), "")),
    );
  const found = readdirSync("/proc")
    .filter((name) => Number(name) > 0 && holdsOne(name))
    .map((pid) => ({
      program: readProc(`${pid}/comm`).trim(),
      unit: /\/system\.slice\/([^/\n]+)\.service$/m.exec(readProc(`${pid}/cgroup`))?.[1],
    }));
  return found.length > 0 ? found : [{}];
}
