import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../../..", import.meta.url));

/** Debian's names, and Node's. */
export const ARCHITECTURES = { amd64: "x64", arm64: "arm64" } as const;
export type Architecture = keyof typeof ARCHITECTURES;

export interface Manifest {
  name: string;
  version: string;
  description?: string;
  license?: string;
  files?: string[];
  bin?: Record<string, string>;
  dependencies?: Record<string, string>;
}

export const readJson = <T>(path: string): T => JSON.parse(readFileSync(path, "utf8")) as T;
export const manifest = readJson<Required<Manifest>>(join(PROJECT, "package.json"));

export const say = (line: string): void => void process.stderr.write(`${line}\n`);

export function write(path: string, content: string | Uint8Array, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
}

/** Without what `npm run` sets for this project's own scripts, which would point npm back at it. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?:package|lifecycle|config_(?:local_prefix|allow))/.test(name),
  ),
);

export const run = (command: string, args: string[], cwd: string): string =>
  execFileSync(command, args, {
    cwd,
    env: environment,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: 1 << 26,
  });
