import { posix } from "node:path";
import { type Format, formatOf } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { type Role, unreadRole } from "../../content/layout.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import type { Dialect } from "../../content/render/dialect.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, readConfig, setOnly, tableAt, textAt, textsAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import {
  addressOf,
  asFolder,
  entryRole,
  foldersAbove,
  globs,
  IGNORED,
  publicRole,
  publicUrl,
  withoutExtension,
} from "../paths.js";
import { CONFIG_FILES } from "./config-files.js";
import { openFeeds } from "./feeds.js";
import { languagesOf, withLanguageFolders } from "./languages.js";
import { readNavigation } from "./navigation.js";
import { createPageReader } from "./pages.js";
import { createTags } from "./tags.js";

const DEFAULTS: Table = {
  permalink: ":year/:month/:day/:title/",
  new_post_name: ":title.md",
  default_category: "uncategorized",
  source_dir: "source",
  tag_dir: "tags",
  archive_dir: "archives",
  category_dir: "categories",
  code_dir: "downloads/code",
};
const TEMPLATE = "only Hexo can run this template, so it is not served; commit the page that it generates";
const TOC_PLUGIN = '"hexo-toc"';
const TOC_IDS = `Inkhook can now give headings the ids of hexo-toc, but an upgrade changes no address; to use them, ${SWITCH_TO_0_3}`;

const formatAt = (path: string): Format | undefined =>
  /\.(?:mkdn|mdwn|mdte?xt)$/.test(path)
    ? "markdown"
    : /^(?!.*_(?:posts|drafts)\/).*\.(?:mdx|re?st)$/i.test(path)
      ? undefined
      : formatOf(path);
const hasFrontMatter = (text: string) => /^(?:-{3}|;{3}|\w+:.*\n(?:.+\n)*-{3})/.test(text);

