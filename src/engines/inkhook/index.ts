import { findLanguages } from "../../content/languages.js";
import { contentRoot, type LayoutRules, type Place, roleOf } from "../../content/layout.js";
import { type Finding, inFile, warning } from "../../content/problems.js";
import type { Page } from "../../content/reading.js";
import { hasRulesOf03 } from "../../content/rules-version.js";
import { postSectionsOf } from "../../content/sections.js";
import { entrySettingsOf, type Settings } from "../../content/settings/schema.js";
import { taxonomiesOf } from "../../content/taxonomies.js";
import type { Engine, Site } from "../engine.js";
import { borrowSettings } from "./borrowed-settings.js";
import { readPage } from "./pages.js";
import { findTranslatedShows } from "./translated-shows.js";

type Detected = Pick<LayoutRules, "root" | "languages"> & Partial<Pick<LayoutRules, "taxonomies" | "translatedShows">>;

/** Inkhook's own rules. The other engines apply them to some files too. */
export function ownBlog(settings: Settings, detected: Detected) {
  const { include, exclude, language, markdown, taxonomies = [] } = settings;
  const sections = postSectionsOf(settings);
  const layout: LayoutRules = { include, exclude, language, sections, taxonomies, translatedShows: [], ...detected };
  const entrySettings = entrySettingsOf(settings);
  return {
    settings,
    root: layout.root,
    languages: layout.languages,
    cacheKey: layout,
    rolesFollowFromPaths: true,
    roleOf: (path: string) => roleOf(path, layout),
    dialectOf: (_: Place) => markdown,
    read: (page: Page, findings: Finding[]) => readPage(page, entrySettings, layout, findings),
  };
}

export async function openOwnBlog(site: Site, detectLanguages: typeof findLanguages) {
  const { files } = site.snapshot;
  const { settings, problems } = await borrowSettings(site);
  const root = contentRoot(files.keys());
  const languages = settings.languages ?? detectLanguages(files, root, settings, site.wasTranslatedInto);
  const shows = findTranslatedShows(files.keys(), root, { languages, own: settings.language }, hasRulesOf03(site));
  // An older site's `_index` files were private, and its pages were never shown above these lists.
  const taxonomies = hasRulesOf03(site) ? taxonomiesOf(settings) : (settings.taxonomies ?? []);
  const blog = ownBlog(settings, { root, languages, taxonomies, translatedShows: shows.translatedShows });

  const postFolders = ["posts", "_posts", ...postSectionsOf(settings)];
  const isStrayPost = (path: string) =>
    /\.(?:md|markdown)$/.test(path) &&
    postFolders.some((folder) => path.startsWith(`${folder}/`)) &&
    blog.roleOf(path).is === "private";
  const stray = root && [...files.keys()].find(isStrayPost);
  if (stray)
    problems.push(
      inFile(
        stray,
        warning(1, `entries are read only from ${root}, because that folder exists; move this folder into it`),
      ),
    );
  return { ...blog, problems: [...problems, ...shows.problems.filter(({ file }) => blog.roleOf(file).is === "entry")] };
}

export const inkhook: Engine = (site) => openOwnBlog(site, findLanguages);
