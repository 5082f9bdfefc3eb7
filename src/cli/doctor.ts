import type { Command } from "commander";
import { createEditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import { checkAddress } from "../ops/doctor/address.js";
import { checkDocutils } from "../ops/doctor/formats.js";
import { checkPermissions } from "../ops/doctor/permissions.js";
import { checkVersions } from "../ops/doctor/program.js";
import { checkHooks, checkLiveBranch, checkRepository } from "../ops/doctor/repository.js";
import { ok, problem, type Result, warning } from "../ops/doctor/result.js";
import { checkBackup, checkDatabases, checkDisk } from "../ops/doctor/storage.js";
import { readIndex } from "../ops/open-index.js";
import { becomeOwner } from "../ops/owner.js";
import { hasSystemd, isEnabled } from "../ops/setup/machine.js";
import { readSetup } from "../ops/setup/record.js";
import { type ServerStatus, serverStatus } from "../server/control.js";
import { messageOf } from "../support/errors.js";
import { packageVersion, type SitePaths } from "../support/paths.js";
import { plural, printable } from "../support/text.js";
import { print } from "./shared.js";
import { findSite } from "./site-option.js";

function checkServer(server: ServerStatus | undefined, isService: boolean, restart: string): Result[] {
  if (!server) {
    const fix = isService ? "systemctl start inkhook; `journalctl -u inkhook` shows why it stopped" : "inkhook serve";
    return [problem("it is not running", fix)];
  }
  if (server.version !== packageVersion())
    return [problem(`it still runs version ${server.version ?? "0.1.0"}`, restart)];
  if (isService && !isEnabled("inkhook")) return [warning("it will not start at boot", "systemctl enable inkhook")];
  return [ok(`it runs on ${server.url}/ (pid ${server.pid})`)];
}

const publicUrlOf = (site: SitePaths) =>
  readIndex(site, (index) => createEditionStore(index).settings(LIVE)?.url ?? "");

async function doctor(_: unknown, command: Command): Promise<void> {
  const site = findSite(command);
  const setup = readSetup()?.site === site.root ? readSetup() : undefined;
  const isService = Boolean(setup) && hasSystemd();
  const restart = isService ? "run: systemctl restart inkhook" : "restart the server";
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
    return checkServer(server, isService, restart);
  });
  await report("hooks", () => checkHooks(site, restart));
  await report("repository", () => checkRepository(site));
  await report("branch", () => checkLiveBranch(site));
  await report("disk", () => checkDisk(site));
  await report("databases", () => checkDatabases(site, restart));
  await report("docutils", () => checkDocutils(site));
  await report("backup", () => checkBackup(site, isService));
  const proxy = setup?.proxy === "none" ? undefined : setup?.proxy;
  // The service uses setup's URL, which the index has only after the next reindex.
  await report("address", () => checkAddress(site, setup?.url ?? publicUrlOf(site), server?.url, proxy));
  print(problems > 0 ? `\n${plural(problems, "problem")}.` : "\nNo problems.");
  if (problems > 0) process.exitCode = 1;
}

export function register(program: Command): void {
  program
    .command("doctor")
    .summary("find problems with a site, and show how to fix them")
    .description(
      "Checks versions, permissions, the server, hooks, the repository, the disk, the databases, the last backup, and whether the public address reaches this server. It exits 1 if there is a problem.",
    )
    .action(doctor);
}
