import { identityIn } from "../../content/settings/site-identity.js";
import type { Edition } from "../edition.js";
import { canonicalUrl } from "../entries/addresses.js";
import { imageUrl } from "../entries/body.js";
import { pageInfoOf } from "../entries/page.js";
import { entryView } from "../entries/view.js";
import { htmlResponse } from "../response.js";
import type { Route } from "../route.js";
import { pageLinks } from "../theme/page-links.js";
import { type PageInfo, renderPage } from "../theme/render-page.js";
import { vocabularyOf } from "../theme/words.js";
import { homesOf, inLanguage, type Translation, withoutLanguage } from "../translations.js";
import { allLists, findList, listAt, listInFolder } from "./kinds.js";
import { entriesOnPage, isUnindexed, type List, pageCount, pagePath } from "./list.js";

const FURTHER_PAGE = /^(.*\/)page\/([2-9]|[1-9]\d+)\/$/s;

/** The same list in each language that has it. */
function translationsOfList(edition: Edition, { path, home }: List): Translation[] {
  const homes = homesOf(edition);
  if (homes.length === 1 || !path.startsWith(home.path)) return [];
  return homes
    .map((other) => ({ language: other.language, path: inLanguage(other.path, withoutLanguage(home.path, path)) }))
    .filter((other) => listAt(edition, other.path));
}

function pageInfo(edition: Edition, list: List, number: number): PageInfo {
  const { home, intro, title } = list;
  const path = pagePath(list.path, number);
  const feed = list.feeds[0]?.path;
  if (intro?.kind === "show") return { ...pageInfoOf(edition, intro), path, feed };
  const common = {
    path,
    language: home.language,
    home: home.path,
    translations: number === 1 ? translationsOfList(edition, list) : [],
    description: intro?.description ?? undefined,
    layout: intro?.layout,
    image: intro && imageUrl(edition, intro),
    canonical: intro?.canonical && number === 1 ? canonicalUrl(edition, intro.canonical) : undefined,
    isUnlisted: isUnindexed(list),
  };
  if (title !== null) return { ...common, title, feed };
  return {
    ...common,
    title: number === 1 ? null : vocabularyOf(edition, home.language).phrase("page_number", number),
    data: {
      "@context": "https://schema.org",
      "@type": "Blog",
      name: identityIn(edition.settings, home.language).title,
      url: edition.absolute(list.path),
    },
  };
}

function renderList(edition: Edition, list: List, template: string, number: number) {
  const { selection, perPage, intro } = list;
  const pages = pageCount(edition, list);
  const link = (to: number) => (to >= 1 && to <= pages ? edition.href(pagePath(list.path, to)) : null);
  const entries = entriesOnPage(edition, list, number).map((entry) => entryView(edition, entry));
  const order = selection.order === "oldest" || selection.order === "title" ? selection.order : "newest";
  const first = (number - 1) * (perPage ?? 0) + 1;
  const context = {
    entries,
    intro: intro && number === 1 ? entryView(edition, intro, "page") : null,
    pagination: {
      number,
      pages,
      order,
      first,
      newer: link(number - 1),
      older: link(number + 1),
      links: pageLinks(number, pages, link),
    },
    shows_pinned: Boolean(list.showsPinned),
    // A layout is written for an entry.
    ...(intro?.layout && { entry: entryView(edition, intro, "page") }),
    ...list.context?.(entries),
  };
  return htmlResponse(renderPage(edition, template, pageInfo(edition, list, number), context));
}

export const listRoute: Route = {
  cost: "render",

  find(requested) {
    const { edition, path } = requested;
    const responderFor = (list: List | undefined, number: number) => {
      const template = list?.template;
      const exists = list && template && (number === 1 || number <= pageCount(edition, list));
      return exists ? () => renderList(edition, list, template, number) : undefined;
    };
    const [, folder, number] = FURTHER_PAGE.exec(path) ?? [];
    const further = folder ? responderFor(listInFolder(edition, folder), Number(number)) : undefined;
    return further ?? responderFor(findList(requested), 1);
  },

  paths: (edition) =>
    allLists(edition)
      .filter(({ template }) => template)
      .flatMap((list) => Array.from({ length: pageCount(edition, list) }, (_, at) => pagePath(list.path, at + 1))),
};
