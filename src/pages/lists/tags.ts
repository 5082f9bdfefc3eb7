import { LIST_PATHS, TAG_PATH, tagPath } from "../../content/routes.js";
import type { Edition } from "../edition.js";
import { wordsOf } from "../theme/words.js";
import { inLanguage } from "../translations.js";
import { feedPath, LINES_PER_PAGE, type ListKind, unlessEmptyTranslation } from "./list.js";
import { tagsOf } from "./tag-counts.js";

const tagViews = (edition: Edition, home: string) =>
  [...tagsOf(edition, home).values()].map(({ name, slug, count }) => ({
    name,
    count,
    url: edition.href(tagPath(slug, home)),
  }));

export const tagIndex: ListKind = {
  isInSitemap: true,
  paths: (_, home) => [inLanguage(home.path, LIST_PATHS.tags)],
  at({ edition, path, home, inner, entry }) {
    if (inner !== LIST_PATHS.tags) return undefined;
    return unlessEmptyTranslation({
      path,
      home,
      title: wordsOf(edition, home.language).tags,
      // This page shows tags and no entries.
      selection: { home: home.path, limit: 0 },
      intro: entry,
      feeds: [],
      template: "tags.njk",
      isEmpty: tagsOf(edition, home.path).size === 0,
      context: () => ({ tags: tagViews(edition, home.path) }),
    });
  },
};

export const tags: ListKind = {
  isInSitemap: true,
  paths: (edition, home) => [...tagsOf(edition, home.path).keys()].map((slug) => tagPath(slug, home.path)),
  at({ edition, path, home, inner, entry }) {
    const slug = TAG_PATH.exec(inner)?.[1];
    const tag = slug && tagsOf(edition, home.path).get(slug);
    // Only the site's own language reserves these addresses, so a translated entry keeps one that it has.
    if (!tag || (entry && home.path !== "/")) return undefined;
    return {
      path,
      home,
      title: tag.name,
      selection: { tag: tag.slug, home: home.path },
      feeds: [{ path: feedPath(path), format: "rss" }],
      template: "tag.njk",
      perPage: LINES_PER_PAGE,
      context: () => ({ tag }),
    };
  },
};
