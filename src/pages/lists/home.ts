import { LIST_PATHS } from "../../content/routes.js";
import type { ListKind } from "./list.js";

export const homePages: ListKind = {
  isInSitemap: true,
  paths: (_, home) => [home.path],
  at({ edition, path, home, inner, entry }) {
    if (inner !== LIST_PATHS.home) return undefined;
    return {
      path,
      home,
      title: null,
      selection: { isOnHome: true, home: home.path },
      showsPinned: true,
      intro: entry,
      feeds: [
        { path: `${path}feed.xml`, format: "rss" },
        { path: `${path}atom.xml`, format: "atom" },
        { path: `${path}feed.json`, format: "json" },
      ],
      template: "home.njk",
      perPage: edition.settings.per_page,
    };
  },
};
