import type { CatalogEntry } from "../db/catalog.js";
import type { Edition } from "./edition.js";

export interface Translation {
  language: string;
  path: string;
}

/** The home page of a language. The path of every list in that language starts with it. */
export type Home = Translation;

/** The home page of each language, starting with the site's own. */
export function homesOf(edition: Edition): [Home, ...Home[]] {
  return edition.remember("homes", () => [
    { language: edition.settings.language, path: "/" },
    ...edition.catalog.homes().map(({ home, language }) => ({ language, path: home })),
  ]);
}

/** The home page of the language that a path is under. */
export function homeOf(edition: Edition, path: string): Home {
  const homes = homesOf(edition);
  return homes.findLast((home) => path.startsWith(home.path)) ?? homes[0];
}

/** Puts a path such as `/archive/` below a language's home page. */
export const inLanguage = (home: string, path: string): string => home + path.slice(1);

/** The inverse of `inLanguage`. */
export const withoutLanguage = (home: string, path: string): string => path.slice(home.length - 1);

export const searchPath = (home: string): string => `${home}search`;

/** An entry in each of its languages. */
export function translationsOf({ catalog, settings }: Edition, { translationKey }: CatalogEntry): Translation[] {
  const versions = translationKey === undefined ? [] : catalog.translations(translationKey);
  return [
    ...new Map(
      versions.map(({ language = settings.language, lang = language, url }) => [
        language,
        { language: lang, path: url },
      ]),
    ).values(),
  ];
}

/** A language's name for itself. */
export function nameOfLanguage(language: string): string {
  return new Intl.DisplayNames([language, "en"], { type: "language" }).of(language) ?? language;
}
