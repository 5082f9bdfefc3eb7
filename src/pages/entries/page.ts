import { allowedChannels } from "../../content/settings/features.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { cardUrl } from "../cards/card.js";
import type { Edition } from "../edition.js";
import { EPISODES_PER_PAGE, pagePath, paginate } from "../lists/pagination.js";
import { tagsOf } from "../lists/tags.js";
import { repliesView } from "../replies/view.js";
import { type Found, htmlReply } from "../reply.js";
import { type PageFacts, renderPage } from "../theme/render-page.js";
import { translationsOf } from "../translations.js";
import { imageUrl } from "./body.js";
import { entryView, labelOf, languageOf } from "./view.js";

const MOST_RELATED = 3;

const SCHEMA_TYPES = {
  post: "BlogPosting",
  page: "WebPage",
  project: "CreativeWork",
  show: "PodcastSeries",
  episode: "PodcastEpisode",
};

export const showFeedPath = (show: CatalogEntry) => `${show.url.replace(/\/?$/, "/")}feed.xml`;

function factsOf(edition: Edition, entry: CatalogEntry): PageFacts {
  const title = labelOf(entry);
  const description = entry.description ?? entry.summary;
  const image = imageUrl(edition, entry) ?? cardUrl(edition, entry);
  const authors = entry.authors.length > 0 ? entry.authors : [edition.settings.author].filter(Boolean);
  const data = {
    "@context": "https://schema.org",
    "@type": SCHEMA_TYPES[entry.kind],
    [entry.kind === "post" ? "headline" : "name"]: title,
    url: edition.absolute(entry.url),
    inLanguage: languageOf(edition, entry),
    datePublished: entry.date?.iso,
    dateModified: entry.updated?.iso,
    image: image ?? undefined,
    author: authors.length > 0 ? authors.map((name) => ({ "@type": "Person", name })) : undefined,
  };
  const { language, home, url: path, unlisted: isUnlisted } = entry;
  const translations = translationsOf(edition, entry);
  return {
    title,
    description,
    image,
    data,
    path,
    language,
    home,
    translations,
    isUnlisted,
    ...(allowedChannels(entry).includes("fediverse") && { federated: entry.identity }),
    ...(entry.date && { type: "article" }),
  };
}

/** `listed` are the entries that the page leads to anyway. */
function relatedTo(edition: Edition, entry: CatalogEntry, listed: (CatalogEntry | undefined)[]): CatalogEntry[] {
  if (entry.kind !== "post") return [];
  const tags = entry.tags.flatMap(({ slug }) => tagsOf(edition).get(slug) ?? []);
  return edition.relatedPosts(entry, {
    tags,
    without: listed.flatMap((other) => other?.path ?? []),
    limit: MOST_RELATED,
  });
}

export function entryPage(edition: Edition, entry: CatalogEntry): Found | undefined {
  if (entry.kind === "show") return showPage(edition, entry, 1);
  return () => {
    const { catalog, settings } = edition;
    const view = (other: CatalogEntry | undefined) => (other ? entryView(edition, other) : null);
    const isSeries = entry.kind === "post" || entry.kind === "episode";
    const [show] = entry.showName === null ? [] : catalog.list({ kind: "show", showName: entry.showName });
    const [older, newer] = isSeries ? [catalog.adjacent(entry, "older"), catalog.adjacent(entry, "newer")] : [];
    const backlinks = catalog.mentioning(entry.identity);
    const context = {
      entry: entryView(edition, entry, "page"),
      show: view(show),
      older: view(older),
      newer: view(newer),
      backlinks: backlinks.map(view),
      related: relatedTo(edition, entry, [older, newer, ...backlinks]).map(view),
      replies: repliesView(edition, entry),
      reply_url: settings.email
        ? `mailto:${settings.email}?subject=${encodeURIComponent(`Re: ${labelOf(entry).toWellFormed()}`)}`
        : null,
    };
    const facts = { ...factsOf(edition, entry), feed: show && showFeedPath(show) };
    return { ...htmlReply(renderPage(edition, `${entry.kind}.njk`, facts, context)), entry: entry.identity };
  };
}

export function showPage(edition: Edition, show: CatalogEntry, number: number): Found | undefined {
  const list = paginate(
    edition,
    show.url,
    { kind: "episode", showName: show.showName ?? "" },
    EPISODES_PER_PAGE,
    number,
  );
  if (!list) return undefined;
  return () => {
    const facts = { ...factsOf(edition, show), path: pagePath(show.url, number), feed: showFeedPath(show) };
    return htmlReply(renderPage(edition, "show.njk", facts, { entry: entryView(edition, show, "page"), ...list() }));
  };
}
