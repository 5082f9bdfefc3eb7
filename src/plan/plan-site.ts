import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import { createDocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import { createLiveEntryStore } from "../db/live-entries.js";
import type { Db } from "../db/open.js";
import { createPastFiles } from "../db/past-files.js";
import type { RecordReader } from "../db/record-tables.js";
import { openScratchOnDisk } from "../db/scratch.js";
import type { History } from "../git/history.js";
import { MAX_IN_MEMORY, SCRATCH_IN_MEMORY } from "../support/scratch.js";
import { suitSmallMachine } from "../support/v8-flags.js";
import { attachEpisodeTexts } from "./attach-episode-texts.js";
import { buildPlan, type Plan } from "./build-plan.js";
import { checkAddresses } from "./check-addresses.js";
import { checkEmptyBlog } from "./check-empty-blog.js";
import { checkFeedIds } from "./check-feed-ids.js";
import { checkMenu } from "./check-menu.js";
import { checkRedirects } from "./check-redirects.js";
import { type BrokenFiles, describeEntries } from "./describe-entries.js";
import { findChangedPaths } from "./find-changed-paths.js";
import { identifyFiles } from "./identify-files.js";
import { joinShows } from "./join-shows.js";
import { joinTerms } from "./join-terms.js";
import { findEarlier, findLastGood } from "./last-good.js";
import { linkEntries } from "./link-entries.js";
import { createLookups } from "./lookup.js";
import { placeEntries } from "./place-entries.js";
import { createLayoutReader } from "./read-layout.js";
import { openRenderedFiles, type RenderOptions } from "./render-files.js";
import type { OnStage } from "./stage.js";

export interface PlanRequest {
  snapshot: Snapshot;
  history: () => Promise<History | null>;
  /** What the live site was made from. Without it, every path counts as changed. */
  liveSnapshot?: Snapshot;
  /** Render every file again. */
  afresh?: boolean;
  /** The snapshot is a single file of a blog, so its links are not checked. */
  isPartial?: boolean;
  onStage?: OnStage;
}

export interface PlannerOptions extends RenderOptions {
  /** The site's address, when the server was given one. */
  url?: string;
  /** Check templates on a sample of a large site. The caller has to check the rest. */
  samplesTemplates?: boolean;
  /** Also warn of the broken links in drafts, for an author who is looking at them. */
  checksDrafts?: boolean;
  /** A plan that affects more paths keeps its entries on disk. */
  maxInMemory?: number;
}

export function createPlanner(db: Db, editions: EditionStore, records: RecordReader, options: PlannerOptions) {
  const documents = createDocumentStore(db);
  const live = createLiveEntryStore(db);
  const pastFiles = createPastFiles(db);
  const readLayout = createLayoutReader(options.url, pastFiles.wasTranslatedInto);
  const lastGoodFor = (snapshot: Snapshot) => findLastGood(snapshot, { editions, records, documents, live });
  const layoutWith = (lastGood: Settings, snapshot: Snapshot) =>
    readLayout(snapshot, lastGood, records.rulesVersion(), findEarlier(snapshot, records));

  /** The site that a snapshot would make. Planning changes nothing that a reader can see. */
  async function planSite(request: PlanRequest): Promise<Plan> {
    const begin = (doing: string) => request.onStage?.({ doing });
    begin("Reading the files");
    const lastGood = lastGoodFor(request.snapshot);
    const layoutOf = (snapshot: Snapshot) => layoutWith(lastGood.settings, snapshot);
    const layout = await layoutOf(request.snapshot);
    const changedPaths = await findChangedPaths(request, layout, layoutOf, editions, live);
    const renderedFiles = openRenderedFiles(documents, request, layout, editions, options);
    await renderedFiles.render(changedPaths);
    begin("Reading the history");
    const identities = await identifyFiles(request, layout, changedPaths, renderedFiles, records);
    const affectedPaths = new Set([
      ...changedPaths,
      ...identities.newAt,
      ...live.pathsWithErrors(),
      ...renderedFiles.waiting(),
    ]);
    const brokenFiles: BrokenFiles = new Map();

    // Repeat while the result affects other entries, or shows that a file cannot be used.
    for (;;) {
      await renderedFiles.render(affectedPaths);
      begin("Linking the entries");
      // From here on, a very large plan's peak matters more than its speed.
      const isVeryLarge = affectedPaths.size > (options.maxInMemory ?? MAX_IN_MEMORY);
      if (isVeryLarge) suitSmallMachine();
      const scratch = isVeryLarge ? openScratchOnDisk() : SCRATCH_IN_MEMORY;
      const lookups = createLookups({
        snapshot: request.snapshot,
        layout,
        changedPaths,
        affectedPaths,
        renderedFiles,
        live,
        records,
        scratch,
      });
      const parts = { layout, affectedPaths, renderedFiles, identities, lookups, scratch };
      const described = describeEntries({ ...parts, lastGood, brokenFiles, records, pastFiles });
      const placed = placeEntries(described, lookups, layout);
      const joined = checkFeedIds(joinTerms(joinShows(placed, lookups), lookups, layout), lookups);
      const linked = await linkEntries(joined, parts, {
        isPartial: request.isPartial,
        checksDrafts: options.checksDrafts,
      });
      const dependents = lookups.dependentsOf(linked.entries);
      for (const path of dependents) affectedPaths.add(path);
      for (const [path, problems] of linked.brokenFiles) brokenFiles.set(path, problems);
      if (dependents.length > 0 || linked.brokenFiles.size > 0) continue;

      const lookup = lookups.over(linked.entries)("");
      const ofMenu = request.isPartial ? [] : checkMenu(layout, lookup);
      const siteProblems = [
        ...layout.problems,
        ...checkRedirects(layout, lookup),
        ...checkAddresses(layout, lookup),
        ...ofMenu,
        ...(request.isPartial ? [] : checkEmptyBlog(request.snapshot, layout, linked, affectedPaths, live)),
      ];
      const withTexts = await attachEpisodeTexts(linked, layout, documents, request);
      const plan = buildPlan(request.snapshot, withTexts, { ...parts, live, siteProblems });
      if (Object.keys(plan.templates).length === 0) return plan;
      begin("Checking the templates");
      const { checkTemplates } = await import("./check-templates.js");
      return checkTemplates(plan, lastGood, db, editions, Boolean(options.samplesTemplates));
    }
  }

  return { planSite, layoutOf: (snapshot: Snapshot) => layoutWith(lastGoodFor(snapshot).settings, snapshot) };
}
