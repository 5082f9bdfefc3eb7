import { hasWildcard } from "../content/host-rules/pattern.js";
import { exactRedirects, isFallback, rulesAmong } from "../content/host-rules/redirect-rule.js";
import { sitePath } from "../content/permalink.js";
import { hasQuery, oldAddress } from "../content/query-addresses.js";
import { FEED_ALIASES, LIST_PATHS, listRouteAt, looseKey } from "../content/routes.js";
import { namedListsOf } from "../content/sections.js";
import { tagSlug } from "../content/slug.js";
import { conventionsOf } from "../engines/conventions.js";
import { isExternal, splitSuffix } from "../support/urls.js";
import type { Edition } from "./edition.js";
import { feedRoute } from "./feeds/feed.js";
import { followRules, type Outcome, type OwnOutcome } from "./follow-rules.js";
import { listingAt } from "./lists/engine-lists.js";
import { allLists, listAt, listPathIn } from "./lists/kinds.js";
import { feedPath, subscribePath } from "./lists/list.js";
import { requestFor } from "./route.js";
import { find } from "./routes.js";
import { homeOf, homesOf, inLanguage, searchPath, withoutLanguage } from "./translations.js";

const MAX_STEPS = 20;

/** The author's redirects and the feed's old addresses, by loose URL. */
export function configuredRedirects(edition: Edition): Map<string, string> {
  return edition.remember("redirects", () => {
    const { redirects, feed } = edition.settings;
    const feeds = feed.aliases.map((from) => [from, "/feed.xml"] as const);
    return new Map([...feeds, ...exactRedirects(redirects)].map(([from, to]) => [looseKey(oldAddress(from)), to]));
  });
}

const suffixOf = (written: string) => encodeURI(splitSuffix(written)[1].toWellFormed()).replaceAll("%25", "%");

/** Follows a redirect's target, as the author wrote it, to its final location. */
export function locationOfTarget(edition: Edition, written: string): string | undefined {
  if (isExternal(written)) return URL.parse(written, edition.origin)?.href;
  const path = sitePath(written);
  const further = find(edition, path) ? undefined : locationFor(edition, path);
  return further ?? edition.href(path) + suffixOf(written);
}

/** What a request leads to, by Inkhook's own knowledge and the author's rules. */
export const outcomeFor = (edition: Edition, path: string, query = new URLSearchParams()): Outcome =>
  followRules(edition, path, query, (step) => ownOutcome(edition, step));

/** Where the page of a missing path is now. A rule that catches everything, or leads nowhere, does not tell. */
export function locationFor(edition: Edition, missing: string): string | undefined {
  const outcome = outcomeFor(edition, missing);
  if (outcome.is === "rewrite" && outcome.path && outcome.rule.status === 200 && !isFallback(outcome.rule))
    return edition.href(outcome.path);
  if (outcome.is !== "redirect") return undefined;
  return outcome.rule && (outcome.isDeadEnd || isFallback(outcome.rule)) ? undefined : outcome.location;
}

function ownOutcome(edition: Edition, path: string): OwnOutcome {
  if (find(edition, path)) return { is: "page", isFeed: () => Boolean(feedRoute.find(requestFor(edition, path))) };
  const location = ownLocationFor(edition, path);
  if (!location) return { is: isGone(edition, path) ? "gone" : "missing" };
  const isRespelt = looseKey(location) === looseKey(edition.href(path));
  return { is: "moved", location, isFirm: isRespelt || configuredRedirects(edition).has(looseKey(path)) };
}

/** Follows the redirects of a missing path to their end, so that a reader makes one hop. */
function ownLocationFor(edition: Edition, missing: string): string | undefined {
  let path = missing;
  let suffix = "";
  for (let step = 0; step < MAX_STEPS; step += 1) {
    const written = configuredRedirects(edition).get(looseKey(path));
    if (written === undefined) {
      const moved =
        movedTo(edition, path) ??
        movedWithParent(edition, path) ??
        formerListAt(edition, path) ??
        movedWithList(edition, path) ??
        movedToLanguage(edition, path);
      // The author's own target may be served by something else on this host.
      return moved !== undefined || step > 0 ? edition.href(moved ?? path) + suffix : undefined;
    }
    if (isExternal(written)) return URL.parse(written, edition.origin)?.href;
    [path, suffix] = [sitePath(written), suffixOf(written)];
    if (find(edition, path)) return edition.href(path) + suffix;
  }
  return undefined;
}

