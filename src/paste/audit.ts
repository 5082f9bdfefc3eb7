import { existsSync, readdirSync } from "node:fs";

/** Lists the files in pastes/. Files being uploaded or deleted are included only with `withPending`. */
export function pasteFilesIn(folder: string, withPending = false): string[] {
  const names = new Set(existsSync(folder) ? readdirSync(folder) : []);
  return [...names].filter((name) => /^[0-9a-f]{32}$/.test(name) && (withPending || !names.has(`${name}.pending`)));
}
