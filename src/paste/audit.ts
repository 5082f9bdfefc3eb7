import { existsSync, readdirSync } from "node:fs";

/** The stored files in pastes/. Those that are being uploaded or deleted count only `withPending`. */
export function pasteFilesIn(folder: string, withPending = false): string[] {
  const names = new Set(existsSync(folder) ? readdirSync(folder) : []);
  return [...names].filter((name) => /^[0-9a-f]{32}$/.test(name) && (withPending || !names.has(`${name}.pending`)));
}
