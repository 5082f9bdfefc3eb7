import { availableParallelism } from "node:os";
import type { Db } from "../db/open.js";
import type { SitePaths } from "../support/paths.js";
import { createFolderJobs } from "./folder-jobs.js";
import { createPublisher } from "./publisher.js";
import { createRepositoryJobs } from "./repository-jobs.js";

export interface IndexerOptions {
  site: SitePaths;
  /** The site's address, when the server was given one. */
  url: string | undefined;
  listenUrl: string;
  /** Set when a folder is served in place of the site's repository. */
  tree: string | undefined;
}

/** Each helper thread costs about 60 MB while it lives. */
export const HELPERS = Math.min(availableParallelism() - 1, 2);

export function openJobs(db: Db, { site, url, listenUrl, tree }: IndexerOptions) {
  const publisher = createPublisher(db, { url, helpers: HELPERS });
  const run = tree
    ? createFolderJobs(site, publisher, { folder: tree, listenUrl, copyUpTo: Number.POSITIVE_INFINITY })
    : createRepositoryJobs(site, publisher, listenUrl);
  return { run, work: publisher.work };
}
