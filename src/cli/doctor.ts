import { spawnSync } from "node:child_process";
import type { Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { checkAddress } from "../ops/doctor/address.js";
import { checkDocutils } from "../ops/doctor/formats.js";
import { checkOldUrls } from "../ops/doctor/old-urls.js";
import { checkPermissions } from "../ops/doctor/permissions.js";
import { checkVersions } from "../ops/doctor/program.js";
import { checkHooks, checkLiveBranch, checkRepository } from "../ops/doctor/repository.js";
import { ok, problem, type Result, warning } from "../ops/doctor/result.js";
import { checkBackup, checkDatabases, checkDisk } from "../ops/doctor/storage.js";
import { readIndex } from "../ops/open-index.js";
import { becomeOwner } from "../ops/owner.js";
import { hasSystemd, isEnabled } from "../ops/setup/machine.js";
import { DEFAULT_NAME, unitsOf } from "../ops/setup/names.js";
import { readSetups, type Setup, setupOf } from "../ops/setup/record.js";
import { type ServerStatus, serverStatus } from "../server/control.js";
import { messageOf } from "../support/errors.js";
import { PROGRAM, packageVersion, type SitePaths } from "../support/paths.js";
import { plural, printable } from "../support/text.js";
import { print } from "./shared.js";
import { findSite, isSiteOpen } from "./site-option.js";

function checkServer(server: ServerStatus | undefined, unit: string | undefined, restart: string): Result[] {
  if (!server) {
    const fix = unit ? `systemctl start ${unit}; \`journalctl -u ${unit}\` shows why it stopped` : "inkhook serve";
    return [problem("it is not running", fix)];
  }
  if (server.version !== packageVersion())
    return [problem(`it still runs version ${server.version ?? "0.1.0"}`, restart)];
  if (unit && !isEnabled(unit)) return [warning("it will not start at boot", `systemctl enable ${unit}`)];
  return [ok(`it runs on ${server.url}/ (pid ${server.pid})`)];
}

const publicUrlOf = (site: SitePaths) =>
  readIndex(site, (index) => createEditionStore(index).settings(LIVE)?.url ?? "");

/** Each site gets a process, because the checks give up root to become its owner. */
function checkEach(setups: Setup[]): void {
  for (const [index, { name, url, site }] of setups.entries()) {
    print(`${index > 0 ? "\n" : ""}The site ${name}, at ${url}:\n`);
    const { status } = spawnSync(process.execPath, [PROGRAM, "doctor", "--site", site], { stdio: "inherit" });
    if (status !== 0) process.exitCode = 1;
  }
}

async function doctor(_: unknown, command: Command): Promise<void> {
  const setups = isSiteOpen(command) ? readSetups() : [];
  if (setups.length > 1) return checkEach(setups);
  const site = findSite(command);
  const setup = setupOf(site.root);
  const units = unitsOf(setup?.name ?? DEFAULT_NAME);
  const isService = Boolean(setup) && hasSystemd();
  const restart = isService ? `run: systemctl restart ${units.id}` : "restart the server";
  let problems = 0;

  /** A check that throws does not stop the others. */
  async function report(subject: string, check: () => Result[] | Promise<Result[]>): Promise<void> {
    const results = await Promise.resolve()
      .then(check)
      .catch((error) => [
        problem(`this cannot be checked: ${messageOf(error)}`, "fix that, or the problems listed above"),
      ]);
    for (const result of results) {
      print(`${result.is.padEnd(9)}${subject.padEnd(13)}${printable(result.found)}`);
      if (result.is !== "ok") print(`${"".padEnd(22)}Fix: ${printable(result.fix)}`);
      problems += Number(result.is === "problem");
    }
  }

  await report("versions", checkVersions);
  // Root can inspect every folder, so this runs first. The other checks run as the site's owner.
  await report("permissions", () => checkPermissions(site, setup?.user));
  becomeOwner(site);
  let server: ServerStatus | undefined;
  await report("server", async () => {
    server = await serverStatus(site.socket);
    return checkServer(server, isService ? units.id : undefined, restart);
  });
  await report("hooks", () => checkHooks(site, restart));
  await report("repository", () => checkRepository(site));
  await report("branch", () => checkLiveBranch(site));
  await report("disk", () => checkDisk(site));
  await report("databases", () => checkDatabases(site, restart));
  await report("docutils", () => checkDocutils(site));
  const backupUnits = { unit: units.backup, resticUnit: isService && setup?.restic ? units.restic : undefined };
  await report("backup", () => checkBackup(site, isService, backupUnits));
  const proxy = setup?.proxy === "none" ? undefined : setup?.proxy;
  // The service uses setup's URL, which the index has only after the next reindex.
  await report("address", () => checkAddress(site, setup?.url ?? publicUrlOf(site), server?.url, proxy));
  if (setup) await report("old address", () => checkOldUrls(setup));
  print(problems > 0 ? `\n${plural(problems, "problem")}.` : "\nNo problems.");
  if (problems > 0) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      "Checks versions, permissions, the server, hooks, the repository, the disk, the databases, the last backup, and whether the public address reaches this server. On a machine with several sites, it checks each unless --site names one. It exits 1 if there is a problem.",
    )
    .action(doctor);
}
