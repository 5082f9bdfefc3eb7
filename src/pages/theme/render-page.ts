import { encodeUrl } from "../../content/file-names.js";
import { directionOf } from "../../content/languages.js";
import { isExternal } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { stampedPath } from "../files/assets.js";
import { homeAt, nameOfLanguage, type Translation } from "../translations.js";
import { menuOf } from "./menu.js";
import { createRenderer, type Render, TemplateError } from "./templates.js";
import { vocabularyOf } from "./words.js";

/** What the layout needs to know of any page. */
export interface PageFacts {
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
  /** If not the site's. */
  language?: string;
  /** The home page of its language. */
  home?: string;
  /** The page in each of its languages, its own among them. */
  translations?: Translation[];
  isUnlisted?: boolean;
}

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
    menu: menuOf(edition, language),
    searchable: !edition.isStatic,
  };
}

function rendererOf(edition: Edition, templates: Record<string, string>, language: string): Render {
  return createRenderer(templates, language, {
    site: siteView(edition, language),
    ...vocabularyOf(edition, language),
    preview: edition.isPreview,
    asset: (name: string) => edition.href(stampedPath(edition, String(name))),
  });
}

/** Renders a page. Should the author's template fail, the reader gets the built-in one. */
export function renderPage(edition: Edition, template: string, facts: PageFacts, context: object = {}): string {
  const { language = edition.settings.language, translations = [] } = facts;
  const page = {
    home: edition.href(facts.home && homeAt(edition, facts.home) ? facts.home : "/"),
    translations: (translations.length > 1 ? translations : []).map((other) => ({
      language: other.language,
      name: edition.remember(`name of ${other.language}`, () => nameOfLanguage(other.language)),
      url: edition.href(other.path),
      canonical: edition.absolute(other.path),
      current: other.path === facts.path,
    })),
    title: facts.title,
    description: facts.description || edition.settings.description,
    url: facts.path && edition.href(facts.path),
    canonical: facts.path && edition.absolute(facts.path),
    image: facts.image ?? null,
    type: facts.type ?? "website",
    feed: facts.feed && edition.href(facts.feed),
    data: facts.data,
    noindex: facts.path === null || edition.isPreview || Boolean(facts.isUnlisted),
  };
  try {
    return edition.remember(`theme ${language}`, () => rendererOf(edition, edition.templates, language))(template, {
      page,
      ...context,
    });
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error;
    edition.onTemplateError(error);
    return edition.remember(`built-in theme ${language}`, () => rendererOf(edition, {}, language))(template, {
      page,
      ...context,
    });
  }
}
