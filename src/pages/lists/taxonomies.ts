import { LIST_ADDRESS } from "../../content/introductions.js";
import { taxonomiesOf, termPath } from "../../content/taxonomies.js";
import type { Edition } from "../edition.js";
import type { Requested } from "../route.js";
import type { Home } from "../translations.js";
import { feedsOfList, isFreeForList } from "./claims.js";
import { LINES_PER_PAGE, type ListKind, unlessEmptyTranslation } from "./list.js";
import { introTitleAt, taxonomyTitle } from "./names.js";
import { termsOf } from "./term-counts.js";

/** The taxonomy and the term that an address names. The tags count as named in the settings, because every blog has them. */
function parse({ edition: { settings }, inner }: Requested) {
  const [, name = "", slug] = LIST_ADDRESS.exec(inner) ?? [];
  const isNamed = name === "tags" || Boolean(settings.taxonomies?.includes(name));
  return taxonomiesOf(settings).includes(name) ? { name, slug, isNamed } : undefined;
}

const taxonomyView = (edition: Edition, name: string, home: Home) => ({
  name,
  title: taxonomyTitle(edition, name, home),
  url: edition.href(`${home.path}${name}/`),
});

/** The page of each taxonomy, which shows its terms and no entries. */
export const taxonomyIndexes: ListKind = {
  isInSitemap: true,
  paths: ({ settings }, home) => taxonomiesOf(settings).map((name) => `${home.path}${name}/`),
  at(requested) {
    const { edition, path, home, entry } = requested;
    const found = parse(requested);
    if (!found || found.slug !== undefined) return undefined;
    const { name, isNamed } = found;
    const counted = termsOf(edition, name, home.path);
    // Any page at /tags/ introduces it, as at the other fixed lists.
    if (name !== "tags" && ((counted.size === 0 && !isNamed) || !isFreeForList(requested, isNamed))) return undefined;
    return unlessEmptyTranslation({
      path,
      home,
      title: taxonomyTitle(edition, name, home),
      selection: { home: home.path, limit: 0 },
      intro: entry,
      feeds: [],
      template: name === "tags" ? "tags.njk" : "terms.njk",
      isEmpty: counted.size === 0,
      context() {
        const terms = [...counted.values()].map((term) => ({
          name: introTitleAt(edition, termPath(name, term.slug, home.path)) ?? term.name,
          count: term.count,
          url: edition.href(termPath(name, term.slug, home.path)),
        }));
        return { taxonomy: taxonomyView(edition, name, home), terms, ...(name === "tags" && { tags: terms }) };
      },
    });
  },
};

/** The entries of each tag, series, author, or term of the blog's own taxonomies. */
export const terms: ListKind = {
  isInSitemap: true,
  paths: (edition, home) =>
    taxonomiesOf(edition.settings).flatMap((name) =>
      [...termsOf(edition, name, home.path).keys()].map((slug) => termPath(name, slug, home.path)),
    ),
  at(requested) {
    const { edition, path, home, entry } = requested;
    const found = parse(requested);
    const term = found?.slug && termsOf(edition, found.name, home.path).get(found.slug);
    if (!found || !term) return undefined;
    const { name, isNamed } = found;
    // The addresses of the tags are reserved, but only in the site's own language.
    const isReserved = name === "tags" && home.path === "/";
    if (!isReserved && !isFreeForList(requested, isNamed)) return undefined;
    const intro = entry?.isIntro ? entry : undefined;
    return {
      path,
      home,
      title: intro?.title ?? term.name,
      selection: { terms: { [name]: term.slug }, home: home.path, order: name === "series" ? "oldest" : "newest" },
      count: term.count,
      intro,
      feeds: feedsOfList(requested, isNamed),
      template: name === "tags" ? "tag.njk" : "term.njk",
      perPage: LINES_PER_PAGE,
      context: () => ({ taxonomy: taxonomyView(edition, name, home), term, ...(name === "tags" && { tag: term }) }),
    };
  },
};
