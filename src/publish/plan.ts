import { RENDERER_VERSION } from "../content/document.js";
import type { Place } from "../content/layout.js";
import { isError, type Problem } from "../content/problems.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { createDocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import type { MemoryStore } from "../db/memory.js";
import { createNeighbourStore } from "../db/neighbours.js";
import type { Db } from "../db/open.js";
import type { EditionContent, Identity, Reach } from "../db/records.js";
import type { History } from "../git/history.js";
import { fingerprint } from "../support/hash.js";
import { type Baseline, liveSettings, loadBaseline } from "./baseline.js";
import { cast, type Source } from "./cast.js";
import { checkRedirects } from "./check-redirects.js";
import { createTemplateCheck } from "./check-templates.js";
import { traceIdentities } from "./identity.js";
import { documentKey, type Library, openLibrary, type Progress } from "./library.js";
import { affectedBeyond, changedPaths } from "./reach.js";
import { buildRows } from "./records.js";
import { settleIdentities } from "./settle-identity.js";
import { createSiteIndex } from "./site-index.js";
import { createSurveyor, type Survey } from "./survey.js";

/** The site that a snapshot would make. Making one changes nothing that a reader can see. */
export interface Plan extends EditionContent {
  baseline: Baseline;
  /** The version of the live site that it was made against. */
  basedOn: number | undefined;
  identities: Map<string, Identity>;
  documentKeys(): Set<string>;
  /** How many files had to be rendered for it. */
  rendered: number;
}

export interface PlanRequest {
  snapshot: Snapshot;
  history: () => Promise<History | null>;
  /** What the live site was made from. With it, the plan covers only what differs and what depends on that. */
  live?: Snapshot;
  /** Render every file again. */
  afresh?: boolean;
  /** The snapshot is one file out of its blog, so nothing can be said of its links. */
  isPartial?: boolean;
  progress?: Progress;
}

export interface PlannerOptions {
  /** The site's address, when the server was given one. */
  url?: string;
  /** Threads that may help to render. */
  helpers?: number;
}

/** Past this many changed files, going over the whole site is quicker than following dependencies. */
const MOST_FOLLOWED = 1000;

function recipeOf({ root, settings }: Survey): string {
  const { url, timezone, permalink, old_permalinks, include, exclude, markdown, redirects, feed } = settings;
  return fingerprint(
    JSON.stringify([
      RENDERER_VERSION,
      root,
      url,
      timezone,
      permalink,
      old_permalinks,
      include,
      exclude,
      markdown,
      redirects,
      feed,
    ]),
  );
}

function sourceOf({ settings }: Survey, { file, place }: { file: SnapshotFile; place: Place }): Source {
  return { file, place, format: place.format, key: documentKey(file.hash, place.format, settings.markdown) };
}

export function createPlanner(
  db: Db,
  editions: EditionStore,
  memory: MemoryStore,
  { url, helpers = 0 }: PlannerOptions,
) {
  const documents = createDocumentStore(db);
  const neighbours = createNeighbourStore(db);
  const checkTemplates = createTemplateCheck(db, editions);
  const surveyOf = createSurveyor(url);

  /** Reads the entries within a reach. */
  async function gather(
    { history, afresh = false, progress = () => {} }: PlanRequest,
    survey: Survey,
    library: Library,
    reach: Reach,
  ) {
    const { settings } = survey;
    const baseline = loadBaseline(editions, memory, reach);
    const sources = survey.sources
      .filter(({ file }) => !reach || reach.has(file.path))
      .map((source) => sourceOf(survey, source));
    const [traced, rendered] = await Promise.all([
      traceIdentities(
        sources.map(({ file }) => file),
        baseline,
        () => memory.identities(null),
        history,
        settings.timezone,
      ),
      library.load(sources, afresh, progress),
    ]);
    const problems: Problem[] = [];
    const members = cast(library, sources, traced, settings, baseline, problems);
    return {
      reach,
      baseline,
      members,
      problems,
      rendered,
      identities: settleIdentities(members, traced, baseline, settings),
    };
  }

  /** Starts from the changed files and those with errors, and widens until nothing outside is affected. */
  async function gatherAffected(request: PlanRequest, survey: Survey, library: Library) {
    const { live, snapshot, afresh } = request;
    const changed =
      live && !afresh && editions.live()?.recipe === recipeOf(survey) ? changedPaths(live.files, snapshot.files) : null;
    if (!changed || changed.length > MOST_FOLLOWED) return gather(request, survey, library, null);

    const reach = new Set([...changed, ...editions.filesWithErrors()]);
    for (let rendered = 0; ; ) {
      const gathered = await gather(request, survey, library, reach);
      const more = affectedBeyond(reach, changed, gathered.members, survey, neighbours);
      rendered += gathered.rendered;
      if (more.length === 0) return { ...gathered, rendered };
      for (const path of more) reach.add(path);
    }
  }

  return async function plan(request: PlanRequest): Promise<Plan> {
    const { snapshot } = request;
    const survey = await surveyOf(snapshot, liveSettings(editions));
    const { settings } = survey;
    const library = openLibrary(documents, snapshot, settings, helpers);
    const { reach, baseline, members, problems, rendered, identities } = await gatherAffected(request, survey, library);

    const indexFor = createSiteIndex({
      members,
      settings,
      assets: survey.assets,
      others: (kind, value) => (reach ? neighbours.find(kind, value).filter(({ path }) => !reach.has(path)) : []),
      lastHolderOf: (looseUrl) => memory.lastHolderOf(looseUrl, Date.now()),
      plainHtmlAt(path) {
        const file = snapshot.files.get(path);
        const role = file?.type === "file" ? survey.roleOf(path) : undefined;
        if (!file || role?.is !== "entry" || role.place.format !== "html") return undefined;
        const facts = library.facts(sourceOf(survey, { file, place: role.place }).key);
        return facts && !facts.isEntry && facts.findings.length === 0
          ? { file, url: `/${role.place.inner}`, isPublic: false }
          : undefined;
      },
    });
    const rows = await buildRows(library, survey, reach, members, indexFor);
    const content: EditionContent = {
      ...rows,
      reach,
      settings,
      recipe: recipeOf(survey),
      commit: snapshot.commit,
      templates: survey.templates,
      problems: [],
    };
    const templateProblems = checkTemplates(content, baseline);

    const owned = [...problems, ...(request.isPartial ? [] : rows.problems)].map((problem) => ({
      ...problem,
      owner: problem.file,
    }));
    const common = [
      ...survey.problems,
      ...checkRedirects(settings, indexFor(new Set()), survey.lineOfRedirect),
      ...templateProblems,
    ];
    return {
      ...content,
      templates: templateProblems.some(isError) ? baseline.templates : survey.templates,
      problems: [...common.map((problem) => ({ ...problem, owner: "" })), ...owned].map((problem) => ({
        ...problem,
        hash: snapshot.files.get(problem.file)?.hash ?? "",
      })),
      baseline,
      identities,
      rendered,
      basedOn: editions.live()?.changedAt,
      documentKeys: () => new Set(survey.sources.map((source) => sourceOf(survey, source).key)),
    };
  };
}
