import { accessSync, constants, existsSync } from "node:fs";
import type { Command } from "commander";
import { becomeOwner } from "../ops/owner.js";
import { isSiteName } from "../ops/setup/names.js";
import { readSetup, readSetups, type Setup, setupNames } from "../ops/setup/record.js";
import { isSite, isUnfinished, refuseUnfinished } from "../ops/site.js";
import { UserError } from "../support/errors.js";
import { type SitePaths, sitePaths } from "../support/paths.js";
import { shellQuote } from "../support/text.js";
import { NoSiteError } from "./no-site.js";

export const isSiteNamed = (command: Command): boolean => command.getOptionValueSourceWithGlobals("site") !== "default";

/** The site that --site gives, by its path or by the name that `setup` gave it. */
export function siteOf(command: Command): SitePaths {
  const given = command.optsWithGlobals<{ site: string }>().site;
  const byPath = sitePaths(given);
  const named = isSiteName(given) ? readSetup(given) : undefined;
  if (!named || named.site === byPath.root) return byPath;
  if (!isSite(byPath)) return sitePaths(named.site);
  throw new UserError(
    `--site ${given} could mean two sites; give --site ./${given} or --site ${shellQuote(named.site)}`,
  );
}

/** Whether neither --site nor ./site gives the site, so that only the records of `setup` can. */
export function isSiteOpen(command: Command): boolean {
  if (isSiteNamed(command)) return false;
  const site = siteOf(command);
  return !isSite(site) && !isUnfinished(site);
}

export function listSites(flag: string, setups: Setup[]): string {
  const widthOf = (key: "name" | "url") => Math.max(...setups.map((setup) => setup[key].length));
  const lineOf = ({ name, url, site }: Setup) =>
    `\n  ${flag} ${name.padEnd(widthOf("name"))}  ${url.padEnd(widthOf("url"))}  ${site}`;
  return setups.map(lineOf).join("");
}

/** Like `siteOf`, but falls back to the site that `setup` created if ./site does not exist. It never picks one of several. */
export function usualSiteOf(command: Command): SitePaths {
  const setups = isSiteOpen(command) ? readSetups() : [];
  if (setups.length > 1)
    throw new UserError(`this machine has several sites; choose one:${listSites("--site", setups)}`);
  return setups[0] ? sitePaths(setups[0].site) : siteOf(command);
}

/** Like `usualSiteOf`, but the site must exist. */
export function findSite(command: Command): SitePaths {
  const site = usualSiteOf(command);
  if (isSite(site)) return site;
  refuseUnfinished(site);
  try {
    if (existsSync(site.root)) accessSync(site.root, constants.X_OK);
  } catch {
    throw new UserError(`${site.root} belongs to another user; run this with sudo`);
  }
  const given = command.optsWithGlobals<{ site: string }>().site;
  const names = setupNames();
  // `init` is the wrong advice for a mistyped name.
  if (isSiteName(given) && names.length > 0 && !names.includes(given))
    throw new UserError(
      `there is no site at ${site.root}, and none is named ${given}; choose one:${listSites("--site", readSetups())}`,
    );
  throw new NoSiteError(site);
}

/** Finds the site, and switches from root to its owner. Resolve relative paths before calling this. */
export function existingSiteOf(command: Command): SitePaths {
  const site = findSite(command);
  becomeOwner(site);
  return site;
}
