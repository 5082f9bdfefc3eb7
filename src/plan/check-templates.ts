import { findConflict } from "../content/conflicts.js";
import { error, inFile, isError, type Problem, warning } from "../content/problems.js";
import { showsReplies } from "../content/settings/features.js";
import type { EditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import { LIVE } from "../db/rows.js";
import { answer } from "../pages/answer.js";
import { openEditions } from "../pages/edition.js";
import { subscribeRoute } from "../pages/feeds/subscribe.js";
import { listRoute } from "../pages/lists/page.js";
import { samplePastePages } from "../pages/paste/pages.js";
import { commentPage, EMPTY_DRAFT } from "../pages/replies/comment-page.js";
import { SAMPLE_REPLIES } from "../pages/replies/source.js";
import { searchRoute } from "../pages/search/page.js";
import { compileTemplate, TemplateError } from "../pages/theme/templates.js";
import { mapWithDeadline } from "../support/deadline.js";
import { readablePath } from "../support/urls.js";
import { owned, type Plan } from "./build-plan.js";
import type { LastGood } from "./last-good.js";
import { samplePages } from "./template-sample.js";
import { findPossibleRings, findTemplateSlips } from "./template-slips.js";

const PAGE_DEADLINE_MS = 5000;

const NO_REPLIES = inFile(
  "views/post.njk",
  warning(1, 'this shows no replies; add {% if replies %}{% include "partials/replies.njk" %}{% endif %}'),
);

const lacksReplies = (templates: Record<string, string>) =>
  "post.njk" in templates &&
  !templates["post.njk"]?.includes("inkhook/post.njk") &&
  !Object.values(templates).some((source) => /\{[{%][^}]*\breplies\b/.test(source));

type Trial = [failure: string, work: () => unknown];

/**
 * Looks for slips in the author's templates, and renders the pages that the plan could change, or a sample of them.
 * If one fails, the last good ones stay.
 */
export function checkTemplates(
  plan: Plan,
  lastGood: LastGood,
  db: Db,
  editions: EditionStore,
  takesSample: boolean,
): Plan {
  const names = Object.keys(plan.templates).filter((name) => name.endsWith(".njk"));
  if (Object.keys(plan.templates).length === 0) return plan;
  const isThemeSame = (["templates", "settings"] as const).every(
    (part) => JSON.stringify(plan[part]) === JSON.stringify(editions[part](LIVE)),
  );
  const problems = new Map<string, Problem>();

  function run(trials: Trial[]): void {
    let isLate = false;
    const attempt = ([, work]: Trial) => {
      try {
        return void (isLate || work());
      } catch (thrown) {
        if (thrown instanceof TemplateError) return thrown;
        throw thrown;
      }
    };
    mapWithDeadline(trials, PAGE_DEADLINE_MS, attempt, () => {
      isLate = true;
      return new TemplateError("", 1, `it took more than ${PAGE_DEADLINE_MS / 1000} s of processor time`);
    }).forEach((fault, at) => {
      if (!fault) return;
      // Nunjucks can take longer than the deadline to run out of stack.
      const rings = /call stack|processor time/.test(fault.message)
        ? findPossibleRings(plan.templates).filter(isError)
        : [];
      for (const ring of rings)
        problems.set(`${ring.file}:${ring.line}`, {
          ...ring,
          message: `a page does not finish rendering, most likely as ${ring.message}`,
        });
      if (rings.length > 0) return;
      const [name, line] = names.includes(fault.template) ? [fault.template, fault.line] : [names[0], 1];
      const key = `${name}:${line}:${fault.message}`;
      const message = `${trials[at]?.[0]}: ${fault.message}; mend the template`;
      if (!problems.has(key)) problems.set(key, inFile(`views/${name}`, error(line, message)));
    });
  }

  function renderPages(): void {
    const onTemplateError = (failure: TemplateError) => {
      throw failure;
    };
    const edition = openEditions(db, {
      url: plan.settings.url || "http://localhost",
      showHidden: true,
      replies: SAMPLE_REPLIES,
      onTemplateError,
    }).live();
    const entries = isThemeSame ? plan.entries.map(({ entry }) => entry) : edition.catalog.each();
    const lists = isThemeSame
      ? ["/"]
      : [...[listRoute, subscribeRoute, searchRoute].flatMap((route) => [...route.paths(edition)]), "/no/such/page"];
    const urls = takesSample
      ? samplePages(plan.templates, lists, entries, isThemeSame ? undefined : edition.catalog)
      : [...lists, ...Array.from(entries, ({ url }) => url)];
    const query = new URLSearchParams("q=the");
    const pages = urls.map((url): Trial => [`this fails for ${readablePath(url)}`, () => answer(edition, url, query)]);
    const forms: Trial[] = [["this fails for the paste pages", () => samplePastePages(edition)]];
    if (plan.settings.replies?.comments) {
      const [entry] = edition.catalog.list({ limit: 1 });
      forms.push([
        "this fails for the comment page",
        () => commentPage(edition, entry, { ...EMPTY_DRAFT, parent: "1" }),
      ]);
    }
    run(isThemeSame ? pages : [...pages, ...forms]);
  }

  for (const [name, source] of Object.entries(plan.templates)) {
    const conflict = findConflict(source, source);
    if (conflict) problems.set(name, inFile(`views/${name}`, conflict));
  }
  if (!isThemeSame && problems.size === 0)
    run(names.map((name) => ["this does not compile", () => compileTemplate(name, plan.templates[name] ?? "")]));
  const slips = problems.size === 0 ? findTemplateSlips(plan.templates) : [];
  if (showsReplies(plan.settings) && lacksReplies(plan.templates)) slips.push(NO_REPLIES);
  if (names.length > 0 && problems.size === 0 && !slips.some(isError)) editions.trial(plan, renderPages);
  const found = [...slips, ...problems.values()].map((problem) => owned(plan.snapshot, problem, ""));
  const templates = found.some(isError) ? lastGood.templates : plan.templates;
  return { ...plan, templates, problems: [...found, ...plan.problems] };
}
