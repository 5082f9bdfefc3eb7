import { buffer } from "node:stream/consumers";
import { isError } from "../content/problems.js";
import type { Db } from "../db/open.js";
import { streamBlob } from "../git/blobs.js";
import type { Git } from "../git/run.js";
import { openEditions } from "../pages/edition.js";
import { renderAlone } from "../pages/entries/shared-draft.js";
import type { Plan } from "../plan/build-plan.js";
import type { TrialJob } from "./jobs.js";
import type { LiveSite } from "./live-site.js";
import type { Publisher } from "./publisher.js";
import { newProblems, type Trial } from "./reports.js";
import { findForbiddenChange } from "./write-guard.js";

function renderPage(index: Db, plan: Plan, identity: string, listenUrl: string): Trial["page"] {
  const editionWith = (showHidden: boolean) =>
    openEditions(index, { url: plan.settings.url || listenUrl, showHidden }).live();
  const { catalog } = editionWith(true);
  const entry = catalog.entryWithIdentity(identity);
  return entry && { html: renderAlone(editionWith(false), entry), files: catalog.filesOf(entry.path) };
}

/** Finds out what a commit from the editor would do, before it is pushed. It changes nothing that a reader can see. */
export async function tryCommit(
  job: TrialJob,
  git: Git,
  { liveSite, publisher, listenUrl }: { liveSite: LiveSite; publisher: Publisher; listenUrl: string },
): Promise<{ trial: Trial; plan?: Plan }> {
  const before = await liveSite.snapshotOf(job.parent, git);
  const layout = await publisher.layoutOf(before);
  const after = await liveSite.snapshotOf(job.commit, git);
  const trusted = layout.rules.runsTemplates ? job.earlier : [];
  const earlier = await Promise.all(trusted.map((hash) => buffer(streamBlob(git, hash))));
  const forbidden = await findForbiddenChange({ before, after, layout, earlier });
  if (forbidden) return { trial: { problems: [forbidden], isForbidden: true } };

  const plan = await liveSite.plan(job.commit, () => {}, { git });
  const ofEntry = plan.problems.filter(({ file }) => file === job.path);
  const problems = [...new Set([...newProblems(plan.problems, publisher.knownProblems(plan)), ...ofEntry])];
  const [entry] = plan.affectedPaths.has(job.path)
    ? plan.entries.flatMap((row) => (row.entry.path === job.path ? row.entry : []))
    : publisher.editions.liveEntries([job.path]);
  if (!entry || ofEntry.some(isError)) return { trial: { problems }, plan };

  const { url, draft, opensAt, identity } = entry;
  const page = job.rendersPage
    ? publisher.editions.trial(plan, () => renderPage(publisher.index, plan, identity, listenUrl))
    : undefined;
  return { trial: { problems, entry: { url, draft: Boolean(draft), opensAt }, page }, plan };
}
