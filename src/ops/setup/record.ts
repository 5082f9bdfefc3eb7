import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, orElse, UserError } from "../../support/errors.js";
import { DEFAULT_NAME, folderOf, isSiteName, NAMED_SITES } from "./names.js";

export const PROXIES = ["caddy", "nginx", "none"] as const;

/** How many snapshots restic keeps. */
export interface Retention {
  daily: number;
  weekly: number;
  monthly: number;
  yearly?: number;
}

/** The options of a site's last `inkhook setup`, which commands use to find the site. They contain no secrets. */
export interface Setup {
  name: string;
  url: string;
  site: string;
  user: string;
  port: number;
  proxy: (typeof PROXIES)[number];
  backups: string;
  /** The other addresses that the proxy passes on: the site's `old_urls`, and `formerUrls`. */
  oldUrls?: string[];
  /** Earlier values of `url` that are not in `old_urls` yet. */
  formerUrls?: string[];
  restic?: Retention;
}

export const recordOf = (name: string): string => `${folderOf(name)}/setup.json`;

export function setupNames(): string[] {
  const named = orElse([], () => readdirSync(NAMED_SITES)).filter((name) => isSiteName(name) && name !== DEFAULT_NAME);
  return [DEFAULT_NAME, ...named.sort()].filter((name) => existsSync(recordOf(name)));
}

export function readSetup(name: string): Setup | undefined {
  try {
    return { ...(JSON.parse(readFileSync(recordOf(name), "utf8")) as Setup), name };
  } catch (error) {
    if (codeOf(error) !== "") return undefined;
    throw new UserError(`${recordOf(name)} is not valid JSON; fix it, or delete it and run \`inkhook setup\` again`);
  }
}

export const readSetups = (): Setup[] => setupNames().flatMap((name) => readSetup(name) ?? []);

/** Finds the record of the site in a folder. Another site's damaged record must not stop this one. */
export const setupOf = (root: string): Setup | undefined =>
  setupNames()
    .map((name) => orElse(undefined, () => readSetup(name)))
    .find((setup) => setup?.site === root);

/** Writes a world-readable file atomically. */
export function writeWhole(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
  // logrotate and systemd ignore names that end in a tilde.
  writeFileSync(`${path}~`, text, { mode: 0o644 });
  renameSync(`${path}~`, path);
}

/** The folder gives the name. */
export const recordText = ({ name: _, ...choices }: Setup): string => `${JSON.stringify(choices, null, 2)}\n`;

export const writeSetup = (setup: Setup): void => writeWhole(recordOf(setup.name), recordText(setup));

/** The command that changes a site, for advice. */
export const setupCommand = (name: string): string =>
  [name, ...setupNames()].every((each) => each === DEFAULT_NAME) ? "inkhook setup" : `inkhook setup --name ${name}`;
