import type { CatalogEntry } from "../db/catalog.js";
import type { Edition } from "./edition.js";

export interface Translation {
  language: string;
  path: string;
}

/** Each language's home page, the site's own first. */
export function homesOf(edition: Edition): Translation[] {
  return edition.remember("homes", () => [
    { language: edition.settings.language, path: "/" },
    ...edition.catalog.homes().map(({ home, language }) => ({ language, path: home })),
  ]);
}

export const homeAt = (edition: Edition, path: string): Translation | undefined =>
  homesOf(edition).find((home) => home.path === path);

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
