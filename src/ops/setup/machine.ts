import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { codeOf, UserError } from "../../support/errors.js";
import type { Owner } from "../owner.js";

/** `su` with no dash leaves root without the sbin folders. */
const PATH = `${process.env.PATH}:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin`;

export const isInstalled = (program: string): boolean =>
  PATH.split(":").some((folder) => existsSync(join(folder, program)));

/** sd_booted(3) */
export const hasSystemd = (): boolean => existsSync("/run/systemd/system");

export interface Outcome {
  passed: boolean;
  output: string;
}

type RunOptions = Partial<Owner> & { timeout?: number; env?: NodeJS.ProcessEnv };

export function attempt(program: string, args: string[], { env = process.env, ...rest }: RunOptions = {}): Outcome {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    cwd: "/",
    env: { ...env, PATH },
    ...rest,
  });
  const failure = codeOf(error) === "ETIMEDOUT" ? `${program} did not finish in time` : error?.message;
  return { passed: status === 0 && !error, output: (failure ?? stdout + stderr).trim() };
}

export function mustRun(program: string, ...args: string[]): void {
  const { passed, output } = attempt(program, args);
  if (!passed)
    throw new UserError(`\`${program} ${args.join(" ")}\` failed: ${output}\nFix that, and run setup again.`);
}

export const isActive = (unit: string): boolean => hasSystemd() && attempt("systemctl", ["is-active", unit]).passed;
export const isEnabled = (unit: string): boolean => attempt("systemctl", ["is-enabled", unit]).passed;
export const propertyOf = (unit: string, name: string): string =>
  attempt("systemctl", ["show", "--value", `--property=${name}`, unit]).output;

export function findUser(user: string | number): (Owner & { name: string; group: string; home: string }) | undefined {
  const { passed, output } = attempt("getent", ["passwd", String(user)]);
  const [name = "", , uid, gid = "", , home = ""] = output.split(":");
  const [group = gid] = passed ? attempt("getent", ["group", gid]).output.split(":") : [];
  return passed ? { name, group, home, uid: Number(uid), gid: Number(gid) } : undefined;
}

export function isPortFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on("error", () => resolve(false));
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
}
