import { mkdtempSync, readFileSync, rmdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { start } from "./processes.js";

/** With cgroup v1, the commands share a new group inside this process's own, so every outer limit still applies. */
function sharedGroup(parent, bytes) {
  const group = mkdtempSync(join("/sys/fs/cgroup/memory", parent, "inkhook-"));
  onTestFinished(async () => {
    await expect.poll(() => readFileSync(join(group, "cgroup.procs"), "utf8")).toBe("");
    rmdirSync(group);
  });
  writeFileSync(join(group, "memory.limit_in_bytes"), String(bytes));
  writeFileSync(join(group, "memory.swappiness"), "0");
  return ["sh", "-c", 'echo $$ > "$0/cgroup.procs" && exec "$@"', group];
}

/** With cgroup v2, systemd owns the groups, and gives each command one of its own. */
const ownScope = (bytes) => ["systemd-run", "--scope", "--quiet", "-p", `MemoryMax=${bytes}`, "-p", "MemorySwapMax=0"];

/** Returns a `start` whose processes, and their children, the kernel holds to this much memory. It needs root. */
export function memoryCap(bytes) {
  const parent = /^\d+:memory:(.*)$/m.exec(readFileSync("/proc/self/cgroup", "utf8"))?.[1];
  const [launcher, ...leading] = parent ? sharedGroup(parent, bytes) : ownScope(bytes);
  return (command, args, options) => start(launcher, [...leading, command, ...args], options);
}
