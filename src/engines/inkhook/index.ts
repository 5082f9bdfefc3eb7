import { findLanguages } from "../../content/languages.js";
import { contentRoot, type Place, roleOf } from "../../content/layout.js";
import { type Finding, inFile, warning } from "../../content/problems.js";
import type { Page } from "../../content/reading.js";
import { entrySettingsOf, type Settings } from "../../content/settings/schema.js";
import type { Engine, Site } from "../engine.js";
import { borrowSettings } from "./borrowed-settings.js";
import { readPage } from "./pages.js";

/** Inkhook's own rules. The other engines apply them to some files too. */
export function ownBlog(settings: Settings, root: string, languages: string[]) {
  const { include, exclude, language, markdown } = settings;
  const layout = { root, include, exclude, language, languages };
  const entrySettings = entrySettingsOf(settings);
  return {
    settings,
    root,
    languages,
    cacheKey: layout,
    rolesFollowFromPaths: true,
    roleOf: (path: string) => roleOf(path, layout),
    dialectOf: (_: Place) => markdown,
    read: (page: Page, findings: Finding[]) => readPage(page, entrySettings, findings),
  };
}

export async function openOwnBlog(site: Site, detectLanguages: typeof findLanguages) {
  const { files } = site.snapshot;
  const { settings, problems } = await borrowSettings(site);
  const root = contentRoot(files.keys());
  const blog = ownBlog(
    settings,
    root,
    settings.languages ?? detectLanguages(files, root, settings.language, site.wasTranslatedInto),
  );
  const isStrayPost = (path: string) =>
    /^_?posts\/.*\.(?:md|markdown)$/.test(path) && blog.roleOf(path).is === "private";
  const stray = root && [...files.keys()].find(isStrayPost);
  if (stray)
    problems.push(
      inFile(
        stray,
        warning(1, `entries are read only from ${root}, because that folder exists; move this folder into it`),
      ),
    );
  return { ...blog, problems };
}

export const inkhook: Engine = (site) => openOwnBlog(site, findLanguages);
