import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Every bundled file is two folders deep, as this source file is. */
const PACKAGE_ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function packaged(...parts: string[]): string {
  return join(PACKAGE_ROOT, ...parts);
}

export const PROGRAM = packaged("dist", "cli", "main.js");

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packaged("package.json"), "utf8")) as { version: string }).version;
}

export function sitePaths(directory: string) {
  const root = resolve(directory);
  return {
    root,
    repo: join(root, "repo.git"),
    tree: join(root, "tree"),
    contentDb: join(root, "content.db"),
    appDb: join(root, "app.db"),
    pastes: join(root, "pastes"),
    cache: join(root, "cache"),
    run: join(root, "run"),
    lock: join(root, "run", "lock"),
    indexerLock: join(root, "run", "indexer.lock"),
    pid: join(root, "run", "inkhook.pid"),
    socket: join(root, "run", "control.sock"),
  };
}

export type SitePaths = ReturnType<typeof sitePaths>;
