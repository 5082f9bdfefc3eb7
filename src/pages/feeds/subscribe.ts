import { tagPath } from "../../content/routes.js";
import { postSectionsOf, sectionPath } from "../../content/sections.js";
import { identityIn } from "../../content/settings/site-identity.js";
import type { Edition } from "../edition.js";
import { entryView, labelOf } from "../entries/view.js";
import { allLists, listAt, listInFolder } from "../lists/kinds.js";
import { feedPath, type List, subscribePath } from "../lists/list.js";
import { tagsOf } from "../lists/term-counts.js";
import { htmlResponse } from "../response.js";
import type { Route } from "../route.js";
import { renderPage } from "../theme/render-page.js";
import { wordsOf } from "../theme/words.js";
import { homesOf, nameOfLanguage } from "../translations.js";

/** Past this many tags, the site's subscribe page names only the most used. Each tag's page still links to its feed. */
const MAX_TAGS = 200;

const FORMAT_NAMES = { rss: "RSS", podcast: "RSS", atom: "Atom", json: "JSON Feed" };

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

/** The site's other feeds, which a home page's subscribe page lists. */
function otherFeeds(edition: Edition, { home, feeds }: List) {
  const tags = [...tagsOf(edition, home.path).values()];
  const mostUsed = new Set(tags.toSorted((a, b) => b.count - a.count).slice(0, MAX_TAGS));
  return {
    formats: feeds.slice(1).map(({ format, path }) => feedView(edition, FORMAT_NAMES[format], path)),
    languages: homesOf(edition)
      .filter(({ path }) => path !== home.path)
      .map(({ language, path }) => ({
        ...feedView(edition, nameOfLanguage(language), feedPath(path)),
        lang: language,
      })),
    sections: postSectionsOf(edition.settings)
      .flatMap((name) => listAt(edition, sectionPath(name, home.path)) ?? [])
      .flatMap(({ title, feeds: [feed] }) => (feed ? feedView(edition, title ?? "", feed.path) : [])),
    shows: edition.catalog.list({ kind: "show" }).map((show) => feedView(edition, labelOf(show), feedPath(show.url))),
    tags: tags
      .filter((tag) => mostUsed.has(tag))
      .map(({ name, slug }) => feedView(edition, name, feedPath(tagPath(slug, home.path)))),
  };
}

function renderSubscribePage(edition: Edition, list: List, feed: string) {
  const { title, home, intro } = list;
  const { subscribe } = wordsOf(edition, home.language);
  const page = {
    title: title === null ? subscribe : `${subscribe}: ${title}`,
    path: subscribePath(feed),
    isUnlisted: true,
    language: home.language,
    home: home.path,
    feed: title === null ? undefined : feed,
  };
  const context = {
    feed: feedView(edition, title ?? identityIn(edition.settings, home.language).title, feed),
    ...(title === null && otherFeeds(edition, list)),
    ...(intro?.show && { show: entryView(edition, intro), apps: podcastApps(edition.absolute(feed)) }),
  };
  return htmlResponse(renderPage(edition, "feeds.njk", page, context));
}

const offeredFeed = ({ template, feeds }: List) => (template ? feeds[0]?.path : undefined);

/** Explains feeds to a person, and gives the address of one list's feed. */
export const subscribeRoute: Route = {
  cost: "render",
  paths: (edition) =>
    allLists(edition)
      .flatMap((list) => offeredFeed(list) ?? [])
      .map(subscribePath),
  find({ edition, path }) {
    const folder = /^\/-\/feeds(\/(?:.+\/)?)$/.exec(path)?.[1];
    const list = folder ? listInFolder(edition, folder) : undefined;
    const feed = list && offeredFeed(list);
    return feed ? () => renderSubscribePage(edition, list, feed) : undefined;
  },
};
