import type { Edition } from "../edition.js";
import { type Requested, requestFor } from "../route.js";
import { homesOf, inLanguage } from "../translations.js";
import { archive, periods } from "./archive.js";
import { podcasts, projects, shows } from "./collections.js";
import { engineFeeds, engineLists } from "./engine-lists.js";
import { homePages } from "./home.js";
import type { List, ListKind } from "./list.js";
import { sections } from "./sections.js";
import { taxonomyIndexes, terms } from "./taxonomies.js";

/** The first kind that has a list at an address owns that address. */
const KINDS: ListKind[] = [
  homePages,
  engineFeeds,
  archive,
  taxonomyIndexes,
  projects,
  podcasts,
  terms,
  sections,
  engineLists,
  shows,
  periods,
];

export function findList(requested: Requested): List | undefined {
  for (const kind of KINDS) {
    const list = kind.at(requested);
    if (list) return list;
  }
  return undefined;
}

export const listAt = (edition: Edition, path: string): List | undefined => findList(requestFor(edition, path));

/** The list whose further pages and feeds are in this folder. Its own address may lack the last slash. */
export const listInFolder = (edition: Edition, folder: string): List | undefined =>
  listAt(edition, folder) ?? listAt(edition, folder.slice(0, -1));

function listsOf(edition: Edition, kinds: ListKind[]): List[] {
  const paths = kinds.flatMap((kind) => homesOf(edition).flatMap((home) => kind.paths(edition, home)));
  return [...new Set(paths)].flatMap((path) => listAt(edition, path) ?? []);
}

export const allLists = (edition: Edition): readonly List[] => edition.remember("lists", () => listsOf(edition, KINDS));

export const listsInSitemap = (edition: Edition): List[] =>
  listsOf(
    edition,
    KINDS.filter(({ isInSitemap }) => isInSitemap),
  );

/** The address of a list for a reader in this language. It is the site's own if the language lacks it. */
export function listPathIn(edition: Edition, home: string, path: string): string {
  const own = inLanguage(home, path);
  return own === path || edition.remember(`has list ${own}`, () => listAt(edition, own)) ? own : path;
}
