import { allowedChannels } from "../../content/settings/features.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { conventionsOf } from "../../engines/conventions.js";
import { cardUrl } from "../cards/entry-card.js";
import type { Edition } from "../edition.js";
import { feedPath } from "../lists/list.js";
import { repliesView } from "../replies/view.js";
import { htmlResponse } from "../response.js";
import type { Requested, Route } from "../route.js";
import { type PageInfo, renderPage } from "../theme/render-page.js";
import { translationsOf } from "../translations.js";
import { canonicalUrl } from "./addresses.js";
import { imageUrl } from "./body.js";
import { neighboursOf } from "./neighbours.js";
import { entryView, labelOf, languageOf } from "./view.js";

const SCHEMA_TYPES = {
  post: "BlogPosting",
  page: "WebPage",
  project: "CreativeWork",
  show: "PodcastSeries",
  episode: "PodcastEpisode",
};

export function pageInfoOf(edition: Edition, entry: CatalogEntry): PageInfo {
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
  const { language, home, url: path, layout } = entry;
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
    layout,
    isUnlisted: entry.unlisted || entry.noindex,
    canonical: entry.canonical && canonicalUrl(edition, entry.canonical),
    ...(allowedChannels(entry).includes("fediverse") && { federated: entry.identity }),
    ...(entry.date && { type: "article" }),
  };
}

function renderEntry(edition: Edition, entry: CatalogEntry) {
  const { catalog, settings } = edition;
  const [show] = entry.showName === null ? [] : catalog.list({ kind: "show", showName: entry.showName });
  const context = {
    entry: entryView(edition, entry, "page"),
    show: show ? entryView(edition, show) : null,
    ...neighboursOf(edition, entry),
    replies: repliesView(edition, entry),
    reply_url: settings.email
      ? `mailto:${settings.email}?subject=${encodeURIComponent(`Re: ${labelOf(entry).toWellFormed()}`)}`
      : null,
  };
  const page = { ...pageInfoOf(edition, entry), feed: show && feedPath(show.url) };
  return { ...htmlResponse(renderPage(edition, `${entry.kind}.njk`, page, context)), entry: entry.identity };
}

/** A static generator writes each page to a file, so the page also answers under that file's name. */
function entryWithFileName({ edition, path }: Requested): CatalogEntry | undefined {
  const entry =
    conventionsOf(edition.settings).servesFileNames && path.endsWith(".html")
      ? edition.catalog.entryNear(path)
      : undefined;
  return entry && [`${entry.url}.html`, `${entry.url}index.html`].includes(path) ? entry : undefined;
}

export const entryRoute: Route = {
  cost: "render",
  paths: ({ catalog }) => catalog.addresses().map(({ url }) => url),
  find(requested) {
    const { edition, path } = requested;
    const entry = requested.entry ?? entryWithFileName(requested);
    // Our search page replaces another engine's, unless that one has text of its own.
    const isSearch = path === "/search/" && !(conventionsOf(edition.settings).shadowsBuiltIns && entry?.words);
    // A show's page is a list.
    return entry && !isSearch && entry.kind !== "show" ? () => renderEntry(edition, entry) : undefined;
  },
};
