import type { Kind } from "../../content/layout.js";
import { LIST_ORDERS } from "../../content/list-names.js";
import { postSectionsOf } from "../../content/sections.js";
import { taxonomiesOf, termSlug } from "../../content/taxonomies.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { Selection } from "../../db/selection.js";
import type { Edition } from "../edition.js";
import { homesOf } from "../translations.js";

const KINDS: Kind[] = ["post", "page", "project", "show", "episode"];
const SINGULARS = new Map([
  ["tag", "tags"],
  ["author", "authors"],
]);
const OPTIONS = ["kind", "section", "tag", "series", "author", "language", "year", "order", "limit", "pinned"];

/** The message reaches the author as an error in the template. */
function refuse(problem: string): never {
  throw new Error(`site.entries ${problem}`);
}

function oneOf<T extends string>(option: string, value: string, allowed: readonly T[]): T {
  const choices = allowed.length > 0 ? `use one of ${allowed.join(", ")}` : `add [sections.${value}] to inkhook.toml`;
  return allowed.find((one) => one === value) ?? refuse(`has no ${option} "${value}" (${choices})`);
}

function numberIn(option: string, value: string, pattern: RegExp): string {
  return pattern.test(value) ? value : refuse(`needs a whole number as its ${option}, and not "${value}"`);
}

/** The entries that a template asks for with `site.entries(query)`. They are in the page's language by default. */
export function selectEntries(edition: Edition, pageLanguage: string, query: unknown = {}): CatalogEntry[] {
  if (typeof query !== "object" || query === null || Array.isArray(query))
    refuse('takes named options, as in site.entries({ tag: "tea", limit: 5 })');
  const { settings } = edition;
  const taxonomies = taxonomiesOf(settings);
  const selection: Selection = {};
  let language = pageLanguage;
  for (const [option, given] of Object.entries(query)) {
    // Nunjucks adds `__keywords` to the arguments of `site.entries(tag="tea")`.
    if (option === "__keywords") continue;
    const taxonomy = SINGULARS.get(option) ?? option;
    if (given === undefined || given === null) {
      // The series of an entry that is in none has no entries. Any other missing value leaves the default.
      if (option === "section" || taxonomies.includes(taxonomy)) return [];
      continue;
    }
    // A term, a tag or a section from an entry stands for its name.
    const value = String(typeof given === "object" && "name" in given ? given.name : given);
    if (option === "kind") selection.kind = oneOf(option, value, KINDS);
    else if (option === "section") selection.section = oneOf(option, value.toLowerCase(), postSectionsOf(settings));
    else if (option === "language") language = value;
    else if (option === "year") selection.period = numberIn(option, value, /^\d{4}$/);
    else if (option === "order") selection.order = oneOf(option, value, LIST_ORDERS);
    else if (option === "limit") selection.limit = Number(numberIn(option, value, /^\d{1,9}$/));
    else if (option === "pinned") selection.isPinned = oneOf(option, value, ["true", "false"]) === "true";
    else if (taxonomies.includes(taxonomy))
      selection.terms = { ...selection.terms, [taxonomy]: termSlug(taxonomy, value.trim()) };
    else oneOf("option", option, [...new Set([...OPTIONS, ...(settings.taxonomies ?? [])])]);
  }
  if (language === "all") return edition.catalog.list(selection);
  const codes = homesOf(edition).map((home) => ({ home: home.path, code: home.language.toLowerCase() }));
  const wanted = language.toLowerCase();
  const found = codes.find(({ code }) => code === wanted) ?? codes.find(({ code }) => code.startsWith(`${wanted}-`));
  return found ? edition.catalog.list({ ...selection, home: found.home }) : [];
}
