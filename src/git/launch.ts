import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";

export type Launch = (args: string[], variables: Record<string, string>) => ChildProcessWithoutNullStreams;

export const launchGit: Launch = (args, variables) => spawn("git", args, { env: { ...process.env, ...variables } });

/**
 * Reads variables and then arguments, one per line with a blank line after each list, and runs git. Nothing is
 * evaluated.
 */
const BECOME_GIT = `
  while IFS= read -r line || exit; [ -n "$line" ]; do export "$line"; done
  while IFS= read -r line || exit; [ -n "$line" ]; do set -- "$@" "$line"; done
  exec git "$@"`;

/** The number that a push of a new post needs. */
const SPARES = 4;

const isOneLine = (word: string) => /^[^\n\0]+$/.test(word);

/**
 * Forking the server takes longer than git runs, so shells are started before a push. A long-running git would not
 * work, because each push's objects are in a new folder that git reads only at startup.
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
    /** In a container, nothing else may be there to reap them. */
    async close(): Promise<void> {
      await Promise.all([...spares].map((shell) => new Promise((ended) => shell.on("close", ended).kill("SIGKILL"))));
    },
  };
}
