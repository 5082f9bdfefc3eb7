import { posix } from "node:path";
import type { Listing } from "../../content/entry.js";
import { asBoolean } from "../../content/fields.js";
import type { Table } from "../../content/front-matter/field.js";
import { cleanPath } from "../../content/permalink.js";
import type { ReadPage } from "../../content/reading.js";
import { at, tableAt, tableOf, textAt, textsAt } from "../data.js";
import { dateOf, lineOf } from "../dates.js";
import { list } from "../listings.js";
import { addressOf, foldersAbove } from "../paths.js";
import { type Content, slugOf } from "./content.js";
import { pageVariable } from "./context.js";
import { type FeedsAt, wantsFeeds } from "./feeds.js";
import { taxonomiesOf } from "./taxonomies.js";

const DATED_NAME = /^(\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?)(?:\s?[_-](.+$))?/s;
/** Some blogs have their dates only in `path`, and their templates read them from there. */
const DATED_PATH = /(?:^|\/)(\d{4})[/-](0[1-9]|1[0-2])[/-](0[1-9]|[12]\d|3[01])[/_-]./;

export interface ZolaSite {
  config: Table;
  content: Content;
  feedsAt: FeedsAt;
  baseUrl: string;
  zone: string;
  /** Where sections lead that have `redirect_to`, by their addresses. */
  redirects: Record<string, string>;
}

export function createPageReader({ config, content, feedsAt, baseUrl, zone, redirects }: ZolaSite): ReadPage {
  return (page, findings) => {
    const { inner } = page.place;
    const { folder, name, language } = content.fileAt(inner);
    const data = tableOf(page.fields);
    const prefix = language ? `/${language}/` : "/";
    const isSection = name === "_index";
    const isBundle = name === "index";
    const base = isBundle ? posix.basename(folder) : name;
    const parent = isBundle ? folder.slice(0, -base.length - 1) : folder;
    const [, day, undated] = DATED_NAME.exec(base) ?? [];
    const slug = slugOf(
      textAt(data, "slug") ?? (at(config, "slugify", "paths_keep_dates") === true ? base : (undated ?? base)),
      config,
      "paths",
    );
    const own = isSection ? undefined : textAt(data, "path")?.trim();
    const url = cleanPath(own ? `${own}/` : isSection ? prefix + folder : `${prefix}${parent}${slug}/`);
    if (isSection && redirects[prefix + folder]) return null;
    const dayInPath = DATED_PATH.exec(own ?? "")
      ?.slice(1)
      .join("-");
    const written = isSection ? null : dateOf(data.date ?? day, zone, findings, lineOf(page, "date"));
    const date = written ?? dateOf(dayInPath, zone);
    const item = { ...data, slug, path: url, permalink: baseUrl + url };
    const variable = pageVariable(data, { inner, url, baseUrl, lang: language || content.main, date });
    const feeds = (address: string, title: string, owner: Table) =>
      date && data.include_in_feeds !== false ? feedsAt(address, title, item, { page: variable, owner }) : [];
    const taxonomies = taxonomiesOf(config, language);

    /** A page is in its own section, and in each one above for as long as they are transparent. */
    function ofSections(): Listing[] {
      const listings: Listing[] = [];
      for (const above of foldersAbove(parent).slice(1).reverse()) {
        const section = content.sectionAt(language, above);
        if (!section) break;
        const title = textAt(section, "title") ?? posix.basename(above);
        if (section.render !== false && !redirects[prefix + above]) listings.push(list(prefix + above, title));
        if (wantsFeeds(section))
          listings.push(...feeds(prefix + above, title, { section: { extra: {}, ...section, path: prefix + above } }));
        if (section.transparent !== true) break;
      }
      return listings;
    }
    const ofTerms = taxonomies.flatMap(({ name: taxonomy, url: top, hasFeed, isRendered }) =>
      (isRendered ? textsAt(data, "taxonomies", taxonomy) : []).flatMap((term) => {
        const termUrl = `${top}${slugOf(term, config, "taxonomies")}/`;
        return [
          list(termUrl, term),
          ...(hasFeed ? feeds(termUrl, term, { taxonomy: { name: taxonomy }, term: { name: term } }) : []),
        ];
      }),
    );
    const hasFeed =
      wantsFeeds(tableAt(config, "languages", language || content.main)) || (!language && wantsFeeds(config));
    return {
      kind: date && !/^pages?\//.test(inner) ? "post" : "page",
      url,
      aliases: textsAt(data, "aliases").map((alias) => addressOf(alias.endsWith(".html") ? alias : `${alias}/`)),
      date,
      draft: asBoolean(data.draft) === true || data.render === false || content.isInDraft(inner),
      // A day in `path` may be that of a coming event, and does not schedule the page.
      opensAt: written?.time ?? 0,
      guid: null,
      labels: Object.keys(tableAt(data, "taxonomies")).flatMap((taxonomy) =>
        /^authors?$/.test(taxonomy) ? [] : textsAt(data, "taxonomies", taxonomy),
      ),
      engineId: feedsAt(prefix, "", item)[0]?.id,
      listings: isSection ? [] : [...(hasFeed ? feeds(prefix, "", {}) : []), ...ofSections(), ...ofTerms],
      ...((isBundle || isSection) && { bundle: { folder, url } }),
      ...(content.others.length > 0 && { translationKey: folder + name }),
      ...(language && { language, home: prefix }),
    };
  };
}
