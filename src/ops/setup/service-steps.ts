import { setTimeout } from "node:timers/promises";
import { UserError } from "../../support/errors.js";
import { sitePaths } from "../../support/paths.js";
import { shellQuote } from "../../support/text.js";
import { addressOf } from "../../support/urls.js";
import { askHealth } from "../health.js";
import { deployFile, type ServiceFacts, serveCommand } from "../service.js";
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
import { isPending, markDone, markPending } from "./pending.js";
import type { Edit, Plan } from "./plan.js";
import type { Setup } from "./record.js";

const UNITS = "/etc/systemd/system";
const SERVICE = "inkhook.service";
const TIMER = "inkhook-backup.timer";
const BACKUPS_KEPT = 5;
const START_ATTEMPTS = 600;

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

export async function planService(
  plan: Plan,
  setup: Setup,
  facts: ServiceFacts,
  before: Setup | undefined,
): Promise<void> {
  // After an interruption, the service may not be on the recorded port.
  const holdsPort = listenersOn(setup.port).some(({ program, unit }) =>
    program ? unit === "inkhook" : before?.port === setup.port && isActive(SERVICE),
  );
  if (
    !holdsPort &&
    !(await isPortFree(setup.port)) &&
    !(await askHealth(localUrl(setup), sitePaths(setup.site))).isThisSite
  )
    throw new UserError(`another program listens on port ${setup.port}; choose a free one with --port`);

  const more = { backups: setup.backups, keep: BACKUPS_KEPT, group: findUser(setup.user)?.group ?? setup.user };
  function write(path: string, template: string, what: string): boolean {
    const text = deployFile(template, facts, more);
    if (!path.startsWith(UNITS)) return plan.write(path, text, what);
    if (before) plan.requireEdits(path, text, editsOfUnits(setup, before));
    return plan.write(path, text, what, () => {
      markPending("service");
      plan.files.write(path, text);
    });
  }
  const changes = [
    write(`${UNITS}/${SERVICE}`, `systemd/${SERVICE}`, "the service"),
    write(
      `${UNITS}/inkhook-backup.service`,
      "setup/inkhook-backup.service",
      `a backup that keeps the last ${BACKUPS_KEPT}`,
    ),
    write(`${UNITS}/${TIMER}`, `setup/${TIMER}`, "to run it daily"),
  ];
  write("/etc/logrotate.d/inkhook", "setup/logrotate", "to rotate the access log");
  if (!isInstalled("logrotate"))
    plan.advice.push("Nothing rotates the access log until you run: apt install logrotate");

  const isDue = changes.includes(true) || changesService(setup, before) || isPending("service");
  if (hasSystemd() && isDue) plan.step("reload systemd's units", () => mustRun("systemctl", "daemon-reload"));
  if (isInstalled("systemctl") && ![SERVICE, TIMER].every(isEnabled))
    plan.step("have the service and the backups start at boot", () => mustRun("systemctl", "enable", SERVICE, TIMER));
  if (!hasSystemd()) {
    const command = serveCommand(facts).map(shellQuote).join(" ");
    plan.advice.push(
      `systemd is not running, so nothing was started. \`inkhook service\` has files for s6 and OpenRC. By hand:\n  runuser -u ${setup.user} -- ${command}`,
    );
    return;
  }
  if (isDue || !isActive(TIMER)) plan.step("start the daily backups", () => mustRun("systemctl", "restart", TIMER));
  if (isDue || !isActive(SERVICE))
    plan.step(`${isActive(SERVICE) ? "restart" : "start"} the service`, () => start(setup));
}

/** A large blog is indexed after the server begins to answer, so this does not wait for that. */
async function start(setup: Setup): Promise<void> {
  mustRun("systemctl", "restart", SERVICE);
  const restarts = () => propertyOf(SERVICE, "NRestarts");
  const atFirst = restarts();
  for (let count = 0; count < START_ATTEMPTS && restarts() === atFirst; count += 1) {
    if ((await askHealth(localUrl(setup), sitePaths(setup.site))).isThisSite) return markDone("service");
    await setTimeout(300);
  }
  const { output } = attempt("journalctl", ["--no-pager", "--output=cat", "--lines=8", "--unit", SERVICE]);
  throw new UserError(`the service does not answer. Its log ends:\n${output}\nFix that, and run setup again.`);
}
