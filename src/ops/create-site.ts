import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { openAppDb, openContentDb } from "../db/open.js";
import { createRepository, type InitialContent } from "../git/create.js";
import { requireGit } from "../git/health.js";
import { packaged, type SitePaths } from "../support/paths.js";
import { fillNewSite } from "./new-site.js";

/** With none of these, a site starts with the starter blog. */
export interface InitOptions {
  empty?: boolean;
  from?: string;
  objectFormat?: string;
}

export const SHALLOW =
  "Warning: that is a shallow clone, so a post with no date of its own permanently gets the date of the oldest commit there. " +
  "To fix this, run `git fetch --unshallow` in it, delete this site, and make it again.";

export async function createSite(site: SitePaths, { empty, from, objectFormat }: InitOptions): Promise<void> {
  await requireGit();
  const content: InitialContent = from
    ? { from: existsSync(from) ? resolve(from) : from }
    : empty
      ? "empty"
      : { starter: packaged("content") };
  await fillNewSite(site, async (draft) => {
    await createRepository(draft.repo, content, objectFormat);
    openContentDb(draft.contentDb).close();
    openAppDb(draft.appDb).close();
  });
}
