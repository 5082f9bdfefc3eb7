import type { Db } from "../db/open.js";
import { HELPERS } from "../plan/render/pool.js";
import { createFolderJobs } from "../publish/folder-jobs.js";
import type { RunJob } from "../publish/jobs.js";
import { createPublisher } from "../publish/publisher.js";
import { notice, type Reporter } from "../publish/reports.js";
import { createRepositoryJobs } from "../publish/repository-jobs.js";
import { createSearchFiller } from "../publish/search-filler.js";
import { problemsReport } from "../publish/summaries.js";
import { once } from "../support/lazy.js";
import type { SitePaths } from "../support/paths.js";
import { appDbLoss } from "./app-db.js";

export interface JobOptions {
  site: SitePaths;
  url: string | undefined;
  listenUrl: string;
  /** Set when a folder is served instead of the repository. */
  tree: string | undefined;
}

/** A server can finish some work after a push has returned, and has readers to serve meanwhile. A command does neither. */
export const IN_A_SERVER = {
  samplesTemplates: true,
  defersSearchIndex: true,
  reindexesWithoutHelpers: true,
  defersCheckout: true,
};

/** Runs all jobs of one site. Without `app`, the records are kept only in the index until app.db is restored. */
export function openJobs(
  index: Db,
  app: Db | null,
  { site, url, listenUrl, tree }: JobOptions,
  policy: Partial<typeof IN_A_SERVER> = {},
) {
  let currentReport: Reporter = () => {};
  const onDamage = () => currentReport(notice(appDbLoss(site, "is damaged").message, "warning"));
  const publisher = createPublisher(index, {
    ...policy,
    url,
    helpers: HELPERS,
    durable: app ? { db: app, onDamage } : undefined,
  });
  const jobs = createRepositoryJobs(site, publisher, { listenUrl, defersCheckout: Boolean(policy.defersCheckout) });
  const fillSearch = createSearchFiller(index);
  const openAudit = once(async () =>
    (await import("../plan/template-audit.js")).createTemplateAudit(index, publisher.editions),
  );
  const inFolder =
    tree && createFolderJobs(site, publisher, { folder: tree, listenUrl, copyUpTo: Number.POSITIVE_INFINITY });
  const run: RunJob = async (job, report) => {
    currentReport = report;
    if (job.do === "follow-up") {
      if (!fillSearch()) return false;
      const problems = publisher.editions.needsTemplateAudit() ? (await openAudit())() : [];
      if (problems?.length) report(problemsReport(problems));
      return problems !== undefined;
    }
    if (inFolder) return inFolder(job, report);
    if (job.do !== "purge") return jobs.run(job, report);
    const { purge } = await import("./purge.js");
    await purge({ site, publisher, jobs, index, app }, job.urls, report);
    return true;
  };
  return { run, work: publisher.work, close: jobs.close };
}
