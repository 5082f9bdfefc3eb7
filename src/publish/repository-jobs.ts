import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Snapshot } from "../content/snapshot.js";
import { LIVE } from "../db/rows.js";
import { streamBlob } from "../git/blobs.js";
import { createCommitReader } from "../git/commit-snapshot.js";
import { addMemoryLimits } from "../git/config.js";
import { GitError } from "../git/errors.js";
import { createHistory } from "../git/history.js";
import { createSpareShells } from "../git/launch.js";
import { withoutLargeFiles } from "../git/memory.js";
import { openRepository } from "../git/repository.js";
import type { Git } from "../git/run.js";
import { createWorkTree } from "../git/work-tree.js";
import { createFileCache } from "../pages/files/file-cache.js";
import type { Plan } from "../plan/build-plan.js";
import { causeOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { type Branches, branchesOf, describeLostBranch, howToPublish } from "./branches.js";
import type { Change } from "./changes.js";
import type { Job } from "./jobs.js";
import { syncPreviews } from "./previews.js";
import { type PublishDetails, type Publisher, REBUILDING } from "./publisher.js";
import { checkPush } from "./push-check.js";
import { newProblems, notice, type Report, type Reporter, shortCommit, stagesTo, verdict } from "./reports.js";
import { describeRollbackEnd } from "./rollback-end.js";

const NOTHING: Snapshot = {
  commit: null,
  files: new Map(),
  read: async function* () {},
  stream: () => {
    throw new Error("no files");
  },
};

/** Git goes over every file to check one out, so on a larger blog a push is answered first. */
const MOST_FILES_WAITED_FOR = 500;

const SHALLOW =
  "it comes from a shallow clone, which lacks the history that dates and ids come from; run `git fetch --unshallow` there, and push again";

/** The jobs of a site that is pushed to. `listenUrl` stands in for the site's address when it has none. A server calls `afterAnswer` after each, and `close` at the end. */
export function createRepositoryJobs(site: SitePaths, publisher: Publisher, listenUrl: string, isServed = false) {
  const spareShells = createSpareShells();
  const repository = openRepository(site, spareShells.launch);
  const workTree = createWorkTree(site, repository.git);
  const fileCache = createFileCache(site.cache, ({ hash }) => streamBlob(repository.git, hash));
  const { editions, records } = publisher;
  const readCommit = createCommitReader();
  /** What pre-receive made and reported, for post-update to use while the live site is still at `changedAt`. */
  let checked: { plan: Plan; ref: string; changedAt: number | undefined } | undefined;
  /** What a catch-up published, in case its push's post-update was only slow. */
  let caughtUp: Report[] = [];
  let untidy: Pick<Plan, "documentKeys"> | undefined;

  /** The live commit, while tree/ is yet to follow it. */
  let toCheckOut: string | null = null;

  /** Readers are served from the commit, so a failed checkout costs them nothing. */
  async function checkOut(commit: string, mendAll: boolean, report: Reporter): Promise<void> {
    const failure = await workTree.checkOut(commit, mendAll).then(() => null, causeOf);
    if (failure) report(notice(`tree/ could not be checked out: ${failure}`, "warning"));
  }

  async function afterAnswer(job: Job, report: Reporter): Promise<void> {
    // Its push is not over yet.
    if (job.do === "check") return;
    const commit = toCheckOut;
    toCheckOut = null;
    // The push that is being answered would otherwise share the processor with this.
    if (commit || job.do === "publish") await setTimeout(15);
    if (commit) await checkOut(commit, false, report);
    spareShells.refill();
  }

  async function planCommit(
    commit: string | null,
    report: Reporter,
    git: Git = repository.git,
    afresh = false,
  ): Promise<Plan> {
    const liveCommit = editions.live()?.commit;
    // A restored or repacked repository may lack the live commit; then everything is gone over.
    const liveSnapshot = liveCommit ? await readCommit(git, liveCommit).catch(() => undefined) : undefined;
    const snapshot = commit ? await readCommit(git, commit) : NOTHING;
    const history = async () => (commit ? createHistory(git, commit, withoutLargeFiles(snapshot, liveSnapshot)) : null);
    return publisher.plan({ snapshot, liveSnapshot, history, afresh, onStage: stagesTo(report) });
  }

  /** Nothing, unless a rollback was holding until this publish. */
  async function rollbackEnd(
    before: ReturnType<typeof records.head>,
    plan: Plan,
    changes: Change[],
  ): Promise<string | undefined> {
    if (!before.commit || !before.branchTip || before.commit === before.branchTip) return undefined;
    const read = (commit: string) => readCommit(repository.git, commit).catch(() => undefined);
    const [held, undone] = [await read(before.commit), await read(before.branchTip)];
    return held && undone && describeRollbackEnd({ held, undone, pushed: plan.snapshot, changes });
  }

  async function goLive(
    commit: string | null,
    details: PublishDetails,
    report: Reporter,
    afresh = false,
  ): Promise<void> {
    const earlier = checked?.plan.commit === commit ? checked : undefined;
    const isCurrent = earlier && !afresh && earlier.changedAt === editions.live()?.changedAt;
    const plan = isCurrent ? earlier.plan : await planCommit(commit, report, repository.git, afresh);
    if (!earlier) report({ is: "problems", problems: newProblems(plan.problems, publisher.knownProblems(plan)) });
    const before = records.head();
    stagesTo(report)({ doing: "Publishing" });
    const { changes, summary } = publisher.publish(plan, details);
    [checked, caughtUp, untidy] = [undefined, [], { documentKeys: plan.documentKeys }];
    const verb = details.cause === "rollback" ? "Rolled back to" : "Published";
    if (commit) report(verdict("published", `${verb} ${shortCommit(commit)}: ${summary || "nothing changed"}`));
    report({ is: "changes", changes, siteUrl: plan.settings.url || listenUrl });
    const isPushed = details.cause !== "rollback" && details.branchTip !== before.branchTip;
    const ended = isPushed && (await rollbackEnd(before, plan, changes));
    if (ended) report(notice(ended));
    stagesTo(report)({ doing: "Checking out tree/" });
    const isSlow = plan.snapshot.files.size > MOST_FILES_WAITED_FOR;
    if (isSlow && isServed && details.cause === "push" && existsSync(site.tree)) toCheckOut = commit;
    else if (commit) await checkOut(commit, details.cause === "reindex", report);
  }

  async function check(job: Extract<Job, { do: "check" }>, report: Reporter): Promise<boolean> {
    await repository.clearStaleLocks();
    const git = job.quarantine ? repository.inQuarantine(join(site.repo, "objects", job.quarantine)) : repository.git;
    const liveBranch = job.liveBranch ?? (await repository.branches()).live;
    let pending: typeof checked;
    async function problemsOf(commit: string) {
      checked = undefined;
      const plan = await planCommit(commit, report, git).catch(async (error) => {
        const lacksParents = error instanceof GitError && (await git.attempt(["rev-list", "--quiet", commit])) === null;
        throw lacksParents && /revision walk|Failed to traverse|Could not read/i.test(error.message)
          ? new UserError(SHALLOW)
          : error;
      });
      pending = { plan, ref: `refs/heads/${liveBranch}`, changedAt: editions.live()?.changedAt };
      return { found: plan.problems, known: publisher.knownProblems(plan) };
    }
    const passes = await checkPush(job, liveBranch, problemsOf, report);
    if (passes && pending) checked = pending;
    return passes;
  }

  /** A live branch that has vanished counts as unmoved, so that it is never published as an empty site. */
  async function liveTipOf({ live, tips }: Branches, report: Reporter): Promise<string | null> {
    const { commit, branchTip } = records.head();
    const tip = tips.get(live) ?? null;
    if (tip !== null || commit === null) return tip;
    const { found, fix } = await describeLostBranch(site, live, branchTip ?? commit);
    if (!(await repository.resolve(commit))) throw new UserError(`${found}, so nothing was published; ${fix}`);
    report(notice(`The last publish stays live, because ${found}; ${fix}`, "warning"));
    return branchTip;
  }

  /** Makes the index show what the records say is live, as it does not after it was lost or a publish was cut short. */
  async function rebuild(report: Reporter): Promise<void> {
    const { commit, branchTip } = records.head();
    report(notice(REBUILDING, "warning"));
    const exists = commit !== null && (await repository.resolve(commit)) !== null;
    const tip = exists ? branchTip : await liveTipOf(await branchesOf(repository), report);
    await goLive(
      exists ? commit : tip,
      { cause: "reindex", branchTip: tip },
      (made) => made.is === "stage" && report(made),
    );
  }

  /** Brings the live site and the previews up to their branches. A rollback holds while its branch stands still. */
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
      const reports =
        caughtUp.length > 0
          ? caughtUp.splice(0)
          : [verdict("published", `Published already: ${shortCommit(commit)} is live.`)];
      for (const made of reports) report(made);
    }
    // The other branches may be lost too, and their preview addresses must outlast the repair.
    if (isLost) return;
    const options = { siteUrl: editions.settings(LIVE).url || listenUrl, afresh: reindex !== null };
    await syncPreviews(publisher, branches, (tip) => planCommit(tip, report), options, report);
    const advice = refs.length > 0 && howToPublish(branches);
    if (advice) report(notice(advice));
  }

  async function rollBack(revision: string | null, report: Reporter): Promise<void> {
    let before = records.publish(records.publishes(1)[0]?.previous ?? 0);
    // A purge can leave two publishes of one commit side by side.
    while (before && before.commit === records.head().commit) before = records.publish(before.previous ?? 0);
    const commit = revision ? await repository.resolve(revision) : before?.commit;
    if (!commit) {
      throw new UserError(
        revision
          ? `${revision} is no commit of this site; \`inkhook log\` lists the publishes`
          : "there is no earlier publish to go back to",
      );
    }
    if (!revision && !(await repository.resolve(commit)))
      throw new UserError(
        `the publish before, ${shortCommit(commit)}, is no longer in the repository; run \`inkhook purge\` to forget it, or name a commit`,
      );
    const { live, tips } = await branchesOf(repository);
    const branchTip = tips.get(live) ?? records.head().branchTip;
    const { previous } = (revision ? records.lastPublishOf(commit) : before) ?? {};
    await goLive(commit, { cause: "rollback", branchTip, previous }, report);
    if (commit !== branchTip) report(notice(`This holds until the next push to ${live}.`));
  }

  async function sweep(): Promise<void> {
    if (untidy) publisher.sweep(untidy);
    untidy = undefined;
    await fileCache.sweep(editions.fileHashes());
  }

  async function run(job: Exclude<Job, { do: "purge" | "fill-search" }>, report: Reporter): Promise<boolean> {
    if (job.do === "check") return check(job, report);
    if (job.do === "tidy") {
      // A checked push that is yet to land needs what was rendered for it.
      if (!untidy || checked) return true;
      await sweep();
      await workTree.mend().catch(() => {});
      await repository.client.attempt(["gc", "--auto", "--quiet"]);
      return true;
    }
    if (job.do === "start") await repository.clearStaleLocks();
    const isMaintenance = job.do === "start" || job.do === "reindex";
    if (isMaintenance)
      await addMemoryLimits(site.repo).catch((error) =>
        report(notice(`Git's memory limits could not be set in repo.git/config: ${causeOf(error)}`, "warning")),
      );
    const isBehind = publisher.isIndexBehind();
    if (isBehind) await rebuild(report);
    if (isMaintenance || job.do === "catch-up") publisher.correctFutureTimes();

    if (job.do === "rollback") await rollBack(job.commit, report);
    else if (job.do === "reindex") await sync([], job, report);
    else if (job.do !== "publish") {
      const reports: Report[] = [];
      await sync([], null, (made) => reports.push(made) && report(made));
      if (reports.some(({ is }) => is === "verdict")) caughtUp = reports.filter(({ is }) => is !== "stage");
    } else if (!isBehind && checked?.plan.commit === job.liveTip && job.refs.join() === checked.ref) {
      // No later push has been checked, so the branch is still where the hook saw it, and git need not be asked.
      await goLive(job.liveTip, { cause: "push", branchTip: job.liveTip }, report);
    } else await sync(job.refs, null, report);
    return true;
  }

  /** Drops all that was kept for a push which never landed. */
  async function sweepAll(): Promise<void> {
    checked = undefined;
    await sweep();
  }

  return { run, afterAnswer, close: spareShells.close, sweepAll, workTree };
}

export type RepositoryJobs = ReturnType<typeof createRepositoryJobs>;
