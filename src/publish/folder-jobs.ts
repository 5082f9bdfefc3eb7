import type { Snapshot } from "../content/snapshot.js";
import { LIVE } from "../db/rows.js";
import { createFolderReader, FolderChangedError } from "../git/folder-snapshot.js";
import { createFileCache } from "../pages/files/file-cache.js";
import type { Plan } from "../plan/build-plan.js";
import { codeOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { describeAddressChange } from "./address-change.js";
import { watchLists } from "./ended-lists.js";
import type { RunJob } from "./jobs.js";
import { type Publisher, REBUILDING } from "./publisher.js";
import { newProblems, notice, type Reporter, sharedDrafts, stagesTo, verdict } from "./reports.js";
import { changesReport, problemsReport } from "./summaries.js";

const ATTEMPTS = 3;

export interface FolderOptions {
  folder: string;
  listenUrl: string;
  /** Served files up to this size are copied into the cache, so that they change with the publish and not the folder. */
  copyUpTo: number;
  /** Drafts and scheduled entries are served too, so their earlier addresses have to redirect. */
  showsHidden?: boolean;
}

export function createFolderJobs(
  site: SitePaths,
  publisher: Publisher,
  { folder, listenUrl, copyUpTo, showsHidden }: FolderOptions,
): RunJob {
  const reader = createFolderReader(folder);
  let liveSnapshot: Snapshot | undefined;

  function recordHiddenUrls({ entries }: Plan): void {
    const now = Date.now();
    publisher.records.write((records) => {
      for (const { entry } of entries)
        if (entry.draft || entry.opensAt > now) records.holdUrl(entry.url, entry.identity, now, now);
    });
  }

  async function publishFolder(afresh: boolean, report: Reporter): Promise<void> {
    if (publisher.isIndexBehind()) report(notice(REBUILDING, "warning"));
    const onStage = stagesTo(report);
    onStage({ doing: "Reading the files" });
    const snapshot = await reader.snapshot();
    const plan = await publisher.plan({
      snapshot,
      liveSnapshot,
      history: reader.history,
      afresh,
      onStage,
    });
    const fileCache = createFileCache(site.cache, (file) => snapshot.stream({ ...file, type: "file" }));
    onStage({ doing: "Publishing" });
    await fileCache.sweep(publisher.editions.fileHashes());
    for (const file of plan.files) if (file.size <= copyUpTo) await fileCache.locate(file);
    report(problemsReport(newProblems(plan.problems, publisher.knownProblems(plan))));
    const endedLists = watchLists(publisher.editions, plan);
    const ofAddress = describeAddressChange(publisher.editions.settings(LIVE), plan.settings);
    const { changes, summary } = publisher.publish(plan, { cause: "folder", branchTip: null });
    if (showsHidden) recordHiddenUrls(plan);
    liveSnapshot = snapshot;
    publisher.sweep(plan);
    report(verdict("published", `Published the folder: ${summary || "nothing changed"}`));
    report(changesReport(changes, plan.settings.url || listenUrl));
    if (!showsHidden)
      for (const one of [...sharedDrafts(plan, plan.settings.url || listenUrl), ...endedLists(), ...ofAddress])
        report(one);
  }

  return async (job, report) => {
    if (job.do === "tidy" || job.do === "check-out") return true;
    if (job.do !== "start" && job.do !== "reindex") {
      throw new UserError(`this site is served from ${folder}, so change that folder and run \`inkhook reindex\``);
    }
    for (let attempt = 1; ; attempt += 1) {
      try {
        await publishFolder(job.do === "reindex" && job.full, report);
        return true;
      } catch (error) {
        // The next checkout may have begun while this one was being read.
        if (attempt === ATTEMPTS || !(error instanceof FolderChangedError || codeOf(error) === "ENOENT")) throw error;
      }
    }
  };
}
