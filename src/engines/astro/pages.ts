import { parseDate } from "../../content/dates.js";
import { dateFields } from "../../content/entry-dates.js";
import { asBoolean, asList, createFieldReader, type FieldReader } from "../../content/fields.js";
import type { Field } from "../../content/front-matter/field.js";
import { cleanPath } from "../../content/permalink.js";
import { warning } from "../../content/problems.js";
import type { ReadPage } from "../../content/reading.js";
import { DAY } from "../../support/durations.js";
import { tableOf, textAt } from "../data.js";
import { dateOf, monthFirst } from "../dates.js";
import { list } from "../listings.js";
import type { Sources } from "../script/sources.js";
import { type Collection, holds, slugOf } from "./collections.js";
import { createFeedReader } from "./feeds.js";
import { createPlacer } from "./placement.js";
import { type Project, pageUrl } from "./project.js";
import { patternOf, type Route } from "./routes.js";
import { dateKeyOf } from "./style.js";
import { asksFor, type Subject } from "./subject.js";

const IN_DOUBT =
  "Inkhook cannot evaluate the code that decides whether and where Astro publishes this, so it is kept private; run `inkhook adopt` on the old site";
const NO_ROUTE =
  "no route is known to give this file a page, so it is kept private; if it had one, run `inkhook adopt` on the old site";
const LEFT_OUT = "its route leaves this file out, so it is private, unless `inkhook adopt` finds it on the old site";
const WITHHELD =
  "its page shows this text only under a condition that is false or cannot be evaluated, so it is kept private; to publish it, meet the condition or remove it from the .astro file";
const MAX_FLAGS = 8;
const UNKNOWN_ID =
  "Inkhook cannot determine this post's id in the feed, so it uses its URL; run `inkhook adopt` on the old site to keep the old id";
const UNDATED_COLLECTION = /^(?:pages?|spec|docs|legal|about|authors?|work)$/i;

/** The keys of the popular starters, under the names that Inkhook reads. */
const SYNONYMS = {
  image: ["heroimage", "hero", "banner", "thumbnail"],
  updated: ["moddatetime", "updateddate", "updatedate", "moddate", "lastupdated"],
};

export interface AstroSite {
  project: Project;
  sources: Sources;
  routes: Route[];
  collections: Collection[];
  /** The folder of the routes. */
  pages: string;
  /** The pages that Inkhook replaces with a list of the entries below them. */
  folderPages: Route[];
  hasMiddleware: boolean;
  url: string;
  zone: string;
}

const isHidingFlag = ({ key, value }: Field) =>
  /^(?:is_?)?(?:publish|published|public|visible|active|enabled|show)$/i.test(key)
    ? value === false
    : /draft|^status$|hid(?:e|den)|private|visibility/i.test(key) && Boolean(value);

const inheritedOf = (fields: FieldReader): Field[] =>
  Object.entries(SYNONYMS).flatMap(([key, names]) =>
    fields
      .all(...names)
      .slice(0, 1)
      .map((field) => ({ ...field, key })),
  );

