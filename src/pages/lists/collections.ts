import { LIST_PATHS } from "../../content/routes.js";
import { entryView, labelOf } from "../entries/view.js";
import { wordsOf } from "../theme/words.js";
import { homeOf, inLanguage } from "../translations.js";
import { countOf, feedPath, type ListKind, unlessEmptyTranslation } from "./list.js";

const EPISODES_PER_PAGE = 50;

const collection = (name: "projects" | "podcasts", kind: "project" | "show"): ListKind => ({
  isInSitemap: true,
  paths: (_, home) => [inLanguage(home.path, LIST_PATHS[name])],
  at({ edition, path, home, inner, entry }) {
    if (inner !== LIST_PATHS[name]) return undefined;
    const selection = { kind, home: home.path, order: "newest, then by name" } as const;
    return unlessEmptyTranslation({
      path,
      home,
      title: wordsOf(edition, home.language)[name],
      selection,
      showsPinned: true,
      intro: entry,
      feeds: [],
      template: `${name}.njk`,
      isEmpty: countOf(edition, selection) === 0,
    });
  },
});

export const projects = collection("projects", "project");
export const podcasts = collection("podcasts", "show");

/** The episodes of each show. Its feed has all of them, because podcast apps treat it as the whole catalogue. */
export const shows: ListKind = {
  paths: (edition, home) => (home.path === "/" ? edition.catalog.all("show").map(({ url }) => url) : []),
  at({ edition, path, entry }) {
    if (entry?.kind !== "show") return undefined;
    return {
      path,
      home: homeOf(edition, entry.home ?? "/"),
      title: labelOf(entry),
      selection: { kind: "episode", showName: entry.showName ?? "" },
      intro: entry,
      feeds: entry.show ? [{ path: feedPath(path), format: "podcast" }] : [],
      template: "show.njk",
      perPage: EPISODES_PER_PAGE,
      context: () => ({ entry: entryView(edition, entry, "page") }),
    };
  },
};
