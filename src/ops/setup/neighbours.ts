import { realpathSync } from "node:fs";
import { orElse, UserError } from "../../support/errors.js";
import { isPortFree } from "./machine.js";
import { DEFAULT_NAME } from "./names.js";
import { openOwnFiles } from "./own-files.js";
import type { Plan } from "./plan.js";
import { withoutComments } from "./proxy-changes.js";
import { readSetups, type Setup, setupCommand } from "./record.js";

/** Keeps the sites of one machine from sharing what each needs for itself. */

const USUAL_PORT = 3000;

export const otherSites = (name: string): Setup[] => readSetups().filter((setup) => setup.name !== name);

/** The port that a proxy listens on for a URL, if it is not the usual one. */
export const publicPortOf = (url: string): number => Number(new URL(url).port);

export async function freePort(name: string, others: Setup[]): Promise<number> {
  if (name === DEFAULT_NAME && others.length === 0) return USUAL_PORT;
  // A removed site's edited file may still pass its address to a port, and must not reach a new site.
  const written = openOwnFiles().paths().map(withoutComments).join("\n");
  for (let port = name === DEFAULT_NAME ? USUAL_PORT : USUAL_PORT + 1; ; port += 1) {
    const isReserved = others.some((other) => other.port === port) || new RegExp(`:${port}\\b`).test(written);
    if (!isReserved && (await isPortFree(port))) return port;
  }
}

export const hasSameHost = (url: string, other: string): boolean => new URL(url).host === new URL(other).host;

function overlap(folder: string, other: string): boolean {
  const [a = "", b = ""] = [folder, other].map((path) => `${orElse(path, () => realpathSync(path))}/`);
  return a.startsWith(b) || b.startsWith(a);
}

function conflictWith(other: Setup, setup: Setup): string | undefined {
  const its = `the site ${other.name}`;
  const { host } = new URL(setup.url);
  if (hasSameHost(setup.url, other.url))
    return `${its} is at ${other.url}. Two sites cannot share ${host}, even under different paths, because each could read the other's editor in a browser, and a host has one WebFinger address. Give each a host name of its own, such as a subdomain`;
  const old = other.oldUrls?.find((url) => hasSameHost(setup.url, url));
  if (old)
    return `${old} is an old address of ${its}. To free it, take it out of that site's \`old_urls\`, and run: ${setupCommand(other.name)} --forget-url ${old}`;
  if (setup.port === other.port || setup.port === publicPortOf(other.url))
    return `${its} uses port ${setup.port}; choose another --port`;
  if (publicPortOf(setup.url) === other.port) return `${its} uses port ${other.port}; choose another --url`;
  for (const flag of ["site", "backups"] as const) {
    const shared = [other.site, other.backups].find((folder) => overlap(setup[flag], folder));
    if (shared) return `${its} uses ${shared}; choose a separate folder with --${flag}`;
  }
  return undefined;
}

export function requireApart(plan: Plan, setup: Setup, others: Setup[]): void {
  for (const other of others) {
    const conflict = conflictWith(other, setup);
    if (conflict) throw new UserError(conflict);
    if (other.user === setup.user)
      plan.advice.push(
        `The site ${other.name} also runs as ${setup.user}, so whoever can push to one site can read the other. To separate them, give --user.`,
      );
  }
}
