import { posix } from "node:path";
import { dateInPath, type Moment } from "../../content/dates.js";
import type { Listing } from "../../content/entry.js";
import type { Table } from "../../content/front-matter/field.js";
import { type Finding, warning } from "../../content/problems.js";
import type { Page, ReadPage } from "../../content/reading.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import { encodePath } from "../../support/urls.js";
import { at, fieldsOf, tableAt, tableOf, textAt, textsAt, withLowerKeys } from "../data.js";
import { dateOf, lineOf } from "../dates.js";
import { feed, list } from "../listings.js";
import { addressOf } from "../paths.js";
import { addressFor, normalised, type PageKind, sanitise } from "./addresses.js";
import type { Language } from "./config.js";
import { buildOf, type Content, type ContentFile } from "./content.js";
import { isExcluded, isInHomeFeed } from "./feed-pages.js";
import type { Item } from "./feed-template.js";
import type { HugoFeed, ListKind } from "./feeds.js";
import type { Version } from "./version.js";

export interface HugoSite {
  content: Content;
  feeds: Record<ListKind, HugoFeed[]>;
  isMultilingual: boolean;
  /** Without a trailing slash. */
  baseUrl: string;
  zone: string;
  version: Version;
  hasRulesOf03: boolean;
}

const DATE_KEYS = {
  date: ["date", "publishdate", "pubdate", "published", "lastmod", "modified"],
  publishdate: ["publishdate", "pubdate", "published", "date"],
  expirydate: ["expirydate", "unpublishdate"],
};
const DATED_NAME = /^(\d{4}-\d\d-\d\d)[-_ ]*(.*)$/s;
const USUAL_PAGES = /^(?:about|contact|archives?|search|links|now|uses|privacy|imprint|impressum|resume|cv|projects)/i;

export const taxonomiesOf = (config: Table): string[] =>
  config.taxonomies === undefined ? ["tags", "categories"] : textsAt(Object.values(tableAt(config, "taxonomies")));

export const languageTag = ({ code, config }: Language): string => {
  const own = at(config, "languages", code);
  return textAt(own, "languagecode") ?? textAt(own, "locale") ?? code;
};

const partsOf = (folder = "") => folder.split("/").filter(Boolean);

/** The address of a section, a taxonomy or a term, whether or not it has a file. */
export function listAddress(content: Content, language: Language, folder: string, kind: PageKind, title?: string) {
  const data = content.sectionAt(language, folder);
  const name = posix.basename(folder);
  const own = { title: textAt(data, "title") ?? title ?? name, slug: textAt(data, "slug"), url: textAt(data, "url") };
  return { ...addressFor({ kind, language, folder, name, sections: partsOf(folder), ...own }), title: own.title };
}

const IN_DRAFT_SECTION = `current versions of Hugo publish the pages of a draft section, but an upgrade publishes no new files; to publish this, ${SWITCH_TO_0_3}`;
const UNRENDERED_LINK =
  "Hugo only lists this link and makes no page of it, so it is kept as a draft; remove its `build` options to publish it as a link post";

