import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, UserError } from "../../support/errors.js";

export const PROXIES = ["caddy", "nginx", "none"] as const;

/** The options of the last `inkhook setup`, which commands use to find the site. They contain no secrets. */
export interface Setup {
  url: string;
  site: string;
  user: string;
  port: number;
  proxy: (typeof PROXIES)[number];
  backups: string;
}

const RECORD = "/etc/inkhook/setup.json";

export function readSetup(): Setup | undefined {
  try {
    return JSON.parse(readFileSync(RECORD, "utf8")) as Setup;
  } catch (error) {
    if (codeOf(error) !== "") return undefined;
    throw new UserError(`${RECORD} is not valid JSON; fix it, or delete it and run \`inkhook setup\` again`);
  }
}

/** Writes a world-readable file atomically. */
export function writeWhole(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
  // logrotate and systemd ignore names that end in a tilde.
  writeFileSync(`${path}~`, text, { mode: 0o644 });
  renameSync(`${path}~`, path);
}

export const writeSetup = (setup: Setup): void => writeWhole(RECORD, `${JSON.stringify(setup, null, 2)}\n`);
