import { error, inFile, type Problem } from "../content/problems.js";
import type { EditionStore } from "../db/editions.js";
import type { Db } from "../db/open.js";
import type { EditionContent } from "../db/records.js";
import { answer } from "../pages/answer.js";
import { openEditions } from "../pages/edition.js";
import { listUrls } from "../pages/lists/urls.js";
import { samplePastePages } from "../pages/paste/pages.js";
import { compileTemplate, TemplateError } from "../pages/theme/templates.js";
import { DeadlineError, withDeadline } from "../support/deadline.js";
import type { Baseline } from "./baseline.js";

const PAGE_DEADLINE_MS = 5000;

/** Compiles the author's templates and renders with them every page that the push could have changed. */
export function createTemplateCheck(db: Db, editions: EditionStore) {
  return function checkTemplates(content: EditionContent, baseline: Baseline): Problem[] {
    const names = Object.keys(content.templates).filter((name) => name.endsWith(".njk"));
    if (names.length === 0) return [];
    const isSame = (part: "templates" | "settings") => JSON.stringify(content[part]) === JSON.stringify(baseline[part]);
    const isThemeSame = isSame("templates") && isSame("settings");
    const problems = new Map<string, Problem>();

    /** False once there is no use in going on. */
    const attempt = (where: string, work: () => unknown): boolean => {
      try {
        withDeadline(PAGE_DEADLINE_MS, work);
      } catch (thrown) {
        if (!(thrown instanceof TemplateError || thrown instanceof DeadlineError)) throw thrown;
        const isOwn = thrown instanceof TemplateError && names.includes(thrown.template);
        const [name, line] = isOwn ? [thrown.template, thrown.line] : [names[0], 1];
        const key = `${name}:${line}:${thrown.message}`;
        if (!problems.has(key))
          problems.set(key, inFile(`views/${name}`, error(line, `${where}: ${thrown.message}; mend the template`)));
        return thrown instanceof TemplateError;
      }
      return true;
    };

    if (!isThemeSame)
      for (const name of names)
        attempt("this does not compile", () => compileTemplate(name, content.templates[name] ?? ""));
    if (problems.size > 0) return [...problems.values()];

    editions.trial(content, () => {
      const rethrow = (failure: TemplateError) => {
        throw failure;
      };
      const edition = openEditions(db, {
        url: content.settings.url || "http://localhost",
        showHidden: true,
        onTemplateError: rethrow,
      }).live();
      const entries = isThemeSame ? content.entries.map(({ entry }) => entry) : edition.catalog.list({});
      const lists = isThemeSame ? ["/"] : [...listUrls(edition), "/search", "/no/such/page"];
      for (const url of [...lists, ...entries.map((entry) => entry.url)]) {
        if (!attempt(`this fails for ${url}`, () => answer(edition, url, new URLSearchParams("q=the")))) return;
      }
      if (!isThemeSame) attempt("this fails for the paste pages", () => samplePastePages(edition));
    });
    return [...problems.values()];
  };
}
