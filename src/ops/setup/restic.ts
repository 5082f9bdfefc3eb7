import { readFileSync, statSync } from "node:fs";
import { UserError } from "../../support/errors.js";
import { PROGRAM } from "../../support/paths.js";
import { attempt, hasSystemd, isInstalled } from "./machine.js";
import { folderOf, unitsOf } from "./names.js";
import type { Plan } from "./plan.js";
import type { Retention, Setup } from "./record.js";

export const USUAL_RETENTION: Retention = { daily: 7, weekly: 5, monthly: 12 };

export interface ResticFlags {
  restic?: boolean;
  keepDaily?: number;
  keepWeekly?: number;
  keepMonthly?: number;
  keepYearly?: number;
}

/** Returns undefined if restic is not to be scheduled. */
export function retentionOf(given: ResticFlags, before: Retention | undefined): Retention | undefined {
  const counts = {
    daily: given.keepDaily,
    weekly: given.keepWeekly,
    monthly: given.keepMonthly,
    yearly: given.keepYearly,
  };
  const changed = Object.entries(counts).filter(([, count]) => count !== undefined);
  if (given.restic ?? before) return { ...(before ?? USUAL_RETENTION), ...Object.fromEntries(changed) };
  if (changed[0]) throw new UserError(`--keep-${changed[0][0]} is for restic's snapshots, so give --restic too`);
  return undefined;
}

/** `setup` and `backup` take the same flags. */
export const retentionFlags = (retention: Retention): string[] =>
  Object.entries(retention).flatMap(([period, count]) => [`--keep-${period}`, String(count)]);

/** Checks the file of restic's variables. Only systemd reads their values, so none reaches a unit or a command line. */
function requireRestic(name: string): string {
  const folder = folderOf(name);
  const path = `${folder}/restic.env`;
  if (!isInstalled("restic")) throw new UserError("restic is not installed; run: apt install restic");
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found)
    throw new UserError(
      `restic's variables go into ${path}, which does not exist. Create it with:\n  install -D -m 600 /dev/null ${path}\n` +
        "Write RESTIC_REPOSITORY=… and RESTIC_PASSWORD=… into it, one a line, and run this command again.",
    );
  if (found.uid !== 0 || found.mode & 0o077)
    throw new UserError(`other users can read ${path}; run: chown root: ${path} && chmod 600 ${path}`);
  const text = readFileSync(path, "utf8");
  if (/^\s*export\s/m.test(text))
    throw new UserError(`systemd ignores the lines of ${path} that start with "export"; delete that word`);
  const [, commented] = /^[ \t]*(\w+)[ \t]*=(?:[^"'\n]*|[ \t]*(["']).*\2)[ \t]#/m.exec(text) ?? [];
  if (commented)
    throw new UserError(
      `systemd would read the comment after ${commented} in ${path} as part of its value; move it to a line of its own, or put the value in quotes`,
    );
  for (const variable of ["RESTIC_REPOSITORY", "RESTIC_PASSWORD"])
    if (!new RegExp(`^[ \\t]*${variable}(?:_FILE|_COMMAND)?[ \\t]*=[ \\t]*\\S`, "m").test(text))
      throw new UserError(`${path} does not set ${variable}; add a line ${variable}=…`);
  return path;
}

export function planRestic(plan: Plan, { name, restic }: Setup, before: Setup | undefined): void {
  if (!restic) return;
  const path = requireRestic(name);
  if (!before?.restic)
    plan.advice.push(
      `Keep a copy of ${path} away from this machine: the snapshots cannot be read without it.\n` +
        `To send the first one now, run: systemctl start ${unitsOf(name).restic}`,
    );
}

/** Returns a function that restores a snapshot. systemd runs it, so that the file is read as for the backups. */
export function planResticRestore({ name, site }: Setup, snapshot?: string): () => void {
  const path = requireRestic(name);
  if (!hasSystemd())
    throw new UserError("--from-restic needs systemd; run `inkhook restore --restic` first, and then setup without it");
  return () => {
    const unit = ["--quiet", "--wait", "--pipe", "--collect", "--uid=root", `--property=EnvironmentFile=${path}`];
    const flags = ["--restic", "--site", site, ...(snapshot ? ["--snapshot", snapshot] : [])];
    // systemd would replace a variable's name with its value.
    const command = [process.execPath, PROGRAM, "restore", ...flags.map((word) => word.replaceAll("$", () => "$$"))];
    const { passed, output } = attempt("systemd-run", [...unit, ...command]);
    if (!passed) throw new UserError(`the snapshot could not be restored:\n${output}\nFix that, and run setup again.`);
  };
}
