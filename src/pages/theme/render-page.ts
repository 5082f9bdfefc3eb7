import { encodeUrl } from "../../content/file-names.js";
import { directionOf } from "../../content/languages.js";
import { LIST_PATHS } from "../../content/routes.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { accountOf, actorId, objectId } from "../fediverse.js";
import { hasCustomStyles, stampedPath } from "../files/assets.js";
import { listPathIn } from "../lists/kinds.js";
import { subscribePath } from "../lists/list.js";
import { homeOf, nameOfLanguage, searchPath, type Translation } from "../translations.js";
import { directionHelpers } from "./direction.js";
import { finishPage } from "./finish-page.js";
import { menuOf } from "./menu.js";
import { profileOf } from "./profile.js";
import { createRenderer, type Render, TemplateError } from "./templates.js";
import { vocabularyOf } from "./words.js";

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
  isUnlisted?: boolean;
  /** The id of its entry, if that can be found on the fediverse. */
  federated?: string;
}

export const webmentionEndpoint = (edition: Edition): string | null =>
  edition.settings.replies?.webmention && !edition.isStatic && !edition.isPreview
    ? edition.absolute("/-/webmention")
    : null;

function siteView(edition: Edition, language: string) {
  const { title, description, author, email, extra, image } = edition.settings;
  return {
    title,
    description,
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

function rendererOf(edition: Edition, templates: Record<string, string>, language: string): Render {
  return createRenderer(templates, language, {
    site: siteView(edition, language),
    ...vocabularyOf(edition, language),
    ...directionHelpers(language),
    preview: edition.isPreview,
    asset: (name: string) => edition.href(stampedPath(edition, String(name))),
  });
}

export function renderPage(edition: Edition, template: string, info: PageInfo, context: object = {}): string {
  const { language = edition.settings.language, translations = [] } = info;
  const home = homeOf(edition, info.home ?? "/").path;
  const page = {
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
    description: info.description || edition.settings.description,
    url: info.path && edition.href(info.path),
    canonical: info.path && edition.absolute(info.path),
    image: info.image ?? null,
    type: info.type ?? "website",
    feed: info.feed && edition.href(info.feed),
    subscribe: edition.href(subscribePath(info.feed ?? home)),
    data: info.data,
    activity:
      accountOf(edition) &&
      (info.federated ? objectId(edition, info.federated) : info.path === "/" && actorId(edition)),
    noindex: info.path === null || edition.isPreview || Boolean(info.isUnlisted),
  };
  return finishPage(edition, renderTemplate(edition, template, { page, ...context }, language));
}

/** If the author's template fails, the built-in one is used. */
export function renderTemplate(
  edition: Edition,
  template: string,
  context: object,
  language = edition.settings.language,
): string {
  const renderWith = (name: string, templates: Record<string, string>) =>
    edition.remember(`${name} ${language}`, () => rendererOf(edition, templates, language))(template, context);
  try {
    return renderWith("theme", edition.templates);
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    edition.onTemplateError(error);
    return renderWith("built-in theme", {});
  }
}
