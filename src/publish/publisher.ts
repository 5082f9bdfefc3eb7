import { createDocumentStore } from "../db/documents.js";
import { createEditionStore } from "../db/editions.js";
import { createMemoryStore } from "../db/memory.js";
import type { Db } from "../db/open.js";
import { type Baseline, loadBaseline } from "./baseline.js";
import { type Change, changesOf, summarise } from "./changes.js";
import { createTemplateCheck } from "./check-templates.js";
import { createLibrary } from "./library.js";
import { createPlanner, type Plan, type PlanRequest } from "./plan.js";

export interface PublisherOptions {
  /** The site's address, when the server was given one. */
  url?: string;
  /** Threads that may help to render. */
  helpers?: number;
}

export interface Occasion {
  cause: string;
  branchTip: string | null;
  /** Where a rollback from here leads, when that is not the publish before. */
  previous?: number | null;
}

/** Plans and makes publishes. It is the one writer of content.db, and its caller runs one job at a time. */
export function createPublisher(db: Db, { url, helpers = 0 }: PublisherOptions = {}) {
  const editions = createEditionStore(db);
  const memory = createMemoryStore(db);
  const library = createLibrary(createDocumentStore(db), helpers);
  const planAgainst = createPlanner({ library, memory, url, checkTemplates: createTemplateCheck(db, editions) });
  let cached: Baseline | undefined;
  let rendered = 0;

  const baseline = (): Baseline => {
    cached ??= loadBaseline(editions, memory);
    return cached;
  };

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
    baseline,
    /** Files rendered since this publisher was made. */
    rendered: () => rendered,

    async plan(request: PlanRequest): Promise<Plan> {
      const plan = await planAgainst(request, baseline());
      rendered += plan.rendered;
      return plan;
    },

    /** Makes a plan live, in one transaction. A plan that changes nothing leaves no trace. */
    publish(plan: Plan, { cause, branchTip, previous }: Occasion): { changes: Change[]; summary: string } {
      const now = Date.now();
      const changes = changesOf(plan, now);
      const summary = summarise(changes, plan, editions.changedFiles(plan.files));
      const live = editions.live();
      const isNewCommit = live?.commit !== plan.commit;
      const sameProblems = () => JSON.stringify(plan.problems) === JSON.stringify(plan.baseline.problems);
      const sameEntries = plan.entries.length === plan.baseline.entries.size;
      if (
        !summary &&
        !isNewCommit &&
        live?.branchTip === branchTip &&
        sameEntries &&
        sameProblems() &&
        plan.rendered === 0
      )
        return { changes, summary };

      cached = undefined;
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
    sweep: (plan: Plan) => library.sweep(plan.documentKeys),
  };
}

export type Publisher = ReturnType<typeof createPublisher>;
