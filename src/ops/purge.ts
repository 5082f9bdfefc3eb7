import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { sitePath } from "../content/permalink.js";
import { isError } from "../content/problems.js";
import { createCountStore } from "../db/counts.js";
import {
  earlierUrls,
  eraseDeletedRows,
  eraseFromIndex,
  forgetMentionTargets,
  forgetOldFiles,
  forgetPublishes,
} from "../db/erase.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import { eraseFromOutbox } from "../followers/outbox/erase.js";
import { collectLfsGarbage } from "../git/lfs/collect.js";
import { openLfsStore } from "../git/lfs/store.js";
import { commitsOnBranches, countCommits, pathsOnBranches, pruneToBranches } from "../git/prune.js";
import { openRepository } from "../git/repository.js";
import { eraseCards } from "../pages/cards/stored.js";
import { openEditions } from "../pages/edition.js";
import { entryAtPath } from "../pages/entries/at-address.js";
import { EDITS, UPLOADS } from "../pages/files/cache-folder.js";
import type { Publisher } from "../publish/publisher.js";
import { notice, type Reporter, shortCommit, stagesTo } from "../publish/reports.js";
import type { RepositoryJobs } from "../publish/repository-jobs.js";
import { eraseFromStats } from "../stats/erase.js";
import { UserError } from "../support/errors.js";
import type { SitePaths } from "../support/paths.js";
import { plural } from "../support/text.js";
import { readablePath } from "../support/urls.js";
import { clearInterruptedBackups } from "./backup-staging.js";

export interface PurgeParts {
  site: SitePaths;
  publisher: Publisher;
  jobs: RepositoryJobs;
  index: Db;
  app: Db | null;
}

const MAX_URLS_SHOWN = 20;

/** A purge never changes the live site, so the live site must not depend on a commit that will be erased. */
function requireLiveOnBranch({ records, editions }: Publisher, kept: ReadonlySet<string>): void {
  const { commit } = records.head();
  if (commit !== null && !kept.has(commit))
    throw new UserError(
      `${shortCommit(commit)} is live but is not on any branch, as happens after a rollback; push to the live branch first`,
    );
  const shown = new Set(
    editions.liveEntries(editions.problems(LIVE).map(({ owner }) => owner)).map(({ path }) => path),
  );
  const broken = editions
    .problems(LIVE)
    .find((problem) => isError(problem) && (problem.owner === "" || shown.has(problem.owner)));
  if (broken)
    throw new UserError(
      `${broken.file} has an error, so an older version of it is live; fix or delete it and push, then purge`,
    );
}

/** Erases every commit that is not on a branch, and all data derived from it. It is safe to interrupt and run again. */
export async function purge(
  { site, publisher, jobs, index, app }: PurgeParts,
  urls: string[],
  report: Reporter,
): Promise<void> {
  if (!app)
    throw new UserError("app.db cannot be opened, and it must be purged too; `inkhook status` shows how to fix it");
  const { records } = publisher;
  const git = openRepository(site).client;
  const quietly: Reporter = (made) => made.is === "stage" && report(made);
  await jobs.run({ do: "start" }, quietly);
  const kept = await commitsOnBranches(git);
  requireLiveOnBranch(publisher, kept);

  const purged = records.publishes(-1).filter(({ commit }) => commit !== null && !kept.has(commit));
  const gone = purged.map(({ id }) => id);
  const unwanted = urls.map(sitePath);
  const earlier = earlierUrls(index);
  const unknown = unwanted.find((url) => !earlier.some((row) => row.url === url));
  if (unknown)
    throw new UserError(
      `${readablePath(unknown)} is not a former URL of an entry; move or delete the entry first, and give its exact old URL`,
    );
  const doubtful = earlier.filter(({ url, publish }) => gone.includes(publish) && !unwanted.includes(url));
  const paths = records.allFiles().some(({ until }) => until === 0) ? await pathsOnBranches(git) : new Set();
  const { editions } = publisher;
  const live = () => editions.live() && openEditions(index, { url: editions.settings(LIVE).url }).live();
  // This comes first, because a second run would no longer know when the purged publishes began.
  const first = purged.at(-1);
  const counted = first && live();
  if (counted) eraseFromStats(createCountStore(app), counted, first.at);
  records.write((_, db) => {
    forgetOldFiles(db, (path) => paths.has(path));
    forgetPublishes(
      db,
      gone,
      earlier.filter(({ url }) => unwanted.includes(url)),
    );
  }, editions.markOutOfDate);
  // Entries hold their first URL, and previews may hold last good versions.
  await jobs.run({ do: "reindex", full: false }, quietly);
  stagesTo(report)({ doing: "Erasing" });
  const edition = live();
  if (edition) {
    eraseFromOutbox(app, edition);
    forgetMentionTargets(app, (target) => entryAtPath(edition, target.replace(/^\w+:\/\/[^/]*/, "")) !== undefined);
  }
  await jobs.sweepAll();
  await eraseCards(site.cache);
  for (const folder of [UPLOADS, EDITS]) rmSync(join(site.cache, folder), { recursive: true, force: true });
  await jobs.workTree.renew();
  const before = await countCommits(git);
  const refs = await pruneToBranches(git, site.repo, kept);
  await collectLfsGarbage(openRepository(site).git, openLfsStore(site.repo), { atOnce: true });
  const commits = before - (await countCommits(git));

  eraseFromIndex(index);
  for (const db of [index, app]) await eraseDeletedRows(db);
  clearInterruptedBackups(site);
  for (const name of readdirSync(site.root).filter((entry) => entry.startsWith("content.db.damaged-")))
    rmSync(join(site.root, name));

  report(notice(`Purged ${plural(commits, "commit")} and ${plural(gone.length, "publish", "publishes")}.`));
  for (const ref of refs) report(notice(`Deleted ${ref}, which was not on any branch.`));
  const redirecting = doubtful.filter(({ url, identity }) => records.heldAt(url, identity) > 0);
  if (redirecting.length > 0)
    report(notice("These earlier URLs are kept. If one is itself the secret, run: inkhook purge --url URL"));
  for (const { url } of redirecting.slice(0, MAX_URLS_SHOWN)) report(notice(`  ${readablePath(url)}`));
  report(notice("Earlier backups, exports, logs, replicas and clones are not changed."));
}
