import { readdirSync, rmdirSync, rmSync, statSync } from "node:fs";
import { succeeds, UserError } from "../../support/errors.js";
import { shellQuote } from "../../support/text.js";
import { findUser } from "./machine.js";
import { folderOf, homeOf, NAMED_SITES, unitsOf } from "./names.js";
import { freePort, otherSites, requireApart } from "./neighbours.js";
import { planOldUrls } from "./old-urls.js";
import { openOwnFiles } from "./own-files.js";
import { markPending } from "./pending.js";
import { createPlan, type Plan } from "./plan.js";
import { planProxy, planProxyRemoval, usualProxy } from "./proxy-steps.js";
import { readSetup, recordOf, recordText, type Setup, setupCommand, writeSetup } from "./record.js";
import { planRestic, type ResticFlags, retentionFlags, retentionOf } from "./restic.js";
import { changesService, planResticRemoval, planService, planServiceRemoval } from "./service-steps.js";
import { type Origin, planBackupFolder, planFirstKey, planOwner, planSite, planUser } from "./site-steps.js";

export type SetupOptions = Partial<Pick<Setup, "url" | "site" | "user" | "port" | "proxy" | "backups">> &
  Origin &
  ResticFlags & { forgetUrl?: string[] };

/** A new starter blog would hide that the real one is missing. An empty folder may be a disk that is not mounted. */
function requireSite(name: string, site: string): void {
  if (statSync(site, { throwIfNoEntry: false }) && readdirSync(site).some((name) => name !== "lost+found")) return;
  throw new UserError(
    `the site ${site} is missing. If it has moved, run: ${setupCommand(name)} --site NEW\n` +
      `To restore it, give --from BACKUP; for a new blog there, give --site ${shellQuote(site)}`,
  );
}

/** Options that are not given keep their values from the last run. */
async function complete(name: string, given: SetupOptions, before: Setup | undefined, others: Setup[]): Promise<Setup> {
  const { id } = unitsOf(name);
  const url = given.url ?? before?.url;
  if (!url)
    throw new UserError(`give the blog's public address, as in: ${setupCommand(name)} --url https://example.org`);
  const site = given.site ?? before?.site ?? `${homeOf(name)}/site`;
  if (before && !given.site && !given.from && !given.fromRestic && !given.empty) requireSite(name, site);
  const uid = statSync(site, { throwIfNoEntry: false })?.uid;
  const user = given.user ?? (uid ? findUser(uid)?.name : undefined) ?? before?.user ?? id;
  if (findUser(user)?.uid === 0)
    throw new UserError("whoever can push can run code as the service's user, so it cannot be root");
  return {
    name,
    url,
    site,
    user,
    port: given.port ?? before?.port ?? (await freePort(name, others)),
    proxy: given.proxy ?? before?.proxy ?? others[0]?.proxy ?? usualProxy(),
    backups: given.backups ?? before?.backups ?? `/var/backups/${id}`,
    restic: retentionOf(given, before?.restic),
  };
}

/** Inspects the machine without changing it, and plans a step for each thing that is missing or outdated. */
export async function planSetup(
  name: string,
  given: SetupOptions,
  onKey: (key: string) => void,
): Promise<Plan & { setup: Setup }> {
  const plan = createPlan(openOwnFiles());
  const before = readSetup(name);
  const others = otherSites(name);
  const chosen = await complete(name, given, before, others);
  requireApart(plan, chosen, others);
  const setup = { ...chosen, ...planOldUrls(plan, chosen, { before, others, forget: given.forgetUrl ?? [] }) };
  planRestic(plan, setup, before);
  planUser(plan, setup);
  planSite(plan, setup, given);
  // The proxy comes first, because it is the most likely to fail and the running blog is still unchanged.
  planProxy(plan, setup, before, others);
  planOwner(plan, setup, before);
  planBackupFolder(plan, setup, before);
  if (before?.restic && !setup.restic) planResticRemoval(plan, setup);
  if (!before || recordText(before) !== recordText(setup))
    plan.step(`save these choices in ${folderOf(name)}, so that commands find the site`, () => {
      if (changesService(setup, before)) markPending(unitsOf(name).service);
      writeSetup(setup);
    });
  await planService(plan, setup, before);
  await planFirstKey(plan, setup, onKey);
  return { ...plan, setup };
}

/** Plans to stop serving a site. Its data, its backups, its user and its secrets stay. */
export function planRemoval(setup: Setup): Plan {
  const plan = createPlan(openOwnFiles());
  const { name } = setup;
  planProxyRemoval(plan, setup, otherSites(name));
  planServiceRemoval(plan, setup);
  // This is last, so that an interrupted removal can be run again.
  plan.step(`delete ${recordOf(name)}`, () => {
    rmSync(recordOf(name));
    for (const folder of [folderOf(name), NAMED_SITES]) succeeds(() => rmdirSync(folder));
  });
  const flags = (["name", "url", "site", "proxy", "backups"] as const).flatMap((key) => [`--${key}`, setup[key]]);
  const again = [...flags, ...(setup.restic ? ["--restic", ...retentionFlags(setup.restic)] : [])];
  plan.advice.push(
    `The site ${setup.site}, its backups in ${setup.backups} and the user ${setup.user} are kept. To serve it again, run:\n  inkhook setup ${again.map(shellQuote).join(" ")}`,
  );
  return plan;
}