export function createPageReader(site: AstroSite): ReadPage {
  const { project, sources, routes, pages, zone } = site;
  const place = createPlacer(project, sources, site.hasMiddleware);
  const feedsOf = createFeedReader(project, sources, site.url);

  function languageOf(url: string) {
    const [, first = "", ...below] = url.split("/");
    if (project.locales.length < 2) return {};
    if (!project.locales.includes(first)) return { translationKey: url.slice(1) };
    const isMain = first === textAt(project.config, "i18n", "defaultLocale");
    return { translationKey: below.join("/"), ...(!isMain && { language: first, home: `/${first}/` }) };
  }

  /** Whether the file would have a page if one of its flags were the other way round. */
  function hasDecidingFlag(showing: Route[], subject: Subject): boolean {
    const flags = Object.entries(subject.frontMatter).filter(([, value]) => typeof value === "boolean");
    return flags.slice(0, MAX_FLAGS).some(([key, value]) => {
      const frontMatter = { ...subject.frontMatter, [key]: !value };
      return showing.some((route) => place(route, { ...subject, frontMatter }).urls.length > 0);
    });
  }

  return (page, findings) => {
    const { path } = page;
    const frontMatter = tableOf(page.fields);
    const fields = createFieldReader(page.fields);
    const collections = site.collections.filter((collection) => holds(collection, path));
    const [collection] = collections;
    const ownKey = dateKeyOf(collection);
    const dateField = page.fields.find(({ key, value }) => key === ownKey && value !== null) ?? dateFields(fields)[0];
    const date = dateOf(
      monthFirst(dateField?.value) ?? /\d{4}-\d\d-\d\d/.exec(path)?.[0],
      zone,
      findings,
      dateField?.line,
    );
    const pattern = path.startsWith(pages) ? patternOf(path.slice(pages.length)) : undefined;
    const moduleUrl = pattern === undefined ? undefined : project.base + pattern;
    // A route's test of the date is replaced by Inkhook's scheduling. A day covers any difference of time zones.
    const subject: Subject = {
      path,
      frontMatter,
      collections,
      moduleUrl,
      now: Math.max(Date.now(), date && date.time > Date.now() - DAY ? date.time + DAY : 0),
    };

    const asking = routes.filter((route) => asksFor(route, subject));
    const showing = asking.filter(
      ({ isFeed, parameters, named }) => !isFeed && (parameters.length > 0 || named.size > 0),
    );
    const placements = showing.map((route) => place(route, subject));
    const ownUrl = pattern === undefined ? [] : [pageUrl(project, pattern, /\/index\.\w+$/.test(path))];
    const urls = [...ownUrl, ...placements.flatMap((one) => one.urls)];
    const held = urls.length === 0 ? placements.find((one) => one.withheld)?.withheld : undefined;
    // A page that redirects to another site becomes a link post with no text.
    const link = held?.link;
    const withheld = link ? undefined : held;
    const [known, ...aliases] = (held && link ? [held.url] : urls).map(cleanPath);
    const isMarked = asBoolean(frontMatter.draft) === true;
    const isUnclear =
      (known === undefined && placements.some((one) => one.isInDoubt)) || collections.some((one) => one.isInDoubt);
    const isFiltered =
      known === undefined && !isUnclear && showing.some((route) => route.rendersContent && route.parameters.length > 0);
    // A file that no route shows alone may have had a page because of another file, so a draft needs a flag.
    const isFlagged = () => page.fields.some(isHidingFlag) || hasDecidingFlag(showing, subject);
    // `adopt` would find the page of a text that is withheld, so that must be a draft too.
    const draft = withheld !== undefined || (known === undefined && isMarked) || (isFiltered && isFlagged());
    if (withheld && !isMarked) findings.push(warning(1, WITHHELD));
    const isInDoubt = !draft && (isUnclear || known === undefined);
    const doubt = isUnclear ? IN_DOUBT : isFiltered ? LEFT_OUT : NO_ROUTE;
    if (isInDoubt) findings.push({ ...warning(1, doubt), endsWithAdoption: true });

    const guess = () =>
      `/${collection?.name ?? "posts"}/${textAt(frontMatter, "slug") ?? slugOf(path.slice(collection?.folder.length ?? path.lastIndexOf("/") + 1))}`;
    const url = known ?? cleanPath(withheld?.url ?? pageUrl(project, guess()));
    const feeds = asking.filter((route) => route.isFeed && !draft).map((route) => feedsOf(route, subject));
    if (feeds.includes(undefined) && !isInDoubt) findings.push({ ...warning(1, UNKNOWN_ID), endsWithAdoption: true });
    const inFeeds = feeds.flatMap((listings) => listings ?? []);
    const isPost = collection
      ? !UNDATED_COLLECTION.test(collection.name) &&
        (date !== null || ownKey !== undefined || /^(?:blog|posts?)$/.test(collection.name))
      : date !== null && (inFeeds.length > 0 || /^\/.+\/./.test(url));
    const kind =
      url.startsWith("/projects/") && url !== "/projects/"
        ? "project"
        : isPost || inFeeds.length > 0 || link
          ? "post"
          : "page";
    const above = site.folderPages.filter(
      (route) => url.startsWith(`${route.pattern}/`) && url !== `${route.pattern}/`,
    );
    const lists = [
      ...above.map((route) =>
        list(
          pageUrl(project, route.pattern, route.isIndex),
          route.pattern.replace(/^.*\/(.)/, (_, first) => first.toUpperCase()),
        ),
      ),
      ...placements.flatMap((placement) => placement.lists),
    ];
    return {
      kind,
      url,
      aliases,
      date: date ?? (kind === "post" ? parseDate(page.firstSeen, zone) : null),
      draft,
      opensAt: Math.max(0, date?.time ?? 0),
      guid: null,
      labels: fields.all("tags", "tag", "categories", "category").flatMap(({ value }) => asList(value, /,/)),
      inherited: [...inheritedOf(fields), ...(link ? [{ key: "link", value: link, line: 1 }] : [])],
      ...(link && { hidesBody: true }),
      engineId:
        (inFeeds.find(({ title }) => title === "") ?? inFeeds[0])?.id ??
        (feeds.includes(undefined) && site.url ? URL.parse(project.base + url, site.url)?.href : undefined),
      listings: [...new Map([...lists, ...inFeeds].map((listing) => [listing.url, listing])).values()].filter(
        (listing) => listing.url !== url,
      ),
      ...(isInDoubt && { isInDoubt }),
      ...languageOf(url),
    };
  };
}
