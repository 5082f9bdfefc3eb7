import { postSectionsOf, sectionPath } from "../content/sections.js";
import type { Settings } from "../content/settings/schema.js";
import { termPath } from "../content/taxonomies.js";
import type { EditionStore } from "../db/editions.js";
import { LIVE } from "../db/rows.js";
import type { Plan } from "../plan/build-plan.js";
import { readablePath } from "../support/urls.js";
import { notice, type Report } from "./reports.js";

const MAX_NAMED = 5;

const sectionsIn = (settings: Settings | null) => (settings ? postSectionsOf(settings) : []);

/**
 * A list has no identity, so a renamed series or section cannot redirect by itself. Call this before a publish, and its
 * result afterwards, to warn of the feeds that have ended.
 */
export function watchLists(editions: EditionStore, { affectedPaths, settings }: Plan): () => Report[] {
  const terms = editions.publicTerms(affectedPaths, Date.now());
  const sections = sectionsIn(editions.settings(LIVE)).filter((name) => !sectionsIn(settings).includes(name));
  return () => {
    const ended = terms.filter((term) => !editions.hasPublicTerm(term, Date.now()));
    const paths = [
      ...sections.map((name) => sectionPath(name)),
      ...ended.map((one) => termPath(one.taxonomy, one.slug, one.home)),
    ];
    return paths
      .slice(0, MAX_NAMED)
      .map(readablePath)
      .map((path) => {
        const fix = `if it has a new name, add "${path}*" = "/NEW/:splat" under [redirects] in inkhook.toml`;
        return notice(`The list ${path} and its feed no longer exist; ${fix}`, "warning");
      });
  };
}
