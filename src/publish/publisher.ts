import { isDeepStrictEqual } from "node:util";
import { createDocumentStore } from "../db/documents.js";
import { createEditionStore } from "../db/editions.js";
import { createMemoryStore } from "../db/memory.js";
import type { Db } from "../db/open.js";
import { type Change, changesOf, summarise } from "./changes.js";
import type { PlanRequest } from "./gather.js";
import { createPlanner, type Plan, type PlannerOptions } from "./plan.js";

export interface Occasion {
  cause: string;
  branchTip: string | null;
  /** Where a rollback from here leads, when that is not the publish before. */
  previous?: number | null;
}

/** Plans and makes publishes. It is the one writer of content.db, and its caller runs one job at a time. */
export function createPublisher(db: Db, options: PlannerOptions = {}) {
  const editions = createEditionStore(db);
  const memory = createMemoryStore(db);
  const documents = createDocumentStore(db);
  const makePlan = createPlanner(db, editions, memory, options);
  let [rendered, planned] = [0, 0];

  function rememberIdentities({ identities, baseline: { identities: stored } }: Plan): void {
    const changed = [...identities].filter(([path, identity]) => stored.get(path) !== identity);
    const newHomes = new Map(changed.map(([path, { id }]) => [id, path]));
    if (changed.length === 0) return;
    for (const [path, { id }] of stored) if ((newHomes.get(id) ?? path) !== path) memory.forgetPath(path);
    for (const [path, identity] of changed)
      if ((newHomes.get(identity.id) ?? path) === path) memory.saveIdentity(path, identity);
  }

  function rememberUrls({ entries, baseline: before }: Plan, now: number): void {
    const unchanged = new Set(entries.map(({ fingerprint }) => fingerprint));
    for (const old of before.entries.values()) {
      if (old.opensAt > now && !unchanged.has(old.fingerprint)) memory.releaseUnseenUrl(old.url, old.identity, now);
    }
    for (const { entry, fingerprint } of entries) {
      if (entry.draft || before.entries.get(entry.path)?.fingerprint === fingerprint) continue;
      memory.holdUrl(entry.url, entry.identity, Math.max(now, entry.opensAt), now);
    }
  }

  return {
    editions,
    memory,
    /** Since this publisher was made: the files that it rendered, and the entries that it went over. */
    work: () => ({ rendered, planned }),

    async plan(request: PlanRequest): Promise<Plan> {
      const plan = await makePlan(request);
      rendered += plan.rendered;
      planned += plan.entries.length;
      return plan;
    },

    /** Makes a plan live, in one transaction. A plan that changes nothing leaves no trace. */
    publish(plan: Plan, { cause, branchTip, previous }: Occasion): { changes: Change[]; summary: string } {
      const now = Date.now();
      const changes = changesOf(plan, now);
      const summary = summarise(changes, plan, editions.changedFiles(plan));
      const live = editions.live();
      const isNewCommit = live?.commit !== plan.commit;
      const isSame =
        !summary &&
        !isNewCommit &&
        live.branchTip === branchTip &&
        live.recipe === plan.recipe &&
        plan.rendered === 0 &&
        plan.entries.length === plan.baseline.entries.size &&
        plan.problems.length === plan.baseline.problems.length &&
        plan.problems.every((problem, at) => isDeepStrictEqual(problem, plan.baseline.problems[at]));
      if (isSame) return { changes, summary };

      editions.atomically(() => {
        editions.writeLive(plan, branchTip);
        rememberIdentities(plan);
        rememberUrls(plan, now);
        if (plan.commit === null ? !summary : !isNewCommit) return;
        const [last] = memory.publishes(1);
        memory.logPublish({
          at: now,
          commit: plan.commit,
          cause,
          summary,
          previous: previous === undefined ? (last?.id ?? null) : previous,
        });
      });
      return { changes, summary };
    },

    /** Drops the rendered files that nothing shows any more. */
    sweep: (plan: Pick<Plan, "documentKeys">) => documents.sweep(plan.documentKeys),
  };
}

export type Publisher = ReturnType<typeof createPublisher>;
