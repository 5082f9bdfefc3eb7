import { formatOf } from "../../content/formats.js";
import { splitLanguage } from "../../content/languages.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";

const IN_SHOW = /^podcasts\/([^/]+)\/(.+)\.\w+$/;

/**
 * Finds the shows that have a translation, such as `de/talk`. Earlier versions read `one.de.md` as one more episode,
 * so it is a translation only once its show has one, and only under the rules of version 0.3.
 */
export function findTranslatedShows(
  paths: Iterable<string>,
  root: string,
  { languages, own }: { languages: string[]; own: string },
  isEnabled: boolean,
) {
  const files = (languages.length > 0 ? [...paths] : []).flatMap((path) => {
    if (!path.startsWith(root) || !path.includes("podcasts/") || !formatOf(path)) return [];
    const { inner, language = "" } = splitLanguage(path.slice(root.length), languages, own);
    const [, show, name] = IN_SHOW.exec(inner) ?? [];
    return show ? { path, language, show, isShow: name === "index" } : [];
  });
  const shows = new Set(files.filter(({ isShow }) => isShow).map(({ language, show }) => `${language}/${show}`));
  const translations = files.filter(({ language, show }) => language && shows.has(`/${show}`));
  const problems: Problem[] = translations
    .filter(({ language, show }) => !isEnabled || !shows.has(`${language}/${show}`))
    .map(({ path, language, show }) => {
      const fix = isEnabled ? `add podcasts/${show}/index.${language}.md` : SWITCH_TO_0_3;
      return inFile(path, warning(1, `this is read as one more episode; to make it a translation, ${fix}`));
    });
  const names = translations.filter(({ isShow }) => isShow).map(({ language, show }) => `${language}/${show}`);
  return { translatedShows: isEnabled ? names.sort() : [], problems };
}
