import { isError } from "../content/problems.js";
import { createDocumentStore } from "../db/documents.js";
import type { EditionStore } from "../db/editions.js";
import type { MemoryStore } from "../db/memory.js";
import { createNeighbourStore } from "../db/neighbours.js";
import type { Db } from "../db/open.js";
import type { EditionContent, Identity } from "../db/records.js";
import { type Baseline, liveSettings } from "./baseline.js";
import { checkRedirects } from "./check-redirects.js";
import { createTemplateCheck } from "./check-templates.js";
import { createGatherer, type PlanRequest, recipeOf, sourceOf } from "./gather.js";
import { openLibrary } from "./library.js";
import { buildRows } from "./records.js";
import { createSiteIndex } from "./site-index.js";
import { createSurveyor } from "./survey.js";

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

export interface PlannerOptions {
  /** The site's address, when the server was given one. */
  url?: string;
  /** Threads that may help to render. */
  helpers?: number;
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
  const gatherAffected = createGatherer(editions, memory, neighbours);
  const surveyOf = createSurveyor(url);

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
