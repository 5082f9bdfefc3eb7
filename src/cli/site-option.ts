import { accessSync, constants, existsSync } from "node:fs";
import type { Command } from "commander";
import { becomeOwner } from "../ops/owner.js";
import { readSetup } from "../ops/setup/record.js";
import { isSite, isUnfinished, refuseUnfinished } from "../ops/site.js";
import { UserError } from "../support/errors.js";
import { type SitePaths, sitePaths } from "../support/paths.js";
import { NoSiteError } from "./no-site.js";

export const isSiteNamed = (command: Command): boolean => command.getOptionValueSourceWithGlobals("site") !== "default";

export const siteOf = (command: Command): SitePaths => sitePaths(command.optsWithGlobals<{ site: string }>().site);

/** Like `siteOf`, but falls back to the site that `setup` created if ./site does not exist. */
export function usualSiteOf(command: Command): SitePaths {
  const site = siteOf(command);
  return isSiteNamed(command) || isSite(site) || isUnfinished(site) ? site : sitePaths(readSetup()?.site ?? site.root);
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
  throw new NoSiteError(site);
}

/** Finds the site, and switches from root to its owner. Resolve relative paths before calling this. */
export function existingSiteOf(command: Command): SitePaths {
  const site = findSite(command);
  becomeOwner(site);
  return site;
}
