import { postSectionsOf, sectionNamed, sectionPath } from "../../content/sections.js";
import { feedsOfList, isFreeForList } from "./claims.js";
import { countOf, type ListKind, unlessEmptyTranslation } from "./list.js";
import { sectionTitle } from "./names.js";

export const sections: ListKind = {
  isInSitemap: true,
  paths: ({ settings }, home) => postSectionsOf(settings).map((name) => sectionPath(name, home.path)),
  at(requested) {
    const { edition, path, home, inner, entry } = requested;
    const { settings } = edition;
    const name = postSectionsOf(settings).find((one) => sectionPath(one) === inner);
    if (name === undefined || !isFreeForList(requested, true)) return undefined;
    const selection = { section: name, home: home.path };
    const title = sectionTitle(edition, name, home.path);
    return unlessEmptyTranslation({
      path,
      home,
      title,
      selection: { ...selection, order: sectionNamed(settings, name)?.order },
      showsPinned: true,
      intro: entry,
      feeds: feedsOfList(requested, true),
      template: "section.njk",
      perPage: settings.per_page,
      isEmpty: countOf(edition, selection) === 0,
      context: () => ({ section: { name, title, url: edition.href(path) } }),
    });
  },
};
