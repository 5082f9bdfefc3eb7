import { posix } from "node:path";
import { formatOf } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { type Role, unreadRole } from "../../content/layout.js";
import type { Problem } from "../../content/problems.js";
import type { Dialect } from "../../content/render/dialect.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, setOnly, tableAt, textAt, textsAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { entryRole, IGNORED, isPicture, publicRole, publicUrl } from "../paths.js";
import { type Language, languagesOf, mounted, mountsOf, readHugoConfig } from "./config.js";
import { buildOf, type ContentFile, openContent } from "./content.js";
import { openFeeds } from "./feeds.js";
import { logosOf, readNavigation } from "./navigation.js";
import { createPageReader, languageTag, listAddress, taxonomiesOf } from "./pages.js";
import { openPictures } from "./shortcode-pictures.js";
import { createShortcodes } from "./shortcodes.js";
import { findVersion } from "./version.js";

const hasFrontMatter = (text: string) => /^\s*(?:---|\+\+\+|\{\s*")/.test(text);

function dialectOf(config: Table, isCurrent: boolean): Dialect {
  const goldmark = tableAt(config, "markup", "goldmark");
  const isBlackfriday = at(config, "markup", "defaultmarkdownhandler") === "blackfriday";
  const typographer = at(goldmark, "extensions", "typographer");
  const ids = textAt(goldmark, "parser", "autoidtype") ?? textAt(goldmark, "parser", "autoheadingidtype");
  const usualIds = isCurrent ? "hugo-text" : "hugo";
  return {
    breaks: at(goldmark, "renderer", "hardwraps") === true,
    typographer: typographer !== false && at(typographer, "disable") !== true,
    headingIds:
      isBlackfriday || ids === "blackfriday" ? "blackfriday" : ids === "github-ascii" ? "hugo-ascii" : usualIds,
    dropsHtml: !isBlackfriday && String(at(goldmark, "renderer", "unsafe")) !== "true",
    definitionLists: at(goldmark, "extensions", "definitionlist") !== false,
    emoji: config.enableemoji === true,
  };
}

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const config = await readHugoConfig(blogFiles);
  const { hasRulesOf03 } = given;
  const version = await findVersion(blogFiles, config);
  const isCurrent = hasRulesOf03 && version.endsWith("current");
  const languages = languagesOf(config, isCurrent);
  const main = languages[0] as Language;
  const content = await openContent(blogFiles, config, languages);
  const problems: Problem[] = [];
  const feeds = await openFeeds(blogFiles, config, problems);
  const url = publicUrl(textAt(main.config, "baseurl"));
  const zone = zoneOf(given, textAt(main.config, "timezone"));
  const themes = textsAt(config, "theme").map((theme) => `themes/${theme}/`);
  const statics = mountsOf(config, languages, "static");
  const assets = mountsOf(config, languages, "assets");
  const picturesOf = hasRulesOf03 ? await openPictures(blogFiles, content, assets, statics) : undefined;
  const [logo] = hasRulesOf03 ? logosOf(main.config, url) : [];
  const htmlPages = await blogFiles.peek(
    blogFiles.paths.filter((path) => /\.html?$/.test(path) && content.fileAt(path)),
    hasFrontMatter,
  );
  const shortcodes = blogFiles.readLater(
    blogFiles.paths.filter(
      (path) =>
        /(?:shortcodes|partials)\//.test(path) &&
        ["", ...themes].some((folder) => path.startsWith(`${folder}layouts/`)),
    ),
  );

  /** The role of a content file that is not in a leaf bundle. */
  function looseRole(file: ContentFile): Role {
    const sections = content.sectionsOf(file);
    const builds = [
      content.cascadeTo(file, "section"),
      ...sections.map((folder) => content.sectionAt(file.language, folder) ?? {}),
    ].map(buildOf);
    if (builds.some(({ isDraft }) => isDraft)) return IGNORED;
    const isOwn = file.folder !== "" && content.sectionAt(file.language, file.folder);
    const prefix = isOwn
      ? listAddress(content, file.language, file.folder, "section").folder
      : `${file.language.prefix}/${file.folder}`;
    const at = posix.join(prefix, posix.basename(file.inner));
    return builds.every(({ publishesFiles, isRendered }) => publishesFiles && isRendered)
      ? publicRole(at)
      : { is: "private", url: at };
  }

  function roleOf(path: string): Role {
    const file = content.fileAt(path);
    if (!file) {
      const theme = themes.find((folder) => path.startsWith(`${folder}static/`));
      const served = theme ? path.slice(`${theme}static/`.length) : mounted(statics, path)?.inner;
      if (served) return publicRole(served);
      // Templates publish the pictures of assets/ that a page shows.
      const asset = isPicture(path) && mounted(assets, path)?.inner;
      if (asset && `/${asset}` === logo) return publicRole(asset);
      return asset ? { is: "private", url: `/${asset}` } : IGNORED;
    }
    if (file.language.isDisabled) return IGNORED;
    const bundle = content.bundleOf(file);
    const isPage = file.isPage && htmlPages.get(path) !== false;
    if (bundle !== undefined && !isPage) return { is: "private", url: `/${file.inner}`, bundle };
    if (bundle !== undefined && (file.folder !== bundle || file.name !== "index")) return IGNORED;
    if (!isPage) return /^_content\./.test(posix.basename(path)) ? IGNORED : looseRole(file);
    const format = formatOf(path);
    const language = file.language.isDefault ? undefined : languageTag(file.language);
    return format ? entryRole(format, file.inner, language) : (unreadRole(path) ?? IGNORED);
  }

  const formerLists = languages.flatMap((language) => {
    const mainFeed = `${language.isDefault ? "" : language.prefix}/feed.xml`;
    const overviews = taxonomiesOf(language.config).flatMap((plural) => {
      const { url: list, folder } = listAddress(content, language, `${plural}/`, "taxonomy");
      return [
        [list, "/tags/"],
        [`${folder}index.xml`, mainFeed],
      ];
    });
    if (languages.length === 1) return overviews;
    return [...overviews, [`/${language.code}/sitemap.xml`, "/sitemap.xml"], [`/${language.code}/`, "/"]];
  });
  const param = (...keys: string[]) => textAt(main.config, "params", ...keys) ?? textAt(main.config, ...keys);
  const isMultilingual = languages.length > 1;
  const read = createPageReader({
    content,
    feeds,
    zone,
    isMultilingual,
    baseUrl: url ?? given.url,
    version,
    hasRulesOf03,
  });
  return {
    settings: setOnly({
      title: textAt(main.config, "title"),
      description:
        param("description") ?? param("subtitle") ?? param("sidebar", "subtitle") ?? param("author", "headline"),
      author: param("author") ?? param("author", "name"),
      language:
        languages.length > 1
          ? languageTag(main)
          : (textAt(config, "languagecode") ?? textAt(config, "locale") ?? main.code),
      timezone: textAt(main.config, "timezone"),
      url,
      per_page: numberAt(config, "pagination", "pagersize") ?? numberAt(config, "paginate"),
    }),
    root: content.root,
    dialect: dialectOf(config, isCurrent),
    formerLists: Object.fromEntries(formerLists),
    problems,
    roleOf,
    read,
    ...(hasRulesOf03 && { navigation: await readNavigation({ blogFiles, url, roleOf, read }, content, languages) }),
    openTags: async () => createShortcodes(config, await shortcodes(), picturesOf),
  };
}
