import { encodeUrl } from "../../content/file-names.js";
import { directionOf } from "../../content/languages.js";
import { layoutTemplate } from "../../content/own-templates.js";
import { LIST_PATHS } from "../../content/routes.js";
import { dataOf, identityIn } from "../../content/settings/site-identity.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { signInLinks, webmentionEndpoint } from "../endpoints.js";
import { entryView } from "../entries/view.js";
import { accountOf, actorId, objectId } from "../fediverse.js";
import { hasCustomStyles } from "../files/assets.js";
import { listPathIn } from "../lists/kinds.js";
import { subscribePath } from "../lists/list.js";
import { homeOf, nameOfLanguage, searchPath, type Translation } from "../translations.js";
import { selectEntries } from "./entry-query.js";
import { finishPage } from "./finish-page.js";
import { menuOf } from "./menu.js";
import { profileOf } from "./profile.js";
import { type RendererOptions, rendererOf, unlessFailing } from "./renderer.js";

/** What the layout needs to know about any page. */
export interface PageInfo {
  /** Null for the home page. */
  title: string | null;
  /** Null for a page that search engines should leave out. */
  path: string | null;
  description?: string;
  image?: string | null;
  type?: "article";
  /** A feed of this page's own. */
  feed?: string;
  /** JSON-LD. */
  data?: object;
  /** The default is the site's language. */
  language?: string;
  /** The home page of its language. */
  home?: string;
  /** The page in each of its languages, its own among them. */
  translations?: Translation[];
  /** Asks search engines not to index it. */
  isUnlisted?: boolean;
  /** An absolute URL, if search engines should prefer another to its own. */
  canonical?: string;
  /** The name of a template in views/layouts/, to use in place of the usual one. */
  layout?: string;
  /** The id of its entry, if that can be found on the fediverse. */
  federated?: string;
}

function siteView(edition: Edition, language: string) {
  const { author, email, extra, image } = edition.settings;
  return {
    ...identityIn(edition.settings, language),
    taxonomies: edition.settings.taxonomies ?? [],
    data: dataOf(edition.settings),
    entries: (query: unknown) => selectEntries(edition, language, query).map((entry) => entryView(edition, entry)),
    author,
    email,
    language,
    extra,
    direction: directionOf(language),
    url: edition.origin + edition.base,
    base: edition.base,
    image: image && (isExternal(image) ? encodeUrl(image) : edition.absolute(`/${image.replace(/^\//, "")}`)),
    icon: edition.href(
      ["/favicon.svg", "/favicon.png", "/favicon.ico"].find((url) => edition.catalog.fileAt(url)) ?? "/favicon.svg",
    ),
    stylesheets: ["style.css", ...(hasCustomStyles(edition) ? ["custom.css"] : [])],
    menu: menuOf(edition, language),
    ...profileOf(edition),
    searchable: !edition.isStatic,
    webmention: webmentionEndpoint(edition),
    newsletter:
      edition.settings.newsletter && !edition.isStatic && !edition.isPreview ? edition.href("/-/subscribe") : null,
    fediverse: accountOf(edition) && `@${accountOf(edition)}`,
  };
}

/** The `page` that templates see. */
export function pageView(edition: Edition, info: PageInfo) {
  const { language = edition.settings.language, translations = [] } = info;
  const home = homeOf(edition, info.home ?? "/").path;
  return {
    home: edition.href(home),
    archive: edition.href(listPathIn(edition, home, LIST_PATHS.archive)),
    search: edition.href(searchPath(home)),
    feeds: edition.href(subscribePath(home)),
    translations: (translations.length > 1 ? translations : []).map((other) => ({
      language: other.language,
      name: edition.remember(`name of ${other.language}`, () => nameOfLanguage(other.language)),
      url: edition.href(other.path),
      canonical: edition.absolute(other.path),
      current: other.path === info.path,
    })),
    title: info.title,
    description: info.description || identityIn(edition.settings, language).description,
    url: info.path && edition.href(info.path),
    canonical: info.canonical ?? (info.path && edition.absolute(info.path)),
    image: info.image ?? null,
    type: info.type ?? "website",
    feed: info.feed && edition.href(info.feed),
    subscribe: edition.href(subscribePath(info.feed ?? home)),
    data: info.data,
    activity:
      accountOf(edition) &&
      (info.federated ? objectId(edition, info.federated) : info.path === "/" && actorId(edition)),
    endpoints: info.path === null ? [] : signInLinks(edition, info.path),
    noindex: info.path === null || edition.isPreview || Boolean(info.isUnlisted),
  };
}

export function renderPage(edition: Edition, template: string, info: PageInfo, context: object = {}): string {
  const { layout, language } = info;
  const whole = { page: pageView(edition, info), ...context };
  // The last good templates, which replace broken ones, may lack a new layout.
  const hasLayout = layout !== undefined && Object.hasOwn(edition.templates, layoutTemplate(layout));
  const html = hasLayout ? renderOwnTemplate(edition, layoutTemplate(layout), whole, { language }) : undefined;
  return finishPage(edition, html ?? renderTemplate(edition, template, whole, language));
}

type Rendering = Partial<Pick<RendererOptions, "language" | "autoescape">>;

function themeOf(
  edition: Edition,
  isOwn: boolean,
  { language = edition.settings.language, autoescape = true }: Rendering,
) {
  return edition.remember(`theme ${isOwn} ${language} ${autoescape}`, () => {
    const templates = isOwn ? edition.templates : {};
    return rendererOf(edition, { templates, language, autoescape, site: siteView(edition, language) });
  });
}

/** Renders with the author's templates. Undefined if one of them fails. */
export const renderOwnTemplate = (edition: Edition, template: string, context: object, how: Rendering) =>
  unlessFailing(edition, () => themeOf(edition, true, how)(template, context));

/** If the author's template fails, the built-in one is used. */
export function renderTemplate(edition: Edition, template: string, context: object, language?: string): string {
  const own = renderOwnTemplate(edition, template, context, { language });
  return own ?? themeOf(edition, false, { language })(template, context);
}
