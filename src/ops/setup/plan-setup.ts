import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../support/errors.js";
import { shellQuote } from "../../support/text.js";
import type { InitOptions } from "../create-site.js";
import { findUser } from "./machine.js";
import { openOwnFiles } from "./own-files.js";
import { markPending } from "./pending.js";
import { createPlan, type Plan } from "./plan.js";
import { planProxy, usualProxy } from "./proxy-steps.js";
import { readSetup, type Setup, writeSetup } from "./record.js";
import { changesService, planService } from "./service-steps.js";
import { planBackupFolder, planFirstKey, planOwner, planSite, planUser } from "./site-steps.js";

/** A new starter blog would hide that the real one is missing. An empty folder may be a disk that is not mounted. */
function requireSite(site: string): void {
  if (statSync(site, { throwIfNoEntry: false }) && readdirSync(site).some((name) => name !== "lost+found")) return;
  throw new UserError(
    `the site ${site} is missing. If it has moved, run: inkhook setup --site NEW\n` +
      `To restore it, give --from BACKUP; for a new blog there, give --site ${shellQuote(site)}`,
  );
}

/** Options that are not given keep their values from the last run. */
export function completeSetup(given: Partial<Setup> & InitOptions): Setup {
  const before = readSetup();
  const url = given.url ?? before?.url;
  if (!url) throw new UserError("give the blog's public address, as in: inkhook setup --url https://example.org");
  const site = given.site ?? before?.site ?? "/var/lib/inkhook/site";
  if (before && !given.site && !given.from && !given.empty) requireSite(site);
  const uid = statSync(site, { throwIfNoEntry: false })?.uid;
  const user = given.user ?? (uid ? findUser(uid)?.name : undefined) ?? before?.user ?? "inkhook";
  if (findUser(user)?.uid === 0)
    throw new UserError("whoever can push can run code as the service's user, so it cannot be root");
  return {
    url,
    site,
    user,
    port: given.port ?? before?.port ?? 3000,
    proxy: given.proxy ?? before?.proxy ?? usualProxy(),
    backups: given.backups ?? before?.backups ?? "/var/backups/inkhook",
  };
}

/** Inspects the machine without changing it, and plans a step for each thing that is missing or outdated. */
export async function planSetup(setup: Setup, initOptions: InitOptions, onKey: (key: string) => void): Promise<Plan> {
  const plan = createPlan(openOwnFiles());
  const before = readSetup();
  const facts = { ...setup, passUrl: true, accessLog: join(setup.site, "access.log") };
  planUser(plan, setup);
  planSite(plan, setup, initOptions);
  // The proxy comes first, because it is the most likely to fail and the running blog is still unchanged.
  planProxy(plan, setup, facts, before);
  planOwner(plan, setup, before);
  planBackupFolder(plan, setup, before);
  if (JSON.stringify(before) !== JSON.stringify(setup))
    plan.step("save these choices in /etc/inkhook, so that commands find the site", () => {
      if (changesService(setup, before)) markPending("service");
      writeSetup(setup);
    });
  await planService(plan, setup, facts, before);
  await planFirstKey(plan, setup, onKey);
  return plan;
}
