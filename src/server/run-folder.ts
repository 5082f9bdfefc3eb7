import { existsSync, rmSync, writeFileSync } from "node:fs";
import { claimSite } from "../ops/claim.js";
import { isDiskFull, messageOf } from "../support/errors.js";
import type { Log } from "./log.js";
import type { ServeOptions } from "./options.js";

type CloseControl = () => Promise<void>;

/** What a running server keeps in run/: the site's lock, its pid and the control socket. It claims the site at once. */
export function holdRunFolder({ site, pidFile }: ServeOptions, log: Log) {
  const pidFiles = [site.pid, ...(pidFile ? [pidFile] : [])];
  let release = claimSite(site);
  let control: { open(): Promise<CloseControl>; close: CloseControl } | undefined;

  function writePid(): void {
    for (const file of pidFiles) {
      try {
        writeFileSync(file, `${process.pid}\n`);
      } catch (error) {
        if (!isDiskFull(error)) throw error;
        log.warn(`${file} cannot be written: ${messageOf(error)}`);
      }
    }
  }

  return {
    async listen(open: () => Promise<CloseControl>): Promise<void> {
      control = { open, close: await open() };
      writePid();
    },

    /** Recreates deleted files, because hooks and commands would otherwise think that the server has stopped. */
    async repair(): Promise<void> {
      if (!control || [site.lock, site.socket, site.pid].every(existsSync)) return;
      if (!existsSync(site.lock)) {
        const releaseOld = release;
        release = claimSite(site);
        releaseOld();
      }
      if (!existsSync(site.socket)) {
        await control.close();
        control.close = await control.open();
        log.warn("run/control.sock was deleted, and has been recreated");
      }
      writePid();
    },

    async stopListening(): Promise<void> {
      await control?.close();
      control = undefined;
    },

    release(): void {
      for (const file of pidFiles) rmSync(file, { force: true });
      release();
    },
  };
}

export type RunFolder = ReturnType<typeof holdRunFolder>;
