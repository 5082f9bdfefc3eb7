import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";

/** Starts git with these arguments, and these variables besides our own. */
export type Launch = (args: string[], variables: Record<string, string>) => ChildProcessWithoutNullStreams;

export const launchGit: Launch = (args, variables) => spawn("git", args, { env: { ...process.env, ...variables } });

/** Reads variables and then arguments, one a line and each list up to an empty line, and becomes git. Nothing is evaluated. */
const BECOME_GIT = `
  while IFS= read -r line || exit; [ -n "$line" ]; do export "$line"; done
  while IFS= read -r line || exit; [ -n "$line" ]; do set -- "$@" "$line"; done
  exec git "$@"`;

/** As many as a push of a new post needs. */
const SPARES = 4;

const isOneLine = (word: string) => /^[^\n\0]+$/.test(word);

/**
 * Node forks to start a process, which takes the server longer than git then runs, so shells are started ahead of a
 * push. A standing git would not do: each push's objects are in a new folder, which git learns of only as it starts.
 */
export function createSpareShells() {
  const spares = new Set<ChildProcessWithoutNullStreams>();

  const launch: Launch = (args, variables) => {
    const [shell] = spares;
    const settings = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
    if (!shell || ![...settings, ...args].every(isOneLine)) return launchGit(args, variables);
    spares.delete(shell);
    shell.stdin.write([...settings, "", ...args, "", ""].join("\n"));
    return shell;
  };

  return {
    launch,
    refill(): void {
      for (let missing = SPARES - spares.size; missing > 0; missing -= 1) {
        try {
          const shell = spawn("/bin/sh", ["-c", BECOME_GIT]);
          for (const event of ["error", "exit"]) shell.on(event, () => spares.delete(shell));
          if (shell.pid) spares.add(shell);
        } catch {
          // The machine is short of memory or processes. Git is then started when it is needed.
        }
      }
    },
    /** A thread that ended without this would leave them as zombies. */
    async close(): Promise<void> {
      await Promise.all([...spares].map((shell) => new Promise((ended) => shell.on("close", ended).kill("SIGKILL"))));
    },
  };
}