function movedTo(edition: Edition, path: string): string | undefined {
  const { catalog } = edition;
  const spellings = spellingsOf(path);
  const respelt = spellings.find((spelling) => spelling !== path && find(edition, spelling));
  if (respelt) return respelt;
  for (const spelling of new Map(spellings.map((url) => [looseKey(url), url])).values()) {
    const holder = () => catalog.entryWithIdentity(edition.lastHolderOf(looseKey(spelling)) ?? "");
    const entry = catalog.entryNear(spelling) ?? catalog.entryWithAlias(spelling) ?? holder();
    if (entry && entry.url !== path) return entry.url;
  }
  return FEED_ALIASES.includes(path) ? "/feed.xml" : undefined;
}

/** What other engines put after a list's address for its further pages: `page/2/`, `page2/`, or a number before `.html`. */
const FURTHER_PAGE = /(?<=\/)(?:p(?:age)?\/?\d+(?:\/|\.html)?|index\d*\.html)$|(?<=\D)\d+(?=\.html$)/;

/** Where another engine's list or feed is now. Its further pages lead to its first. */
function formerListAt(edition: Edition, path: string): string | undefined {
  const { formerLists } = edition.settings;
  const { hasListings } = conventionsOf(edition.settings);
  const targets = edition.remember(
    "former lists",
    () => new Map(Object.entries(formerLists ?? {}).map(([from, to]) => [looseKey(sitePath(from)), sitePath(to)])),
  );
  const [, above] = (hasListings && /^(.*)\/\d{1,3}(?:\/|\.html)?$/.exec(path)) || [];
  const numbered = above === undefined ? [] : [`${above}/`, above, `${above}.html`];
  const paginated = numbered.find((url) => listingAt(edition, url)?.isNumbered);
  if (paginated) return paginated;
  const first = hasListings ? path.replace(FURTHER_PAGE, "") : path;
  // A list may be a file or a folder. An entry whose name ends in a number is not a further page.
  const stem = first.replace(/(?:\/|\.html)$/, "");
  const isList = (url: string) =>
    url !== path && (first.endsWith("/") || listingAt(edition, url)) && find(edition, url);
  const list = hasListings ? [`${stem}/`, `${stem}.html`].find(isList) : undefined;
  // An engine's feed with no items has no listing.
  const isEmptyFeed =
    hasListings && /\/(?:index|atom|rss)\.xml$/.test(path) && find(edition, path.replace(/[^/]+$/, ""));

  const target =
    list ?? targets.get(looseKey(path)) ?? targets.get(looseKey(first)) ?? (isEmptyFeed ? "/feed.xml" : undefined);
  const isFixedList = target !== undefined && listRouteAt(target) === target;
  const moved = isFixedList ? listPathIn(edition, homeOf(edition, path).path, target) : target;
  return moved === path ? undefined : moved;
}

/** A bundle's pictures and a show's feed follow their entry. */
function movedWithParent(edition: Edition, path: string): string | undefined {
  const [, parent, name = ""] = /^(.+\/)([^/]+\.\w+)$/.exec(path) ?? [];
  const moved = parent && movedTo(edition, parent);
  return moved && find(edition, moved + name) ? moved + name : undefined;
}

/** What WordPress and Ghost put after a list's address for its feed, or for a further page. */
const OF_A_LIST = /^(.*?\/)(?:(feed(?:\/(?:atom|rss2?|rdf))?|rss)|page\/\d+)\/?$/;

/** The feed and the further pages of a list follow it. */
function movedWithList(edition: Edition, path: string): string | undefined {
  const [, former, feed] = OF_A_LIST.exec(path) ?? [];
  if (!former) return undefined;
  const written = configuredRedirects(edition).get(looseKey(former));
  if (written && isExternal(written)) return undefined;
  const named = written ? sitePath(written) : (movedTo(edition, former) ?? former);
  const list = find(edition, named) ? named : movedToLanguage(edition, named);
  // A further page that no longer exists is not found, unless its list has moved.
  if (!list || (!feed && list === former)) return undefined;
  const inner = withoutLanguage(homeOf(edition, list).path, list);
  if (!listAt(edition, list)?.feeds.some((one) => one.format === "rss" && one.path === feedPath(list)))
    return undefined;
  return list + (!feed ? "" : inner === "/" && feed.endsWith("atom") ? "atom.xml" : "feed.xml");
}

