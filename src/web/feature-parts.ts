import type { Db } from "../db/open.js";
import type { RunJob } from "../publish/jobs.js";
import type { SitePaths } from "../support/paths.js";
import type { Guards } from "./guards.js";
import type { ResponseCache } from "./response-cache.js";

/** What the server gives each optional feature's routes. */
export interface FeatureParts {
  cache: ResponseCache;
  guards: Guards;
  site: SitePaths;
  /** content.db, for what an edition does not show: drafts, previews and the records. It must not be written. */
  index: Db;
  /** Set if a folder is served instead of the repository. */
  tree: string | undefined;
  isReplica: boolean;
  /** Runs a job on the primary's indexer. A failure is reported as a verdict. */
  runJob: RunJob;
  allowPrivateFetch: boolean;
  /** False for a replica, and for a server that has no SMTP server. */
  sendsMail: boolean;
  /** Creates a store on app.db. Its methods answer 503 if the database fails. */
  onAppDb<Store extends object>(create: (db: Db) => Store): Store;
  /** Resolves once every server shows the latest replies and the statistics are written. */
  sync(): Promise<void>;
  /** `url` is safe to log. It is missing when the error belongs to no open request. */
  onFailure(error: unknown, url?: string): void;
}
