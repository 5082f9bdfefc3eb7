import { join } from "node:path";
import type { Snapshot } from "../content/snapshot.js";
import { streamBlob } from "../git/blobs.js";
import { createCommitReader } from "../git/commit-snapshot.js";
import { createHistory } from "../git/history.js";
import { openRepository } from "../git/repository.js";
import type { Git } from "../git/run.js";
import { createFileCache } from "../pages/files/file-cache.js";
import { messageOf, UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { printable } from "../support/text.js";
import { liveSettings } from "./baseline.js";
import { type Branches, branchesOf, sayHowToPublish } from "./branches.js";
import type { Job, RunJob } from "./jobs.js";
import type { Plan } from "./plan.js";
import { syncPreviews } from "./previews.js";
import type { Occasion, Publisher } from "./publisher.js";
import { checkPush } from "./push-check.js";
import { newProblems, type Say, sayChanges, sayProblems, sayProgress, shortCommit } from "./report.js";

const NOTHING: Snapshot = {
  commit: null,
  files: new Map(),
  read: async function* () {},
  stream: () => {
    throw new Error("no files");
  },
};

/** The jobs of a site that is pushed to. `listenUrl` stands in for the site's address when it has none. */
export function createRepositoryJobs(site: SitePaths, publisher: Publisher, listenUrl: string): RunJob {
  const repository = openRepository(site);
  const blobs = createFileCache(site.cache, ({ hash }) => streamBlob(repository.git, hash));
  const { editions, memory } = publisher;
  const readCommit = createCommitReader();
  /** What pre-receive made and reported, for post-update to use. */
  let checked: Plan | undefined;
  let untidy: Pick<Plan, "documentKeys"> | undefined;

  async function planCommit(commit: string | null, say: Say, git: Git = repository.git, afresh = false): Promise<Plan> {
    const liveCommit = editions.live()?.commit;
    // A restored or repacked repository may lack the live commit; then everything is gone over.
    const live = liveCommit ? await readCommit(git, liveCommit).catch(() => undefined) : undefined;
    const snapshot = commit ? await readCommit(git, commit) : NOTHING;
    const history = async () => (commit ? createHistory(git, commit) : null);
    return publisher.plan({ snapshot, live, history, afresh, progress: sayProgress(say) });
  }

  async function goLive(commit: string | null, occasion: Occasion, say: Say, afresh = false): Promise<void> {
    // Readers are served from the commit, so a failed checkout costs them nothing.
    const checkout =
      commit &&
      repository.checkOut(commit, occasion.cause === "reindex").then(
        () => null,
        (error: unknown) => messageOf(error),
      );
    try {
      const wasChecked = checked?.commit === commit;
      const plan =
        checked && wasChecked && !afresh && checked.basedOn === editions.live()?.changedAt
          ? checked
          : await planCommit(commit, say, repository.git, afresh);
      if (!wasChecked) sayProblems(newProblems(plan.problems, plan.baseline.problems), say);
      checked = undefined;
      const { changes, summary } = publisher.publish(plan, occasion);
      untidy = { documentKeys: plan.documentKeys };
      if (commit)
        say(
          `${occasion.cause === "rollback" ? "Rolled back to" : "Published"} ${shortCommit(commit)}: ${summary || "nothing changed"}`,
        );
      sayChanges(changes, plan.settings.url || listenUrl, say);
      const failure = await checkout;
      if (failure) say(`tree/ could not be checked out: ${printable(failure)}`);
    } finally {
      await checkout;
    }
  }

  /** A rollback holds for as long as the branch stands where it stood. */
  function due({ live, tips }: Branches): { commit: string | null; branchTip: string | null; isNew: boolean } {
    const head = editions.live();
    const branchTip = tips.get(live) ?? null;
    const isNew = head?.branchTip !== branchTip;
    return { commit: isNew ? branchTip : (head?.commit ?? null), branchTip, isNew };
  }

  async function rollBack(revision: string | null, say: Say): Promise<void> {
    const [last] = memory.publishes(1);
    const commit = revision ? await repository.resolve(revision) : memory.publish(last?.previous ?? 0)?.commit;
    if (!commit) {
      throw new UserError(
        revision
          ? `${printable(revision)} is no commit of this site; \`inkhook log\` lists the publishes`
          : "there is no earlier publish to go back to",
      );
    }
    const target = revision ? memory.lastPublishOf(commit) : memory.publish(last?.previous ?? 0);
    const { branchTip } = due(await branchesOf(repository, []));
    await goLive(commit, { cause: "rollback", branchTip, previous: target?.previous }, say);
    if (commit !== branchTip) say(`This holds until the next push to ${repository.liveBranch()}.`);
  }

  async function check(job: Extract<Job, { do: "check" }>, say: Say): Promise<boolean> {
    await repository.clearStaleLocks();
    const git = job.quarantine ? repository.inQuarantine(join(site.repo, "objects", job.quarantine)) : repository.git;
    const planAndKeep = async (commit: string) => {
      checked = await planCommit(commit, say, git);
      return checked;
    };
    const passes = await checkPush(job, repository.liveBranch(), planAndKeep, say);
    if (!passes) checked = undefined;
    return passes;
  }

  /** Brings the live site and the previews up to their branches. */
  async function sync(job: Extract<Job, { do: "publish" | "start" | "reindex" }>, say: Say): Promise<void> {
    const refs = job.do === "publish" ? job.refs : [];
    const live = repository.liveBranch();
    const pushedTip = refs.join() === `refs/heads/${live}` ? repository.justPushed(live) : null;
    if (pushedTip && pushedTip !== editions.live()?.branchTip)
      return goLive(pushedTip, { cause: "push", branchTip: pushedTip }, say);

    const branches = await branchesOf(repository, refs);
    const { commit, branchTip, isNew } = due(branches);
    const isReindex = job.do === "reindex";
    if (isNew || isReindex)
      await goLive(commit, { cause: isReindex ? "reindex" : "push", branchTip }, say, isReindex && job.full);
    else if (branches.pushed.includes(live)) say(`Published already: ${shortCommit(commit)} is live.`);
    const options = { siteUrl: liveSettings(editions).url || listenUrl, afresh: isReindex };
    await syncPreviews(publisher, branches, (tip) => planCommit(tip, say), options, say);
    if (job.do === "publish") sayHowToPublish(branches, say);
  }

  async function tidy(): Promise<void> {
    // A checked push that is yet to land needs what was rendered for it.
    if (!untidy || checked) return;
    publisher.sweep(untidy);
    untidy = undefined;
    await blobs.sweep(editions.fileHashes());
    await repository.git.attempt(["gc", "--auto", "--quiet"]);
  }

  return async (job, say) => {
    if (job.do === "check") return check(job, say);
    if (job.do === "start") await repository.clearStaleLocks();
    if (job.do === "rollback") await rollBack(job.commit, say);
    else await (job.do === "tidy" ? tidy() : sync(job, say));
    return true;
  };
}
