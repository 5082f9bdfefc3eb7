import { sectionNamed, sectionPath } from "../../content/sections.js";
import type { Edition } from "../edition.js";
import { wordsOf } from "../theme/words.js";
import type { Home } from "../translations.js";

/** A title for a name such as `reading-list`. */
export const titleFromName = (name: string): string =>
  name.replace(/[-_]+/g, " ").replace(/^./u, (first) => first.toUpperCase());

export function introTitleAt(edition: Edition, path: string): string | null | undefined {
  return edition.remember(`title of ${path}`, () => {
    const entry = edition.catalog.entryNear(path);
    return entry?.isIntro ? entry.title : undefined;
  });
}

/** In another language, the title of a translated introduction wins over the setting. */
export function sectionTitle(edition: Edition, name: string, home: string): string {
  const set = sectionNamed(edition.settings, name)?.title;
  const ofIntro = introTitleAt(edition, sectionPath(name, home));
  return (home === "/" ? (set ?? ofIntro) : (ofIntro ?? set)) ?? titleFromName(name);
}

export function taxonomyTitle(edition: Edition, name: string, home: Home): string {
  const { tags, series, authors } = wordsOf(edition, home.language);
  const builtIn = new Map(Object.entries({ tags, series, authors })).get(name);
  return introTitleAt(edition, `${home.path}${name}/`) ?? builtIn ?? titleFromName(name);
}
