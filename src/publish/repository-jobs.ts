import { join } from "node:path";
import { LIVE } from "../db/rows.js";
import { addDefaultSettings } from "../git/config.js";
import { createSpareShells } from "../git/launch.js";
import { openRepository } from "../git/repository.js";
import type { Plan } from "../plan/build-plan.js";
import { causeOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { type Branches, branchesOf, describeLostBranch, howToPublish } from "./branches.js";
import type { Job } from "./jobs.js";
import { findMissingObjects } from "./large-files.js";
import { createLiveSite, type LiveSiteOptions } from "./live-site.js";
import { syncPreviews } from "./previews.js";
import { type PublishDetails, type Publisher, REBUILDING } from "./publisher.js";
import { checkPush } from "./push-check.js";
import { newProblems, notice, type Report, type Reporter, shortCommit, verdict } from "./reports.js";
import { findRollbackTarget } from "./rollback-target.js";
import { problemsReport } from "./summaries.js";

type Push =
  | { state: "none" }
  /** pre-receive accepted it. Its plan is valid while the live site is still at `changedAt`. */
  | { state: "checked"; plan: Plan; ref: string; changedAt: number | undefined }
  /** A catch-up published it first. If its post-update is only late, that prints these reports. */
  | { state: "published"; reports: Report[] };

export function createRepositoryJobs(site: SitePaths, publisher: Publisher, options: LiveSiteOptions) {
  const spareShells = createSpareShells();
  const repository = openRepository(site, spareShells.launch);
  const liveSite = createLiveSite(site, repository, publisher, options);
  const { editions, records } = publisher;
  let push: Push = { state: "none" };
  /** The plan of the last job, if that was a trial. The editor pushes its commit next. */
  let tried: Plan | undefined;

  const checkedPush = (commit: string | null) =>
    push.state === "checked" && push.plan.commit === commit ? push : undefined;

  async function preReceive(
    job: Extract<Job, { do: "check" }>,
    ready: Plan | undefined,
    report: Reporter,
  ): Promise<boolean> {
    await repository.clearStaleLocks();
    const git = job.quarantine ? repository.inQuarantine(join(site.repo, "objects", job.quarantine)) : repository.git;
    const updatesHead = job.updates.some(({ ref }) => ref === `refs/heads/${job.headBranch}`);
    const liveBranch = (updatesHead && job.headBranch) || (await repository.branches()).live;
    let plan: Plan | undefined;

    async function problemsOf(commit: string) {
      push = { state: "none" };
      plan = ready?.commit === commit ? ready : await liveSite.plan(commit, report, { git });
      return { found: plan.problems, known: publisher.knownProblems(plan) };
    }

    const findMissing = () => findMissingObjects(liveSite, job.updates, git, report);
    const passes = await checkPush(job, { git, liveBranch, findMissing, problemsOf }, report);
    const ref = `refs/heads/${liveBranch}`;
    if (passes && plan) push = { state: "checked", plan, ref, changedAt: editions.live()?.changedAt };
    return passes;
  }

  async function postUpdate({ refs, liveTip }: Extract<Job, { do: "publish" }>, report: Reporter): Promise<void> {
    // If no later push has been checked, the branch is still where the hook saw it, so git need not be asked.
    if (checkedPush(liveTip)?.ref === refs.join()) await goLive(liveTip, { cause: "push", branchTip: liveTip }, report);
    else await sync(refs, null, report);
  }

  async function catchUp(report: Reporter): Promise<void> {
    const reports: Report[] = [];
    await sync([], null, (made) => {
      if (made.is !== "stage") reports.push(made);
      report(made);
    });
    if (reports.some(({ is }) => is === "verdict")) push = { state: "published", reports };
  }

  async function goLive(commit: string | null, details: PublishDetails, report: Reporter, afresh = false) {
    const checked = checkedPush(commit);
    const isValid = checked && !afresh && checked.changedAt === editions.live()?.changedAt;
    const plan = isValid ? checked.plan : await liveSite.plan(commit, report, { afresh });
    if (!checked) report(problemsReport(newProblems(plan.problems, publisher.knownProblems(plan))));
    await liveSite.publish(plan, details, report);
    push = { state: "none" };
  }

  /** A missing live branch is treated as unmoved, so that it is never published as an empty site. */
  async function liveTipOf({ live, tips }: Branches, report: Reporter): Promise<string | null> {
    const { commit, branchTip } = records.head();
    const tip = tips.get(live) ?? null;
    if (tip !== null || commit === null) return tip;
    const { found, fix } = await describeLostBranch(site, live, branchTip ?? commit);
    if (!(await repository.resolve(commit))) throw new UserError(`${found}, so nothing was published; ${fix}`);
    report(notice(`The last publish stays live, because ${found}; ${fix}`, "warning"));
    return branchTip;
  }

  /** Rebuilds the index from the recorded live commit, after the index was lost or a publish was interrupted. */
  async function rebuild(report: Reporter): Promise<void> {
    const { commit, branchTip } = records.head();
    report(notice(REBUILDING, "warning"));
    const exists = commit !== null && (await repository.resolve(commit)) !== null;
    const tip = exists ? branchTip : await liveTipOf(await branchesOf(repository), report);
    const stagesOnly: Reporter = (made) => made.is === "stage" && report(made);
    await goLive(exists ? commit : tip, { cause: "reindex", branchTip: tip }, stagesOnly);
  }

  /** Updates the live site and the previews to their branches. A rollback stays live until its branch moves. */
  async function sync(refs: string[], reindex: { full: boolean } | null, report: Reporter): Promise<void> {
    const branches = await branchesOf(repository, refs);
    const head = records.head();
    const branchTip = await liveTipOf(branches, report);
    const isLost = head.commit !== null && !branches.tips.has(branches.live);
    const isNew = head.branchTip !== branchTip || !editions.live();
    const commit = isNew ? branchTip : head.commit;
    if (isNew || reindex)
      await goLive(commit, { cause: reindex ? "reindex" : "push", branchTip }, report, reindex?.full);
    else if (branches.pushed.includes(branches.live)) {
      if (push.state === "published") {
        for (const made of push.reports) report(made);
        push = { state: "none" };
      } else report(verdict("published", `Published already: ${shortCommit(commit)} is live.`));
    }

    // The other branches may be missing too, and their preview URLs must survive the repair.
    if (isLost) return;
    const siteUrl = editions.settings(LIVE).url || options.listenUrl;
    const planTip = (tip: string) => liveSite.plan(tip, report);
    await syncPreviews(publisher, branches, planTip, { siteUrl, afresh: reindex !== null }, report);
    const advice = refs.length > 0 && howToPublish(branches);
    if (advice) report(notice(advice));
  }

  async function rollBack(revision: string | null, report: Reporter): Promise<void> {
    const { commit, previous } = await findRollbackTarget(records, repository, revision);
    const { live, tips } = await branchesOf(repository);
    const branchTip = tips.get(live) ?? records.head().branchTip;
    await goLive(commit, { cause: "rollback", branchTip, previous }, report);
    if (commit !== branchTip) report(notice(`This rollback stays live until the next push to ${live}.`));
  }

  async function warmUp(): Promise<boolean> {
    const snapshot = await liveSite.liveSnapshot(repository.git);
    if (snapshot) await publisher.layoutOf(snapshot);
    return true;
  }

  async function tidy(): Promise<void> {
    // A checked push still needs the documents that were rendered for it.
    if (!liveSite.needsSweep() || push.state === "checked") return;
    await liveSite.sweep();
    await liveSite.workTree.repair().catch(() => {});
    await repository.client.attempt(["gc", "--auto", "--quiet"]);
  }

  /** Repairs what a crash, a restore or a wrong clock may have left, before a job that can publish. */
  async function prepare(kind: Job["do"], report: Reporter): Promise<void> {
    if (kind === "start") await repository.clearStaleLocks();
    const isMaintenance = kind === "start" || kind === "reindex";
    if (isMaintenance)
      await addDefaultSettings(site.repo).catch((error) =>
        report(notice(`Git's settings could not be added to repo.git/config: ${causeOf(error)}`, "warning")),
      );
    if (publisher.isIndexBehind()) await rebuild(report);
    if (isMaintenance || kind === "catch-up") publisher.correctFutureTimes();
  }

  return {
    workTree: liveSite.workTree,
    close: spareShells.close,

    async run(job: Exclude<Job, { do: "purge" | "follow-up" }>, report: Reporter): Promise<boolean> {
      if (job.do === "warm-up") return warmUp();
      const ready = tried;
      tried = undefined;
      if (job.do === "check") return preReceive(job, ready, report);
      if (job.do === "try") {
        const { tryCommit } = await import("./trial.js");
        const parts = { liveSite, publisher, listenUrl: options.listenUrl };
        const { trial, plan } = await tryCommit(job, repository.inQuarantine(job.objects), parts);
        tried = job.rendersPage ? undefined : plan;
        report({ is: "trial", trial });
      } else if (job.do === "tidy" || job.do === "check-out") {
        await (job.do === "tidy" ? tidy() : liveSite.finishCheckout(report));
        // Both run while a server is idle, and both may have used a spare shell.
        spareShells.refill();
      } else {
        await prepare(job.do, report);
        if (job.do === "publish") await postUpdate(job, report);
        else if (job.do === "rollback") await rollBack(job.commit, report);
        else if (job.do === "reindex") await sync([], job, report);
        else await catchUp(report);
      }
      return true;
    },

    /** Sweeps, and also discards a push that was checked but never completed. */
    async sweepAll(): Promise<void> {
      push = { state: "none" };
      tried = undefined;
      await liveSite.sweep();
    },
  };
}

export type RepositoryJobs = ReturnType<typeof createRepositoryJobs>;