/** The addresses that a tag or a period has in the site's own language. */
const TAG_OR_PERIOD = /^(\/-\/feeds)?(\/tags\/[^/]+\/(?:feed\.xml)?|\/\d{4}\/(?:\d\d\/)?)$/;

/**
 * A tag or a period that only translations have leads to the list in the first of their languages. A fixed list that a
 * language lacks leads to the site's own.
 */
function movedToLanguage(edition: Edition, path: string): string | undefined {
  const home = homeOf(edition, path).path;
  const own = withoutLanguage(home, path);
  const fixedList =
    home === "/" ? undefined : (listRouteAt(own) ?? namedListsOf(edition.settings).find((list) => list === own));
  if (fixedList) return fixedList === LIST_PATHS.search ? searchPath(home) : fixedList;
  const others = homesOf(edition).slice(1);
  return (others.length > 0 ? spellingsOf(path) : [])
    .flatMap((spelling) => {
      const [, prefix = "", inner] = TAG_OR_PERIOD.exec(spelling) ?? [];
      return inner ? others.map((home) => prefix + inLanguage(home.path, inner)) : [];
    })
    .find((moved) => find(edition, moved));
}

/** Every address that may redirect and that a file can answer, for the export. */
export function redirectedPaths(edition: Edition): string[] {
  const { catalog, settings } = edition;
  const aliases = catalog.all().flatMap((entry) => entry.aliases);
  const exact = exactRedirects(settings.redirects).map(([from]) => from);
  const configured = [...exact, ...Object.keys(settings.formerLists ?? {}), ...settings.feed.aliases];
  const ofTranslations = allLists(edition)
    .flatMap(({ home, path, feeds }) => {
      const inner = withoutLanguage(home.path, path);
      return feeds.length > 0 ? [inner, feedPath(inner), subscribePath(inner)] : inner;
    })
    .filter((path) => TAG_OR_PERIOD.test(path));
  const fixedLists = [...Object.values(LIST_PATHS), ...namedListsOf(settings)].filter(
    (path) => path !== LIST_PATHS.search,
  );
  const isPath = (address: string) => !hasQuery(address);
  return [
    ...aliases.filter(isPath),
    ...catalog.formerUrls(),
    ...FEED_ALIASES,
    ...configured.filter(isPath).map(sitePath),
    ...ofTranslations,
    ...homesOf(edition).flatMap((home) => fixedLists.map((path) => inLanguage(home.path, path))),
  ];
}

/** Whether a path that does not exist is likely to be polled by feed readers. */
export function isFormerFeed(edition: Edition, path: string): boolean {
  const { feed, redirects, redirectRules } = edition.settings;
  const former = edition.remember("former feeds", () => {
    const ruled = rulesAmong(redirectRules).flatMap(({ from, to }) => (hasWildcard(from) ? [] : [[from, to] as const]));
    const redirected = [...exactRedirects(redirects), ...ruled].flatMap(([from, to]) =>
      /\.(?:xml|json)$/.test(to) ? from : [],
    );
    return new Set([...FEED_ALIASES, ...[...feed.aliases, ...redirected].map(sitePath)]);
  });
  return /(?:\/(?:feed|atom|rss|index)\.xml|^\/feed\.json)\/?$/.test(path) || former.has(path);
}

/** Other ways to write the same address. */
function spellingsOf(path: string): string[] {
  const plain = path
    .replace(/\/{2,}/g, "/")
    .replace(/\/(?:page\/1\/?|index\.html)$/, "/")
    .replace(/^\/(?:tags?|categor(?:y|ies))\/([^/]+)/, (_, name: string) => `/tags/${tagSlug(name)}`)
    .replace(/^(\/tags\/[^/]+\/)(?:index|rss|atom)\.xml$/, "$1feed.xml");
  const withDate = (write: (digits: string) => string) =>
    plain.replace(
      /(\/\d{4})((?:\/\d\d?){1,2})(?=\/|$)/,
      (_, year: string, rest: string) => year + rest.replace(/\d+/g, write),
    );
  const dated = [plain, withDate((digits) => digits.padStart(2, "0")), withDate((digits) => String(Number(digits)))];
  return [...new Set(dated.flatMap((url) => [url, url.endsWith("/") ? url.slice(0, -1) : `${url}/`]))].filter(Boolean);
}

/** Whether a public entry was here, and has been deleted. */
function isGone(edition: Edition, path: string): boolean {
  const holder = edition.lastHolderOf(looseKey(path));
  return holder !== undefined && !edition.catalog.holdsIdentity(holder);
}