export function createPageReader(site: HugoSite): ReadPage {
  const { content, feeds, isMultilingual, baseUrl, zone, version, hasRulesOf03 } = site;
  const isCertain = version === "earlier" || (version === "current" && hasRulesOf03);
  /** The language under the rules of each version that may have built the site. */
  const variantsOf = (language: Language) =>
    isCertain ? [language] : [language, { ...language, hyphenatesSpaces: !language.hyphenatesSpaces }];

  function readDate(
    kind: keyof typeof DATE_KEYS,
    data: Table,
    name: string,
    config: Table,
    page: Page,
    findings: Finding[],
  ) {
    const written = textsAt(config, "frontmatter", kind).map((key) => key.toLowerCase());
    const keys =
      written.length > 0 ? written.flatMap((key) => (key === ":default" ? DATE_KEYS[kind] : key)) : DATE_KEYS[kind];
    for (const key of keys) {
      const [, day, slug] = key === ":filename" ? (DATED_NAME.exec(name) ?? []) : [];
      const value = key === ":git" || key === ":filemodtime" ? page.firstSeen : (day ?? data[key]);
      const date = /\d/.test(textAt(value) ?? "") ? dateOf(value, zone, findings, lineOf(page, key)) : null;
      if (date) return { date, slug };
    }
    return undefined;
  }

  function listingsOf(file: ContentFile, language: Language, data: Table, item: Item, isPost: boolean): Listing[] {
    const sections = content.sectionsOf(file);
    const top = partsOf(sections[0])[0] ?? "";
    const names = [top, textAt(data, "type") ?? (top || "page")];
    const feedsAt = (kind: ListKind, { folder, title }: { folder: string; title: string }) =>
      feeds[kind].flatMap(({ file: name, format, limit, idOf, choice }) => {
        const isChosen = (kind !== "home" || isInHomeFeed(choice, names, isPost)) && !isExcluded(choice, data);
        return isChosen ? feed(folder + name, format, title, idOf(item), limit) : [];
      });
    const ofSections = sections.flatMap((folder) => {
      const section = listAddress(content, language, folder, "section");
      const { isRendered, isDraft } = buildOf(content.sectionAt(language, folder) ?? {});
      if (!isRendered || isDraft) return [];
      return [list(section.url, section.title), ...(folder === sections.at(-1) ? feedsAt("section", section) : [])];
    });
    const ofTerms = taxonomiesOf(language.config).flatMap((plural) =>
      textsAt(data, plural.toLowerCase()).flatMap((name) => {
        const slug = sanitise(normalised(name, language), language.config);
        const term = listAddress(content, language, `${plural}/${slug}/`, "term", name);
        return [list(term.url, term.title), ...feedsAt("term", term)];
      }),
    );
    const home = { folder: `${language.prefix}/`, title: "" };
    const ofHome = [
      ...(language.isDefault && language.prefix && isPost ? [list(home.folder, "")] : []),
      ...feedsAt("home", home),
    ];
    return [...(buildOf(data).isLocal ? [] : ofHome), ...ofSections, ...ofTerms];
  }

  return (page, findings) => {
    const file = content.fileAt(page.path) as ContentFile;
    const { language } = file;
    const { config } = language;
    const isList = file.name === "_index" || (file.name === "index" && file.folder === "");
    const isBundle = file.name === "index" && !isList;
    const sections = content.sectionsOf(file);
    const [top = "", term] = partsOf(file.folder);
    const listKind = !taxonomiesOf(config).includes(top) ? "section" : term ? "term" : "taxonomy";
    const kind = isList ? listKind : "page";
    const inherited = content.cascadeTo(file, isList && !top ? "home" : kind);
    const own = withLowerKeys(tableOf(page.fields.filter(({ value }) => value !== null)));
    const data = { ...inherited, ...tableAt(own, "params"), ...own };
    const name = isBundle || isList ? posix.basename(file.folder) : file.name;
    const folder = isBundle ? file.folder.slice(0, -name.length - 1) : file.folder;

    const { date = null, slug } = readDate("date", data, name, config, page, findings) ?? {};
    const addressIn = (variant: Language) =>
      isList
        ? listAddress(content, variant, folder, kind)
        : addressFor({
            kind,
            language: variant,
            folder,
            name,
            date,
            sections: partsOf(sections.at(-1)),
            title: textAt(data, "title") ?? "",
            slug: textAt(data, "slug") ?? (slug || undefined),
            url: textAt(data, "url"),
          });
    const address = addressIn(language);
    const { url } = address;
    const otherUrls = variantsOf(language)
      .map((variant) => addressIn(variant).url)
      .filter((other) => other !== url);
    if (version.endsWith("current") && !hasRulesOf03 && otherUrls.length > 0)
      findings.push(
        warning(
          1,
          `current versions of Hugo serve this at ${otherUrls[0]}, which redirects; to move it there, ${SWITCH_TO_0_3}`,
        ),
      );

    // Before version 0.123, a draft or scheduled section hid its pages too.
    const above = sections.map((section) => content.sectionAt(language, section) ?? {});
    const governing = version === "current" && hasRulesOf03 ? [data] : [data, ...above];
    if (version === "current" && !hasRulesOf03 && !buildOf(data).isDraft && above.some((one) => buildOf(one).isDraft))
      findings.push(warning(1, IN_DRAFT_SECTION));
    const times = (key: keyof typeof DATE_KEYS) =>
      governing.flatMap((table) => readDate(key, table, table === data ? name : "", config, page, [])?.date.time ?? []);
    const closesAt = config.buildexpired === true ? [] : times("expirydate");
    const build = buildOf(data);
    const shownDate: Moment | null = date ?? dateOf(dateInPath(file.inner), zone);
    const isPost = !isList && looksLikePost(data, config, partsOf(sections[0])[0], name, shownDate !== null);
    // A `url` keeps its escapes as they were written, as those of WordPress are in lower case.
    const escapes = new Map(
      textAt(data, "url")
        ?.match(/%[0-9a-f]{2}/gi)
        ?.map((written) => [written.toUpperCase(), written]),
    );
    const relPermalink = encodePath(url).replace(/%[0-9A-F]{2}/g, (usual) => escapes.get(usual) ?? usual);
    const item = {
      permalink: baseUrl + relPermalink,
      relPermalink: (URL.parse(baseUrl)?.pathname.replace(/\/$/, "") ?? "") + relPermalink,
      baseUrl: `${baseUrl}/`,
      inner: file.inner,
      date,
      data,
    };
    const isHome = isList && !top;
    const link = textAt(data, "externalurl");
    if (link && !build.isRendered && !build.isDraft)
      findings.push(warning(lineOf(page, "externalUrl"), UNRENDERED_LINK));
    const listings = isList
      ? []
      : variantsOf(language).flatMap((variant) => listingsOf(file, variant, data, item, isPost));

    return {
      kind: isPost ? "post" : "page",
      url: isHome && language.isDefault ? "/" : url,
      aliases: [...textsAt(data, "aliases"), ...otherUrls.map(encodePath)].map((alias) =>
        addressOf(alias.startsWith("/") ? alias : posix.join(url, "..", alias)),
      ),
      date: shownDate ?? (isPost ? dateOf(page.firstSeen, zone) : null),
      ...(isPost && !date && { isUndated: true }),
      draft: !build.isRendered || governing.some((table) => buildOf(table).isDraft),
      opensAt: config.buildfuture === true ? 0 : Math.max(0, ...times("publishdate")),
      ...(closesAt.length > 0 && { closesAt: Math.min(...closesAt) }),
      ...(!build.isListed && { unlisted: true }),
      guid: null,
      labels: taxonomiesOf(config).flatMap((plural) =>
        /^authors?$/.test(plural) ? [] : textsAt(data, plural.toLowerCase()),
      ),
      inherited: fieldsOf({ ...inherited, ...(link && { link }) }),
      engineId: feeds.home[0]?.idOf(item) ?? item.permalink,
      listings: [...new Map(listings.map((listing) => [listing.url, listing])).values()],
      ...(isBundle && build.publishesFiles && { bundle: { folder: file.folder, url: address.folder } }),
      ...(isMultilingual && {
        translationKey: textAt(data, "translationkey") ?? `${file.folder}${file.name}`.toLowerCase(),
      }),
      ...(!language.isDefault && { language: languageTag(language), home: `${language.prefix}/` }),
    };
  };
}

/** Hugo has no concept of a post. Its themes list the main sections, or else the largest. */
function looksLikePost(
  data: Table,
  config: Table,
  section: string | undefined,
  name: string,
  isDated: boolean,
): boolean {
  const main = [...textsAt(config, "mainsections"), ...textsAt(config, "params", "mainsections")];
  const type = textAt(data, "type") ?? section ?? "";
  if (main.length > 0) return main.includes(type) || main.includes(section ?? "");
  if (/^(?:posts?|blog|articles?)$/i.test(type)) return true;
  if (/^pages?$/i.test(type) || data.layout === "page") return false;
  return isDated && (section !== undefined || !(data.menu || data.menus || USUAL_PAGES.test(name)));
}
