import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { UserError } from "../../support/errors.js";
import { deployFile, hostsOf, proxyBlocks } from "../service.js";
import { factsOf } from "./facts.js";
import { hasSystemd, isActive } from "./machine.js";
import { DEFAULT_NAME } from "./names.js";
import type { Plan } from "./plan.js";
import { type Changes, withoutComments } from "./proxy-changes.js";
import type { Setup } from "./record.js";

/**
 * Caddy's own file has no include folder and belongs to the owner. So our file imports it, and systemd starts Caddy
 * with ours. Ours holds the default site, and imports one file for each named site.
 */
export const CADDYFILE = "/etc/caddy/Caddyfile";
export const OUR_CADDYFILE = "/etc/caddy/Caddyfile.inkhook";
const NAMED_FILES = "/etc/caddy/inkhook.d";
const IMPORT_NAMED = `import ${NAMED_FILES}/*.caddy`;
const CADDY_DROP_IN = "/etc/systemd/system/caddy.service.d/inkhook.conf";

const isNamed = ({ name }: Setup) => name !== DEFAULT_NAME;
export const caddyFileOf = (setup: Setup): string =>
  isNamed(setup) ? `${NAMED_FILES}/${setup.name}.caddy` : OUR_CADDYFILE;

export function readCaddy() {
  const theirs = existsSync(CADDYFILE) ? readFileSync(CADDYFILE, "utf8") : undefined;
  const isImported = /^\s*import\s+\S*Caddyfile\.inkhook/m.test(theirs ?? "");
  return { theirs, isImported, isTakenOver: !isImported && hasOwnCommand() };
}

export type Caddy = ReturnType<typeof readCaddy>;

function hasOwnCommand(): boolean {
  const folder = dirname(CADDY_DROP_IN);
  const others = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith(".conf") && name !== basename(CADDY_DROP_IN))
    : [];
  const units = ["/etc/systemd/system/caddy.service", ...others.map((name) => join(folder, name))];
  return (
    isActive("caddy-api") || units.some((unit) => existsSync(unit) && /^ExecStart=/m.test(readFileSync(unit, "utf8")))
  );
}

function sharedText(sites: Setup[], { theirs, isImported, isTakenOver }: Caddy): string {
  return [
    ...(theirs === undefined || isImported || isTakenOver ? [] : [`import ${CADDYFILE}\n`]),
    ...sites.filter((site) => !isNamed(site)).map((site) => proxyBlocks("caddy", factsOf(site))),
    ...(sites.some(isNamed) ? [`${IMPORT_NAMED}\n`] : []),
  ].join("\n");
}

/** `others` are the other sites that Caddy serves. */
export function planCaddy(plan: Plan, changes: Changes, setup: Setup, others: Setup[], caddy: Caddy): void {
  const facts = factsOf(setup);
  const path = caddyFileOf(setup);
  const shared = sharedText([setup, ...others], caddy);
  const text = isNamed(setup) ? proxyBlocks("caddy", facts) : shared;
  changes.write(path, text, `Caddy's configuration for ${setup.url}`);
  if (plan.isOwners(path)) {
    const words = withoutComments(path).split(/[\s,/:{]+/);
    const hosts = hostsOf(facts).filter(({ hostname }) => !words.includes(hostname));
    if (hosts.length > 0) plan.advice.push(`Add this to ${path}:\n\n${proxyBlocks("caddy", facts, { hosts }).trim()}`);
  }
  if (isNamed(setup)) {
    if (!plan.isOwners(OUR_CADDYFILE)) changes.write(OUR_CADDYFILE, shared, `to import ${NAMED_FILES}`);
    else if (!withoutComments(OUR_CADDYFILE).includes(basename(NAMED_FILES)))
      throw new UserError(
        `${OUR_CADDYFILE} is not managed by setup, so nothing was changed. Add this line to its end:\n  ${IMPORT_NAMED}\nThen run this command again.`,
      );
  }

  const dropIn = deployFile("setup/caddy.conf", facts, { caddyfile: OUR_CADDYFILE });
  if (caddy.isTakenOver)
    plan.advice.push(`Caddy has a unit of your own, so add this line to its configuration: import ${OUR_CADDYFILE}`);
  else if (caddy.isImported) changes.remove(CADDY_DROP_IN, `${CADDYFILE} imports the blog itself`);
  else changes.write(CADDY_DROP_IN, dropIn, `so that Caddy loads that beside ${CADDYFILE}`);
  if (!hasSystemd() && !caddy.isImported) plan.advice.push(`Start Caddy with: caddy run --config ${OUR_CADDYFILE}`);
}

export function leaveCaddy(plan: Plan, changes: Changes, setup: Setup, others: Setup[], why: string): void {
  if (isNamed(setup)) changes.remove(caddyFileOf(setup), why);
  if (plan.isOwners(OUR_CADDYFILE)) return;
  const caddy = readCaddy();
  const { isImported, isTakenOver } = caddy;
  if (others.length > 0) {
    changes.write(OUR_CADDYFILE, sharedText(others, caddy), `with only the other sites, as ${why}`);
    return;
  }
  changes.remove(CADDY_DROP_IN, why);
  if (!isImported && !isTakenOver && !plan.isOwners(CADDY_DROP_IN)) changes.remove(OUR_CADDYFILE, why);
  else if (existsSync(OUR_CADDYFILE)) {
    // Caddy would not start without a file that the owner's configuration names.
    const rest = isImported || isTakenOver ? "" : `import ${CADDYFILE}\n`;
    changes.write(OUR_CADDYFILE, `# Caddy does not serve the blog.\n${rest}`, `without the blog, as ${why}`);
  }
}
