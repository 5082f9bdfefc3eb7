import { createDocumentStore } from "../db/documents.js";
import { createEditionStore, isFromFuture } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { type DurableRecords, openRecords } from "../db/records.js";
import { type KnownProblem, LIVE } from "../db/rows.js";
import type { Plan } from "../plan/build-plan.js";
import { createPlanner, type PlannerOptions, type PlanRequest } from "../plan/plan-site.js";
import { type Change, changesOf, summarise } from "./changes.js";
import { correctFutureTimes } from "./clock.js";
import { recordFiles, recordLastGood, recordUrls } from "./record-publish.js";

export interface PublishDetails {
  cause: "push" | "reindex" | "rollback" | "folder" | "check";
  branchTip: string | null;
  /** The publish that a rollback from this one leads to, if it is not the previous one. */
  previous?: number | null;
}

export interface PublisherOptions extends PlannerOptions {
  /** Without it, the records are kept in the index alone. */
  durable?: DurableRecords;
}

const textOf = (problems: KnownProblem[]) =>
  problems
    .map(({ owner, file, line, severity, message, hash }) => [owner, file, line, severity, message, hash].join("\0"))
    .sort()
    .join("\n");

/** Plans and publishes. It is the only writer of content.db, and its caller must run one job at a time. */
export function createPublisher(db: Db, options: PublisherOptions = {}) {
  const editions = createEditionStore(db);
  const records = openRecords(db, options.durable);
  const documents = createDocumentStore(db);
  const { planSite, layoutOf } = createPlanner(db, editions, records, options);
  const storedProblems = (plan: Plan) => editions.problems(LIVE, plan.affectedPaths);
  /** A warning that is said once may have been said of a file that this plan does not affect. */
  const knownProblems = (plan: Plan) =>
    plan.problems.some(({ isSaidOnce }) => isSaidOnce) ? editions.problems(LIVE) : storedProblems(plan);
  let rendered = 0;
  let planned = 0;

  return {
    index: db,
    layoutOf,
    editions,
    records,
    /** Returns the live site's problems at the paths that a plan affects. */
    knownProblems,
    work: () => ({ rendered, planned }),

    /** Reconciles the two copies of the records. Returns true if the index must be rebuilt. */
    isIndexBehind(): boolean {
      records.reconcile();
      return records.publishes(1).length > 0 && !editions.live()?.settingsKey;
    },

    correctFutureTimes: () => correctFutureTimes(records, editions),

    async plan(request: PlanRequest): Promise<Plan> {
      if (isFromFuture(editions.live())) correctFutureTimes(records, editions);
      const plan = await planSite(request);
      rendered += plan.rendered;
      planned += plan.entries.length;
      return plan;
    },

    /** Makes a plan live, in one transaction. A plan that changes nothing writes nothing. */
    publish(plan: Plan, { cause, branchTip, previous }: PublishDetails): { changes: Change[]; summary: string } {
      const { commit } = plan;
      const now = Date.now();
      const live = editions.live();
      const head = records.head();
      const [last] = records.publishes(1);
      const before = editions.liveEntries(plan.affectedPaths);
      const changes = changesOf(plan, before, now);
      const summary = summarise(changes, plan, editions);
      const isSame =
        !summary &&
        live?.commit === commit &&
        live.settingsKey === plan.settingsKey &&
        head.branchTip === branchTip &&
        plan.rendered === 0 &&
        plan.entries.length === before.length &&
        textOf(plan.problems) === textOf(storedProblems(plan));
      if (isSame) return { changes, summary };

      const isRebuild = last !== undefined && !live?.settingsKey;
      const isLogged = commit === null ? summary !== "" && !isRebuild : commit !== head.commit;
      const id = (last?.id ?? 0) + Number(isLogged);
      const parts = [
        recordFiles(plan, records, id),
        recordUrls(plan, before, now),
        recordLastGood(plan, documents, id),
      ];
      records.write(
        (writer) => {
          writer.setLive(commit, branchTip);
          if (isLogged)
            writer.logPublish({
              id,
              at: now,
              commit,
              cause,
              summary,
              previous: previous === undefined ? (last?.id ?? null) : previous,
            });
          for (const part of parts) part(writer);
        },
        () => editions.writeLive(plan),
      );
      return { changes, summary };
    },

    sweep: (plan: Pick<Plan, "documentKeys">) => documents.sweep(plan.documentKeys),
  };
}

export type Publisher = ReturnType<typeof createPublisher>;

export const REBUILDING =
  "content.db is missing or behind, so it is rebuilt. Ids, redirects and the log come from app.db.";
