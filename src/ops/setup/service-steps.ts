import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { UserError } from "../../support/errors.js";
import { sitePaths } from "../../support/paths.js";
import { shellQuote } from "../../support/text.js";
import { addressOf } from "../../support/urls.js";
import { askHealth } from "../health.js";
import { deployFile, serveCommand } from "../service.js";
import { factsOf } from "./facts.js";
import { listenersOn } from "./listeners.js";
import {
  attempt,
  findUser,
  hasSystemd,
  isActive,
  isEnabled,
  isInstalled,
  isPortFree,
  mustRun,
  propertyOf,
} from "./machine.js";
import { type Units, unitsOf } from "./names.js";
import { isPending, markDone, markPending } from "./pending.js";
import type { Edit, Plan } from "./plan.js";
import type { Setup } from "./record.js";
import { retentionFlags } from "./restic.js";

const UNITS = "/etc/systemd/system";
const BACKUPS_KEPT = 5;
const START_ATTEMPTS = 600;

const rotationOf = ({ id }: Units) => `/etc/logrotate.d/${id}`;
const withTimer = (job: string) => [`${job}.timer`, `${job}.service`];

const localUrl = ({ port, url }: Setup) => `http://127.0.0.1:${port}${addressOf(url).base}`;

/** This is true even if the owner manages the units and setup does not write them. */
export const changesService = (setup: Setup, before: Setup | undefined): boolean =>
  (["url", "site", "user", "port"] as const).some((key) => setup[key] !== before?.[key]);

const editsOfUnits = (setup: Setup, before: Setup): Edit[] => [
  [`--port ${before.port}`, `--port ${setup.port}`],
  [`--site ${before.site}`, `--site ${setup.site}`],
  [`--access-log ${before.site}/access.log`, `--access-log ${setup.site}/access.log`],
  [`--url ${before.url}`, `--url ${setup.url}`],
  [`ReadWritePaths=${before.site}`, `ReadWritePaths=${setup.site}`],
  [`User=${before.user}`, `User=${setup.user}`],
];

export async function planService(plan: Plan, setup: Setup, before: Setup | undefined): Promise<void> {
  const facts = factsOf(setup);
  const units = unitsOf(setup.name);
  const { service } = units;
  // After an interruption, the service may not be on the recorded port.
  const holdsPort = listenersOn(setup.port).some(({ program, unit }) =>
    program ? unit === units.id : before?.port === setup.port && isActive(service),
  );
  if (
    !holdsPort &&
    !(await isPortFree(setup.port)) &&
    !(await askHealth(localUrl(setup), sitePaths(setup.site))).isThisSite
  )
    throw new UserError(`another program listens on port ${setup.port}; choose a free one with --port`);

  const more = {
    backups: setup.backups,
    keep: BACKUPS_KEPT,
    retention: setup.restic ? retentionFlags(setup.restic) : [],
    group: findUser(setup.user)?.group ?? setup.user,
  };
  function write(path: string, template: string, what: string): boolean {
    const text = deployFile(template, facts, more);
    if (!path.startsWith(UNITS)) return plan.write(path, text, what);
    if (before) plan.requireEdits(path, editsOfUnits(setup, before));
    return plan.write(path, text, what, () => {
      markPending(service);
      plan.files.write(path, text);
    });
  }
  const writeJob = (job: string, template: string, what: string) => [
    write(`${UNITS}/${job}.service`, `setup/${template}.service`, what),
    write(`${UNITS}/${job}.timer`, `setup/${template}.timer`, "to run it daily"),
  ];
  const changes = [
    write(`${UNITS}/${service}`, "systemd/inkhook.service", "the service"),
    ...writeJob(units.backup, "inkhook-backup", `a backup that keeps the last ${BACKUPS_KEPT}`),
    ...(setup.restic ? writeJob(units.restic, "inkhook-restic", "a snapshot in the restic repository") : []),
  ];
  write(rotationOf(units), "setup/logrotate", "to rotate the access log");
  if (!isInstalled("logrotate"))
    plan.advice.push("Nothing rotates the access log until you run: apt install logrotate");

  const timers = [units.backup, ...(setup.restic ? [units.restic] : [])].map((job) => `${job}.timer`);
  const isDue = changes.includes(true) || changesService(setup, before) || isPending(service);
  if (hasSystemd() && isDue) plan.step("reload systemd's units", () => mustRun("systemctl", "daemon-reload"));
  if (isInstalled("systemctl") && ![service, ...timers].every(isEnabled))
    plan.step("have the service and the backups start at boot", () =>
      mustRun("systemctl", "enable", service, ...timers),
    );
  if (!hasSystemd()) {
    const command = serveCommand(facts).map(shellQuote).join(" ");
    plan.advice.push(
      `systemd is not running, so nothing was started. \`inkhook service\` has files for s6 and OpenRC. By hand:\n  runuser -u ${setup.user} -- ${command}`,
    );
    return;
  }
  if (isDue || !timers.every(isActive))
    plan.step("start the daily backups", () => mustRun("systemctl", "restart", ...timers));
  if (isDue || !isActive(service))
    plan.step(`${isActive(service) ? "restart" : "start"} the service`, () => start(setup));
}

function planDeletion(plan: Plan, path: string): void {
  const state = plan.files.stateOf(path, null);
  if (state === "outdated") plan.step(`delete ${path}`, () => plan.files.write(path, null));
  else if (state === "edited") plan.advice.push(`${path} has been edited, so it is left; delete it yourself.`);
}

function planUnitsRemoval(plan: Plan, names: string[]): void {
  const found = names.filter((name) => existsSync(`${UNITS}/${name}`));
  if (found.length === 0) return;
  if (isInstalled("systemctl"))
    plan.step(`stop and disable ${found.join(", ")}`, () => {
      if (hasSystemd()) mustRun("systemctl", "stop", ...found);
      mustRun("systemctl", "disable", ...found);
    });
  for (const name of found) planDeletion(plan, `${UNITS}/${name}`);
  if (hasSystemd()) plan.step("have systemd forget them", () => mustRun("systemctl", "daemon-reload"));
}

export const planResticRemoval = (plan: Plan, { name }: Setup): void =>
  planUnitsRemoval(plan, withTimer(unitsOf(name).restic));

export function planServiceRemoval(plan: Plan, { name, restic }: Setup): void {
  const units = unitsOf(name);
  planUnitsRemoval(plan, [...withTimer(units.backup), ...(restic ? withTimer(units.restic) : []), units.service]);
  planDeletion(plan, rotationOf(units));
}

/** A large blog is indexed after the server begins to answer, so this does not wait for that. */
async function start(setup: Setup): Promise<void> {
  const { service } = unitsOf(setup.name);
  mustRun("systemctl", "restart", service);
  const restarts = () => propertyOf(service, "NRestarts");
  const atFirst = restarts();
  for (let count = 0; count < START_ATTEMPTS && restarts() === atFirst; count += 1) {
    if ((await askHealth(localUrl(setup), sitePaths(setup.site))).isThisSite) return markDone(service);
    await setTimeout(300);
  }
  const { output } = attempt("journalctl", ["--no-pager", "--output=cat", "--lines=8", "--unit", service]);
  throw new UserError(`the service does not answer. Its log ends:\n${output}\nFix that, and run setup again.`);
}
