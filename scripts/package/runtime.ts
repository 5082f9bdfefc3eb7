import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { BUNDLED } from "./bundled.js";
import { ARCHITECTURES, type Architecture, manifest, PROJECT, readJson, run, say, write } from "./project.js";

const PINS = readJson<Record<string, { version: string; integrity: string }>>(
  join(PROJECT, "scripts/package/runtime.json"),
);

/** Unpacks some files of an npm package that runtime.json pins. */
function unpack(name: string, into: string, wanted: RegExp): void {
  const { version, integrity } = PINS[name] ?? { version: "", integrity: "" };
  mkdirSync(into, { recursive: true });
  const file = join(into, run("npm", ["pack", "--silent", "--prefer-offline", `${name}@${version}`], into).trim());
  if (`sha512-${createHash("sha512").update(readFileSync(file)).digest("base64")}` !== integrity)
    throw new Error(`${name}@${version} is not what runtime.json pins; correct its integrity hash there`);
  extract({
    file,
    cwd: into,
    strip: 1,
    sync: true,
    preserveOwner: false,
    filter: (path) => wanted.test(path.slice(path.indexOf("/") + 1)),
  });
  rmSync(file);
}

/** Node and its licence, in `folder/node/`. Returns its version. */
export function installNode(folder: string, architecture: Architecture): string {
  const name = `node-linux-${ARCHITECTURES[architecture]}`;
  unpack(name, join(folder, "node"), /^(?:bin\/node|LICENSE)$/);
  // Its symbols serve only a native debugger. Plain binutils cannot read another architecture's binary.
  if (spawnSync("strip", [join(folder, "node/bin/node")]).status !== 0)
    say(`${architecture}: Node keeps its symbols; install binutils-multiarch for a smaller package`);
  return PINS[name]?.version ?? "";
}

/**
 * The lock file's dependencies that are not bundled, with nothing compiled. better-sqlite3 is the one change: version 13
 * ships its binaries for both architectures, and cannot be the project's own while that runs on Node 20.
 */
export function installDependencies(folder: string, architecture: Architecture): void {
  const cpu = ARCHITECTURES[architecture];
  const { name, version, description, license } = manifest;
  const dependencies = Object.fromEntries(
    Object.entries(manifest.dependencies).filter(([name]) => name !== "better-sqlite3" && !BUNDLED.includes(name)),
  );
  write(
    join(folder, "package.json"),
    `${JSON.stringify({ name, version, description, license, type: "module", dependencies }, null, 2)}\n`,
  );
  cpSync(join(PROJECT, "package-lock.json"), join(folder, "package-lock.json"));
  const flags = [
    "--ignore-scripts",
    "--no-bin-links",
    "--prefer-offline",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ];
  run("npm", ["install", ...flags, "--omit=dev", "--os=linux", `--cpu=${cpu}`, "--libc=glibc"], folder);
  rmSync(join(folder, "package-lock.json"));
  unpack(
    "better-sqlite3",
    join(folder, "node_modules/better-sqlite3"),
    new RegExp(`^(?:lib/|LICENSE|package.json|prebuilds/linux-${cpu}.node)`),
  );
}
