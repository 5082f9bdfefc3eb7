import { isError, type Problem } from "../content/problems.js";
import type { Settings } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import type { MemoryStore } from "../db/memory.js";
import type { EditionContent, Identity } from "../db/records.js";
import type { History } from "../git/history.js";
import type { Baseline } from "./baseline.js";
import { createCaster, type Member } from "./cast.js";
import { checkRedirects } from "./check-redirects.js";
import { traceIdentities } from "./identity.js";
import { documentKey, type Library, type Progress } from "./library.js";
import { createRecordBuilder } from "./records.js";
import { createSiteIndex } from "./site-index.js";
import { createSurveyor } from "./survey.js";

/** The site that a snapshot would make. Making one changes nothing that a reader can see. */
export interface Plan extends EditionContent {
  baseline: Baseline;
  identities: Map<string, Identity>;
  documentKeys: Set<string>;
  /** How many files had to be rendered for it. */
  rendered: number;
}

export interface PlanRequest {
  snapshot: Snapshot;
  history: () => Promise<History | null>;
  /** Render every file again. */
  afresh?: boolean;
  /** The snapshot is one file out of its blog, so nothing can be said of its links. */
  isPartial?: boolean;
  progress?: Progress;
}

export interface PlannerParts {
  library: Library;
  memory: MemoryStore;
  url: string | undefined;
  checkTemplates(content: EditionContent, baseline: Baseline): Problem[];
}

export function createPlanner({ library, memory, url, checkTemplates }: PlannerParts) {
  const surveyOf = createSurveyor(url);
  const cast = createCaster(library);
  const build = createRecordBuilder(library);

  return async function plan(
    { snapshot, history, afresh = false, isPartial = false, progress = () => {} }: PlanRequest,
    baseline: Baseline,
  ): Promise<Plan> {
    const survey = await surveyOf(snapshot, baseline);
    const { settings, problems, assets } = survey;
    const sources = survey.sources.map(({ file, place }) => ({
      file,
      place,
      format: place.format,
      key: documentKey(file.hash, place.format, settings.markdown),
    }));
    const [traced, rendered] = await Promise.all([
      traceIdentities(
        sources.map(({ file }) => file),
        baseline,
        history,
        settings.timezone,
      ),
      library.load(snapshot, sources, settings, afresh, progress),
    ]);
    for (const { file, place, key } of sources) {
      const facts = place.format === "html" ? library.facts(key) : undefined;
      if (facts && !facts.isEntry && facts.findings.length === 0)
        assets.set(file.path, { file, url: `/${place.inner}`, isPublic: false });
    }

    const members = cast(sources, traced, settings, survey.root, baseline, problems);
    const identities = settleIdentities(members, traced, baseline, settings);
    const now = Date.now();
    const index = createSiteIndex(members, assets, settings, (looseUrl) => memory.lastHolderOf(looseUrl, now));
    problems.push(...checkRedirects(settings, index, survey.lineOfRedirect));
    const rows = await build(snapshot, survey, members, index, isPartial ? [] : problems);

    const content: EditionContent = {
      ...rows,
      commit: snapshot.commit,
      settings,
      templates: survey.templates,
      problems: [],
    };
    const templateProblems = checkTemplates(content, baseline);
    if (templateProblems.some(isError)) content.templates = baseline.templates;
    content.problems = [...problems, ...templateProblems].map((problem) => ({
      ...problem,
      hash: snapshot.files.get(problem.file)?.hash ?? "",
    }));
    return { ...content, baseline, identities, rendered, documentKeys: new Set(sources.map(({ key }) => key)) };
  };
}

/** The parts of an identity that depend on the entry's URL. */
function settleIdentities(
  members: Member[],
  traced: Map<string, Identity>,
  baseline: Baseline,
  settings: Settings,
): Map<string, Identity> {
  const identities = new Map(traced);
  const inUse = new Set(members.map(({ identity }) => identity.id));
  const vanished = new Map(
    [...baseline.entries.values()].filter(({ identity }) => !inUse.has(identity)).map((entry) => [entry.url, entry]),
  );

  for (const member of members) {
    const { entry } = member;
    if (entry.draft) continue;
    // A file rewritten past git's recognition, say from Textile to Markdown, is still the same post.
    const predecessor = member.identity.firstUrl === null ? vanished.get(entry.url) : undefined;
    const inherited = predecessor?.title === entry.title ? baseline.identities.get(predecessor.path) : undefined;
    const identity = inherited ? { ...inherited, firstSeen: member.identity.firstSeen } : member.identity;

    const needsSite = settings.feed.guid === "url" || entry.kind === "show";
    const firstSite = identity.firstSite ?? (needsSite ? settings.url || null : null);
    const isSettled = identity.firstUrl !== null && identity.firstSite === firstSite;
    member.identity = isSettled ? identity : { ...identity, firstUrl: identity.firstUrl ?? entry.url, firstSite };
    identities.set(entry.path, member.identity);
  }
  return identities;
}
