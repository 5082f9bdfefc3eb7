import { existsSync } from "node:fs";
import type { Snapshot } from "../content/snapshot.js";
import { LIVE } from "../db/rows.js";
import { streamBlob } from "../git/blobs.js";
import { createCommitReader } from "../git/commit-snapshot.js";
import { createHistory } from "../git/history.js";
import { withLfsFiles } from "../git/lfs/snapshot.js";
import { openLfsStore } from "../git/lfs/store.js";
import { withoutLargeFiles } from "../git/memory.js";
import type { Repository } from "../git/repository.js";
import type { Git } from "../git/run.js";
import { createWorkTree } from "../git/work-tree.js";
import { createFileCache } from "../pages/files/file-cache.js";
import type { Plan } from "../plan/build-plan.js";
import { causeOf } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural } from "../support/text.js";
import { describeAddressChange } from "./address-change.js";
import { watchLists } from "./ended-lists.js";
import { suggestLfs } from "./large-files.js";
import type { PublishDetails, Publisher } from "./publisher.js";
import { notice, type Reporter, sharedDrafts, shortCommit, stagesTo, verdict } from "./reports.js";
import { describeRollbackEnd } from "./rollback-end.js";
import { changesReport } from "./summaries.js";

const EMPTY_SNAPSHOT: Snapshot = {
  commit: null,
  files: new Map(),
  read: async function* () {},
  stream: () => {
    throw new Error("no files");
  },
};

/** A checkout scans every file, so a server answers a larger blog's push first and checks out tree/ when it is idle. */
const MAX_FILES_TO_WAIT_FOR = 500;

export interface LiveSiteOptions {
  listenUrl: string;
  /** True in a server, which runs the "check-out" job when it is idle. */
  defersCheckout: boolean;
}

/** Plans commits and makes them live, and keeps tree/ and the caches in step with the live commit. */
export function createLiveSite(
  site: SitePaths,
  repository: Repository,
  publisher: Publisher,
  { listenUrl, defersCheckout }: LiveSiteOptions,
) {
  const { editions, records } = publisher;
  const workTree = createWorkTree(site, repository.git);
  const fileCache = createFileCache(site.cache, ({ hash }) => streamBlob(repository.git, hash), site.tree);
  const lfs = openLfsStore(site.repo);
  const readCommit = withLfsFiles(createCommitReader(), lfs);
  /** The last publish, until it has been cleaned up after. */
  let unswept: Pick<Plan, "commit" | "documentKeys"> | undefined;

  /** A restored or repacked repository may lack a commit that was once live. */
  const readIfPresent = async (commit: string | null | undefined, git = repository.git) =>
    commit ? readCommit(git, commit).catch(() => undefined) : undefined;

  /** Readers are served from the commit, so a failed checkout is only a warning. */
  async function checkOut(commit: string, checksAllFiles: boolean, report: Reporter): Promise<void> {
    const failure = await workTree.checkOut(commit, checksAllFiles).then(() => null, causeOf);
    if (failure) report(notice(`tree/ could not be checked out: ${failure}`, "warning"));
  }

  return {
    workTree,
    lfs,

    snapshotOf: (commit: string, git: Git) => readCommit(git, commit),
    liveSnapshot: (git: Git) => readIfPresent(editions.live()?.commit, git),

    async plan(commit: string | null, report: Reporter, { git = repository.git, afresh = false } = {}): Promise<Plan> {
      const liveSnapshot = await readIfPresent(editions.live()?.commit, git);
      const snapshot = commit ? await readCommit(git, commit) : EMPTY_SNAPSHOT;
      const history = async () =>
        commit ? createHistory(git, commit, withoutLargeFiles(snapshot, liveSnapshot)) : null;
      return publisher.plan({ snapshot, liveSnapshot, history, afresh, onStage: stagesTo(report) });
    },

    async publish(plan: Plan, details: PublishDetails, report: Reporter): Promise<void> {
      const { commit, documentKeys, snapshot } = plan;
      const before = records.head();
      stagesTo(report)({ doing: "Publishing" });
      const endedLists = watchLists(editions, plan);
      const ofAddress = describeAddressChange(editions.settings(LIVE), plan.settings);
      const { changes, summary } = publisher.publish(plan, details);
      unswept = { commit, documentKeys };

      const verb = details.cause === "rollback" ? "Rolled back to" : "Published";
      if (commit) report(verdict("published", `${verb} ${shortCommit(commit)}: ${summary || "nothing changed"}`));
      report(changesReport(changes, plan.settings.url || listenUrl));
      for (const one of [...sharedDrafts(plan, plan.settings.url || listenUrl), ...endedLists(), ...ofAddress])
        report(one);
      if (plan.uncheckedPages)
        report(
          notice(
            `The templates were checked on a sample. The server now checks the other ${plural(plan.uncheckedPages, "page")}, and \`inkhook status\` shows any that fail.`,
          ),
        );
      if (details.cause === "push") await suggestLfs(site.repo, await readIfPresent(before.commit), plan, report);
      const hasMoved = details.cause !== "rollback" && details.branchTip !== before.branchTip;
      if (hasMoved && before.commit !== before.branchTip) {
        const held = await readIfPresent(before.commit);
        const undone = await readIfPresent(before.branchTip);
        if (held && undone) report(notice(describeRollbackEnd({ held, undone, pushed: snapshot, changes })));
      }

      stagesTo(report)({ doing: "Checking out tree/" });
      const isLargePush = details.cause === "push" && snapshot.files.size > MAX_FILES_TO_WAIT_FOR;
      const wasDeleted = before.commit !== null && !existsSync(site.tree);
      if (commit && (!isLargePush || !defersCheckout || wasDeleted))
        await checkOut(commit, details.cause === "reindex", report);
    },

    async finishCheckout(report: Reporter): Promise<void> {
      if (unswept?.commit && unswept.commit !== workTree.commit()) await checkOut(unswept.commit, false, report);
    },

    needsSweep: () => unswept !== undefined,

    async sweep(): Promise<void> {
      if (unswept) publisher.sweep(unswept);
      unswept = undefined;
      await fileCache.sweep(editions.fileHashes());
    },
  };
}

export type LiveSite = ReturnType<typeof createLiveSite>;
