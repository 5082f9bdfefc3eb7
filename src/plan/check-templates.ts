import { findConflict } from "../content/conflicts.js";
import { layoutsIn } from "../content/own-templates.js";
import { inFile, isError, type Problem, warning } from "../content/problems.js";
import { showsReplies } from "../content/settings/features.js";
import type { EditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import type { Edition } from "../pages/edition.js";
import { samplePastePages } from "../pages/paste/pages.js";
import { commentPage, EMPTY_DRAFT } from "../pages/replies/comment-page.js";
import { compileTemplate } from "../pages/theme/templates.js";
import { owned, type Plan } from "./build-plan.js";
import type { LastGood } from "./last-good.js";
import { findTemplateMistakes } from "./template-mistakes.js";
import { listPages, sampleEntries, sampleLists } from "./template-sample.js";
import { openTrialEdition, pageTrial, runTrials, type Trial } from "./template-trials.js";

const NO_REPLIES = inFile(
  "views/post.njk",
  warning(1, 'this shows no replies; add {% if replies %}{% include "partials/replies.njk" %}{% endif %}'),
);

const lacksReplies = (templates: Record<string, string>) =>
  "post.njk" in templates &&
  !templates["post.njk"]?.includes("inkhook/post.njk") &&
  !Object.values(templates).some((source) => /\{[{%][^}]*\breplies\b/.test(source));

function formTrials(edition: Edition): Trial[] {
  const pastes = { failure: "this fails for the paste pages", run: () => samplePastePages(edition) };
  if (!edition.settings.replies?.comments) return [pastes];
  const [entry] = edition.catalog.list({ limit: 1 });
  const run = () => commentPage(edition, entry, { ...EMPTY_DRAFT, parent: "1" });
  return [pastes, { failure: "this fails for the comment page", run }];
}

/** Renders the pages that the plan could change, or a sample of them. */
function renderPages(plan: Plan, db: Db, isThemeSame: boolean, takesSample: boolean) {
  const edition = openTrialEdition(db, plan.settings.url);
  const changed = Array.from(plan.entries, ({ entry: { url, kind, layout, date } }) => ({
    url,
    kind,
    layout,
    time: date?.time ?? 0,
  })).sort((a, b) => b.time - a.time);
  const entries = isThemeSame ? changed : edition.catalog.addresses(layoutsIn(plan.templates).length > 0);
  const lists = isThemeSame ? ["/"] : listPages(edition);
  const paths = takesSample
    ? [...sampleLists(edition, lists), ...sampleEntries(entries)]
    : [...lists, ...entries.map(({ url }) => url)];
  const trials = [...paths.map((path) => pageTrial(edition, path)), ...(isThemeSame ? [] : formTrials(edition))];
  return {
    failures: [...runTrials(plan.templates, trials).values()],
    uncheckedPages: lists.length + entries.length - paths.length,
  };
}

/** The errors that keep the templates from being rendered at all. */
function syntaxErrors({ templates }: Plan, isThemeSame: boolean): Problem[] {
  const sources = Object.entries(templates);
  const conflicts = sources.flatMap(([name, source]) => {
    const conflict = findConflict(source, source);
    return conflict ? inFile(`views/${name}`, conflict) : [];
  });
  if (conflicts.length > 0 || isThemeSame) return conflicts;
  const trials = sources
    .filter(([name]) => name.endsWith(".njk"))
    .map(([name, source]) => ({ failure: "this does not compile", run: () => compileTemplate(name, source) }));
  return [...runTrials(templates, trials).values()];
}

/** Checks the author's templates. If they have an error, the plan keeps the last good ones. */
export function checkTemplates(
  plan: Plan,
  lastGood: LastGood,
  db: Db,
  editions: EditionStore,
  takesSample: boolean,
): Plan {
  const names = Object.keys(plan.templates);
  const isThemeSame = (["templates", "settings"] as const).every(
    (part) => JSON.stringify(plan[part]) === JSON.stringify(editions[part](LIVE)),
  );
  const found = syntaxErrors(plan, isThemeSame);
  if (found.length === 0) found.push(...findTemplateMistakes(plan.templates));
  if (showsReplies(plan.settings) && lacksReplies(plan.templates)) found.push(NO_REPLIES);
  const canRender = names.some((name) => name.endsWith(".njk")) && !found.some(isError);
  const rendered = canRender ? editions.trial(plan, () => renderPages(plan, db, isThemeSame, takesSample)) : undefined;
  const problems = [...found, ...(rendered?.failures ?? [])].map((problem) => owned(plan.snapshot, problem, ""));
  return problems.some(isError)
    ? { ...plan, templates: lastGood.templates, problems: [...problems, ...plan.problems] }
    : { ...plan, problems: [...problems, ...plan.problems], uncheckedPages: rendered?.uncheckedPages };
}
