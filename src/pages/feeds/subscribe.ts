import type { CatalogEntry } from "../../db/catalog.js";
import type { Edition } from "../edition.js";
import { showFeedPath } from "../entries/page.js";
import { entryView, labelOf } from "../entries/view.js";
import { tagsOf } from "../lists/tags.js";
import { type Found, htmlReply } from "../reply.js";
import { type PageFacts, renderPage } from "../theme/render-page.js";
import { wordsOf } from "../theme/words.js";
import { homeAt, homesOf, nameOfLanguage } from "../translations.js";
import { subscribePath } from "./subscribe-path.js";

/** Past this many tags, the site's page names the most used. Each tag's own page still leads to its feed. */
const MOST_TAGS = 200;

const tagFeedPath = (slug: string) => `/tags/${slug}/feed.xml`;

function feedView(edition: Edition, title: string, path: string) {
  const subscribe = edition.href(subscribePath(path));
  return { title, url: edition.href(path), address: edition.absolute(path), subscribe };
}

/** Links that hand a feed to an app on the reader's device, with no server in between. */
function podcastApps(address: string) {
  const bare = address.replace(/^https?:\/\//, "");
  return [
    { name: "Apple Podcasts", url: `podcast://${bare}` },
    { name: "AntennaPod", url: `antennapod-subscribe://${bare}` },
    { name: "Overcast", url: `overcast://x-callback-url/add?url=${encodeURIComponent(address)}` },
    { name: "Pocket Casts", url: `pktc://subscribe/${bare}` },
  ];
}

function render(edition: Edition, feedPath: string, name: string, facts: Partial<PageFacts>, context: object = {}) {
  const { subscribe } = wordsOf(edition, facts.language);
  const title = facts.feed ? `${subscribe}: ${name}` : subscribe;
  const page = { title, path: subscribePath(feedPath), isUnlisted: true, ...facts };
  return htmlReply(renderPage(edition, "feeds.njk", page, { feed: feedView(edition, name, feedPath), ...context }));
}

function forSite(edition: Edition, home: string, language: string) {
  const tags = [...tagsOf(edition).values()];
  const mostUsed = new Set(tags.toSorted((a, b) => b.count - a.count).slice(0, MOST_TAGS));
  const others = homesOf(edition).filter(({ path }) => path !== home);
  return render(
    edition,
    `${home}feed.xml`,
    edition.settings.title,
    { language, home },
    {
      formats: [feedView(edition, "Atom", `${home}atom.xml`), feedView(edition, "JSON Feed", `${home}feed.json`)],
      languages: others.map(({ language: lang, path }) => ({
        ...feedView(edition, nameOfLanguage(lang), `${path}feed.xml`),
        lang,
      })),
      shows: edition.catalog.list({ kind: "show" }).map((show) => feedView(edition, labelOf(show), showFeedPath(show))),
      tags: tags.filter((tag) => mostUsed.has(tag)).map(({ name, slug }) => feedView(edition, name, tagFeedPath(slug))),
    },
  );
}

function forShow(edition: Edition, show: CatalogEntry) {
  const [feed, { language, home }] = [showFeedPath(show), show];
  const context = { show: entryView(edition, show), apps: podcastApps(edition.absolute(feed)) };
  return render(edition, feed, labelOf(show), { feed, language, home }, context);
}

/** Explains feeds to a person, and gives the address of the one in `folder`: a home page's, a tag's or a show's. */
export function subscribePage(edition: Edition, folder: string): Found | undefined {
  const home = homeAt(edition, folder);
  if (home) return () => forSite(edition, folder, home.language);
  const feed = `${folder}feed.xml`;
  const tag = tagsOf(edition).get(/^\/tags\/([^/]+)\/$/.exec(folder)?.[1] ?? "");
  if (tag) return () => render(edition, feed, tag.name, { feed });
  const show = edition.catalog.entryNear(folder);
  return show?.show && showFeedPath(show) === feed ? () => forShow(edition, show) : undefined;
}

export function subscribePaths(edition: Edition): string[] {
  return [
    ...homesOf(edition).map(({ path }) => path),
    ...[...tagsOf(edition).keys()].map(tagFeedPath),
    ...edition.catalog.all("show").map(showFeedPath),
  ].map(subscribePath);
}