function dialectOf(config: Table, packages: string, hasRulesOf03: boolean): Dialect {
  const isMarkdownIt = packages.includes("hexo-renderer-markdown-it");
  const options = isMarkdownIt ? tableAt(config, "markdown", "render") : tableAt(config, "marked");
  const letters = Number(isMarkdownIt ? at(config, "markdown", "anchors", "case") : options.modifyAnchors);
  const hasToc = packages.includes(TOC_PLUGIN);
  const ofRenderer = letters === 1 ? "hexo-lower" : letters === 2 ? "hexo-upper" : "hexo";
  const ofToc = at(config, "toc", "slugify") === "transliteration" ? "ascii" : "uslug";
  return {
    breaks: options.breaks !== false && !packages.includes("hexo-renderer-pandoc"),
    typographer: (options.smartypants ?? options.typographer) !== false,
    headingIds: hasToc && hasRulesOf03 ? ofToc : ofRenderer,
    hexo: true,
    tocComment: hasToc,
    definitionLists: options.descriptionLists !== false,
    emoji: packages.includes("emoji"),
  };
}

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const name = CONFIG_FILES.find(blogFiles.has) ?? "";
  const texts = await blogFiles.read([name, "package.json"]);
  const config = { ...DEFAULTS, ...setOnly(readConfig(name, texts.get(name))) };
  const root = asFolder(String(config.source_dir));
  const written = publicUrl(textAt(config, "url"));
  const url =
    written && new URL(written).pathname === "/"
      ? written + addressOf(`${textAt(config, "root") ?? ""}/`).slice(0, -1)
      : written;
  const problems: Problem[] = [];
  const { hasRulesOf03 } = given;
  const packages = texts.get("package.json") ?? "";
  if (packages.includes(TOC_PLUGIN) && !hasRulesOf03) problems.push(inFile(name, warning(1, TOC_IDS)));
  const feedsOf = await openFeeds({
    blogFiles,
    config,
    file: name,
    siteUrl: url ?? given.url,
    hasRulesOf03,
    problems,
  });
  const readPage = createPageReader(config, zoneOf(given, textAt(config, "timezone")), feedsOf, hasRulesOf03);
  const read = hasRulesOf03 ? withLanguageFolders(readPage, config, packages) : readPage;
  const isIncluded = globs(textsAt(config, "include"));
  const isExcluded = globs(textsAt(config, "exclude"));
  const isCopied = globs(textsAt(config, "skip_render"));
  const isIgnored = globs(textsAt(config, "ignore"));
  const sources = blogFiles.paths.filter((path) => path.startsWith(root));
  const hasAssetFolders = config.post_asset_folder === true;
  const isPostFile = (path: string) =>
    hasAssetFolders
      ? posix.extname(path) === posix.extname(String(config.new_post_name))
      : formatAt(path) !== undefined;
  const assetFolders = new Set(
    sources.filter(isPostFile).map((path) => `${withoutExtension(path.slice(root.length))}/`),
  );
  const htmlPages = await blogFiles.peek(
    sources.filter((path) => formatAt(path) === "html"),
    hasFrontMatter,
  );
  const codeFolder = root + asFolder(String(config.code_dir));
  const readCode = blogFiles.readLater(sources.filter((path) => path.startsWith(codeFolder)));

  function roleOf(path: string): Role {
    const inner = path.slice(root.length);
    const wholePaths = [
      path,
      `/site/${path}`,
      ...foldersAbove(path)
        .slice(1)
        .map((folder) => `/site/${folder.slice(0, -1)}`),
    ];
    if (!path.startsWith(root) || /[%~]$/.test(path) || wholePaths.some(isIgnored)) return IGNORED;
    const format = formatAt(path);
    const below = /^_(?:posts|drafts)\/(.*)$/s.exec(inner)?.[1];
    if (below !== undefined) {
      if (/(?:^|\/)[_.]/.test(below)) return IGNORED;
      if (isPostFile(path)) return format && !isCopied(inner) ? entryRole(format, inner) : IGNORED;
      const bundle = hasAssetFolders ? foldersAbove(inner).findLast((folder) => assetFolders.has(folder)) : undefined;
      if (bundle) return isExcluded(inner.slice(bundle.length)) ? IGNORED : { is: "private", url: `/${inner}`, bundle };
      return unreadRole(path) ?? IGNORED;
    }
    if (isExcluded(inner) || (/(?:^|\/)[_.]/.test(inner) && !isIncluded(inner))) return IGNORED;
    if (isCopied(inner) || htmlPages.get(path) === false) return publicRole(inner);
    if (format) return entryRole(format, inner);
    if (/\.(?:styl|s[ac]ss|less)$/.test(path)) return IGNORED;
    return /\.(?:ejs|pug|jade|swig|njk|j2|ya?ml)$/.test(path) ? { is: "skipped", why: TEMPLATE } : publicRole(inner);
  }

  const folderUrl = (key: string) => addressOf(`${config[key]}/`);
  return {
    settings: setOnly({
      title: textAt(config, "title"),
      description: textAt(config, "description") ?? textAt(config, "subtitle"),
      author: textAt(config, "author"),
      language: languagesOf(config)[0],
      timezone: textAt(config, "timezone"),
      url,
      per_page: numberAt(config, "index_generator", "per_page") ?? numberAt(config, "per_page"),
    }),
    root,
    dialect: dialectOf(config, packages, hasRulesOf03),
    formerLists: {
      [folderUrl("archive_dir")]: "/archive/",
      [folderUrl("tag_dir")]: "/tags/",
      [folderUrl("category_dir")]: "/tags/",
    },
    problems,
    roleOf,
    read,
    ...(hasRulesOf03 && { navigation: await readNavigation({ blogFiles, url, roleOf, read }, config, root) }),
    async openTags() {
      const files = await readCode();
      return createTags(config, (file) => files.get(posix.join(codeFolder, file)));
    },
  };
}
