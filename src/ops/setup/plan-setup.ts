import { statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../support/errors.js";
import type { Beginning } from "../create-site.js";
import { findUser } from "./machine.js";
import { openOwnFiles } from "./own-files.js";
import { createPlan, type Plan } from "./plan.js";
import { planProxy, usualProxy } from "./proxy-steps.js";
import { readSetup, type Setup, writeSetup } from "./record.js";
import { planService } from "./service-steps.js";
import { planBackupFolder, planFirstKey, planSite, planUser } from "./site-steps.js";

/** What is not given stays as the last run had it. */
export function completeSetup(given: Partial<Setup>): Setup {
  const before = readSetup();
  const url = given.url ?? before?.url;
  if (!url) throw new UserError("give the blog's public address, as in: inkhook setup --url https://example.org");
  const site = given.site ?? before?.site ?? "/var/lib/inkhook/site";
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

/** Looks at the machine, and changes nothing. Only what is missing or outdated gets a step. */
export async function planSetup(setup: Setup, beginning: Beginning, onKey: (key: string) => void): Promise<Plan> {
  const [plan, before] = [createPlan(openOwnFiles()), readSetup()];
  const facts = { ...setup, passUrl: true, accessLog: join(setup.site, "access.log") };
  planUser(plan, setup);
  planSite(plan, setup, beginning);
  planBackupFolder(plan, setup);
  if (JSON.stringify(before) !== JSON.stringify(setup))
    plan.step("note these choices in /etc/inkhook, so that commands find the site", () => writeSetup(setup));
  await planService(plan, setup, facts, before);
  planProxy(plan, setup, facts);
  await planFirstKey(plan, setup, onKey);
  return plan;
}
