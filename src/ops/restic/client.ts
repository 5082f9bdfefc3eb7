import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { codeOf, orElse, UserError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { asRoot } from "../owner.js";
import { type Repository, withoutPasswords } from "./repository.js";

/** restic's buffers grow with the number of cores. With these, it fits beside the server in 512 MB. */
const MEMORY_LIMITS = { GOGC: "20", GOMAXPROCS: "2" };
const LOCK_WAIT_MS = 30 * 60_000;
const LOCK_RETRY_MS = 10_000;
const STOP_WAIT_MS = 10_000;
const MAX_ERROR_LENGTH = 2000;

/** restic before 0.17 exits with 1 for all of these, so they are recognised by their messages. */
const CAUSES = {
  password: /wrong password or no key found/,
  locked: /repository is already locked/,
  absent: /Is there a repository at the following location|repository does not exist/,
};

export class ResticError extends UserError {
  constructor(
    message: string,
    readonly reason: string | undefined,
    /** What restic printed on stdout before it failed. */
    readonly output: string,
  ) {
    super(message);
  }
}

export const failedAs = (error: unknown, reason: keyof typeof CAUSES): error is ResticError =>
  error instanceof ResticError && error.reason === reason;

/** With `--json`, restic prints some errors as JSON. For an unreadable file, version 0.14 gives only its path. */
function messageIn(line: string): string {
  const { message, error, item } = JSON.parse(line);
  return String(message ?? error?.message ?? (item ? `${item} cannot be read` : line));
}

function readable(stderr: string): string {
  const lines = stderr.trim().split("\n");
  const messages = lines.map((line) => orElse(line, () => messageIn(line)));
  return withoutPasswords(messages.join("\n")).split("\n").filter(Boolean).map(printable).join("\n  ");
}

/** `note` is told when a command has to wait. */
export function createRestic({ name, variables }: Repository, note: (line: string) => void) {
  let running: ChildProcess | undefined;
  let isStopped = false;

  function failure(command: string | undefined, ending: string, stderr: string, output: string): ResticError {
    const [reason] = Object.entries(CAUSES).find(([, pattern]) => pattern.test(stderr)) ?? [];
    const message =
      reason === "password"
        ? `the password does not open the restic repository ${name}; check RESTIC_PASSWORD or RESTIC_PASSWORD_FILE`
        : `\`restic ${command}\` failed for ${name} (${ending})${stderr ? `:\n  ${readable(stderr)}` : ""}`;
    return new ResticError(message, reason, output);
  }

  async function runOnce(args: string[], cwd?: string): Promise<string> {
    const env = { ...MEMORY_LIMITS, ...process.env, ...variables, ...(cwd && { PWD: cwd }) };
    // The repository and its credentials belong to the user who ran the command.
    const child = asRoot(() => spawn("restic", args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] }));
    running = child;
    let output = "";
    let stderr = "";
    // Progress is dropped, but is still asked for: if Inkhook is killed, the broken pipe ends restic too.
    createInterface(child.stdout).on("line", (line) => {
      if (!line.startsWith('{"message_type":"status"')) output += `${line}\n`;
    });
    child.stderr.setEncoding("utf8").on("data", (text) => {
      stderr = (stderr + text).slice(-MAX_ERROR_LENGTH);
    });
    const [status, signal] = await once(child, "close")
      .catch((error) => {
        if (!["ENOENT", "EACCES"].includes(codeOf(error))) throw error;
        throw new UserError("restic is not installed, or is not on the PATH; install it, as with: apt install restic");
      })
      .finally(() => {
        running = undefined;
      });
    // The signal's handler ends the process, and no further command may start before then.
    if (isStopped) await new Promise(() => {});
    if (status !== 0) throw failure(args[0], signal ?? `exit status ${status}`, stderr, output);
    return output;
  }

  return {
    /** Returns what restic printed. It removes the locks of dead processes, and waits for those of live ones. */
    async run(args: string[], cwd?: string): Promise<string> {
      const deadline = Date.now() + LOCK_WAIT_MS;
      for (let attempt = 0; ; attempt += 1) {
        try {
          return await runOnce(args, cwd);
        } catch (error) {
          if (!failedAs(error, "locked") || Date.now() > deadline) throw error;
        }
        if (attempt === 1) note(`Another restic command has locked ${name}. Waiting for up to 30 minutes.`);
        if (attempt > 0) await setTimeout(LOCK_RETRY_MS);
        await runOnce(["unlock"]);
      }
    },

    /** Interrupts restic, which then removes its lock. */
    async stop(): Promise<void> {
      isStopped = true;
      const child = running;
      if (!child) return;
      child.kill("SIGINT");
      await Promise.race([once(child, "close"), setTimeout(STOP_WAIT_MS)]);
      child.kill("SIGKILL");
    },
  };
}

export type Restic = ReturnType<typeof createRestic>;
