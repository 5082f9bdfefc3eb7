import { posix } from "node:path";
import { type Format, formatOf } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { type Role, unreadRole } from "../../content/layout.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import type { Dialect } from "../../content/render/dialect.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import { once } from "../../support/lazy.js";
import { addressOf as partsOf } from "../../support/urls.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, readConfig, readDataFolder, setOnly, textAt, textsAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { addressOf, asFolder, entryRole, IGNORED, publicRole, publicUrl } from "../paths.js";
import { staticUrlOf } from "./addresses.js";
import { CONFIG_FILES } from "./config-files.js";
import { DATED_NAME, isPostType, openFiles } from "./files.js";
import { runLiquid, type SiteAddress } from "./liquid.js";
import { openLists } from "./lists.js";
import { readNavigation } from "./navigation.js";
import { createPageReader } from "./pages.js";
import { defaultLanguageOf, withPolyglot } from "./polyglot.js";
import { openBibliography } from "./scholar.js";
import { listStaticFiles } from "./static-files.js";

const BINARY =
  /\.(?:avif|gif|jpe?g|png|webp|ico|bmp|tiff?|heic|pdf|zip|[gx]z|mp[34]|m4[av]|mov|webm|og[gv]|wav|woff2?|[ot]tf|eot|wasm)$/i;
const REPOSITORY_NOTE =
  /^(?:readme|licen[cs]e|copying|code_of_conduct|contributing|(?:issue|pull_request)_template)\.\w+$/i;
const UNDATED = "Jekyll leaves out a post whose name does not begin with a date; name it like 2021-03-04-title.md";
const TEMPLATE =
  "this is a template, not a page, so it is not served; if a post needs it, commit its output without front matter";
const POLYGLOT = `Inkhook can now give translations the addresses of jekyll-polyglot, but an upgrade moves no address; to move them, ${SWITCH_TO_0_3}`;

const lookAt = (text: string) => ({
  hasFrontMatter: /^---\s*\n/.test(text),
  isFeed: /<rss[\s>]|<feed[\s>]|jsonfeed\.org\/version|^layout:\s*\W?\w*(?:feed|rss|atom)/m.test(text),
  mayBeInMenu: /^nav\s*:\s*true/im.test(text),
  relatives: [...text.matchAll(/include_relative\s+([^\s%]+)/g)].map(([, name = ""]) => name),
});

function dialectOf(config: Table, plugins: string[]): Dialect {
  const isKramdown = /^kramdown$/i.test(textAt(config, "markdown") ?? "kramdown");
  const isGfm = !isKramdown || /^gfm$/i.test(textAt(config, "kramdown", "input") ?? "GFM");
  return {
    breaks: at(config, "kramdown", "hard_wrap") === true,
    typographer: isKramdown,
    headingIds: isGfm ? "kramdown-gfm" : "kramdown",
    emoji: plugins.includes("jemoji"),
    definitionLists: isKramdown,
    looseHeadings: !isGfm,
    extra: isKramdown && at(config, "kramdown", "parse_block_html") !== true,
    kramdown: isKramdown,
  };
}

function addressFrom(url: string | undefined, baseurl = ""): SiteAddress {
  const { origin = "", base = "" } = url ? partsOf(url) : {};
  return { url: origin, baseurl: base || `/${baseurl}`.replace(/\/+/g, "/").replace(/\/$/, "") };
}

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const [[name, text] = [""]] = await blogFiles.read(CONFIG_FILES.filter(blogFiles.has).slice(0, 1));
  const config = readConfig(name, text);
  const files = openFiles(config);
  const { source } = files;
  const zone = zoneOf(given, textAt(config, "timezone"));
  const [domain] = [...(await blogFiles.read([`${source}CNAME`])).values()].map((line) => `https://${line.trim()}`);
  const own = publicUrl(textAt(config, "url")) ?? publicUrl(domain);
  const baseurl = publicUrl(textAt(config, "baseurl")) ? "" : textAt(config, "baseurl");
  const address = addressFrom(own ?? publicUrl(textAt(config, "baseurl")) ?? (given.url || undefined), baseurl);
  const markdown = (textAt(config, "markdown_ext") ?? "markdown,mkdown,mkdn,mkd,md")
    .split(",")
    .map((ending) => `.${ending.trim()}`);
  const formatAt = (path: string): Format | undefined =>
    markdown.includes(posix.extname(path).toLowerCase()) ? "markdown" : formatOf(path);

  const texts = blogFiles.paths.filter((path) => !BINARY.test(path));
  const looks = await blogFiles.peek(
    texts.filter((path) => !isPostType(files.fileAt(path)?.type ?? "posts")),
    lookAt,
  );
  const feedPaths = [...looks].flatMap(([path, { hasFrontMatter, isFeed }]) =>
    hasFrontMatter && isFeed && formatAt(path) !== "markdown" && (!formatAt(path) || /feed|rss|atom/.test(path))
      ? path
      : [],
  );
  const problems: Problem[] = [];
  const listsOf = await openLists({ blogFiles, config, files, address, zone, feedPaths, problems });
  const pages = createPageReader(config, files, zone, listsOf, given.hasRulesOf03);

  const dataFolder = source + asFolder(textAt(config, "data_dir") ?? "_data");
  const includes = source + asFolder(textAt(config, "includes_dir") ?? "_includes");
  const readData = blogFiles.readLater(
    texts.filter((path) => path.startsWith(dataFolder) && /\.(?:ya?ml|json)$/.test(path)),
  );
  const readIncludes = blogFiles.readLater([
    ...texts.filter(
      (path) => path.startsWith(includes) || (path.includes("_posts/") && !DATED_NAME.test(posix.basename(path))),
    ),
    ...[...looks].flatMap(([path, { relatives }]) => relatives.map((relative) => posix.join(path, "..", relative))),
  ]);
  const readBibliography = openBibliography(blogFiles, config, source);

  const plugins = [...textsAt(config, "plugins"), ...textsAt(config, "gems")];
  const gemfile = (await blogFiles.read(["Gemfile"])).get("Gemfile") ?? "";
  // GitHub Pages has this plugin on.
  const takesBarePages = plugins.includes("jekyll-optional-front-matter") || /^\s*gem\W+github-pages/m.test(gemfile);

  function roleOf(path: string): Role {
    const file = files.fileAt(path);
    if (!file || feedPaths.includes(path)) return IGNORED;
    const format = formatAt(path);
    if (isPostType(file.type)) {
      if (!format) return (file.type === "posts" && unreadRole(path)) || IGNORED;
      const isUndated = file.type === "posts" && !DATED_NAME.test(posix.basename(path));
      return isUndated ? { is: "skipped", why: UNDATED } : entryRole(format, file.inner);
    }
    const isBarePage =
      takesBarePages && format === "markdown" && file.type === "pages" && !REPOSITORY_NOTE.test(file.inner);
    if (!looks.get(path)?.hasFrontMatter && !isBarePage) {
      // Jekyll would copy this file, but an author who hides a folder expects its files to be hidden too.
      const isHidden = files.defaultsOf({ ...file, type: "" }).published === false && !BINARY.test(path);
      return isHidden ? IGNORED : publicRole(staticUrlOf(file, config, files));
    }
    if (format) return entryRole(format, file.inner);
    const isThemes = /\.(?:s[ac]ss|css|coffee|webmanifest)$|(?:^|\/)(?:sitemap\.xml|robots\.txt)$/.test(path);
    return isThemes ? IGNORED : (posix.extname(path) && unreadRole(path)) || { is: "skipped", why: TEMPLATE };
  }

  const staticFiles = await listStaticFiles(blogFiles, texts, files, roleOf);
  const hasPolyglot = plugins.includes("jekyll-polyglot") || /^\s*gem\W+jekyll-polyglot/m.test(gemfile);
  if (hasPolyglot && !given.hasRulesOf03) problems.push(inFile(name, warning(1, POLYGLOT)));
  const isTranslated = hasPolyglot && given.hasRulesOf03;
  const read = isTranslated ? withPolyglot(pages.read, config) : pages.read;
  const blog = { blogFiles, url: address.url ? address.url + address.baseurl : undefined, roleOf, read };
  const navPaths = [...looks].flatMap(([path, { mayBeInMenu }]) => (mayBeInMenu ? path : []));
  // al-folio has the parts of a name, and shows them if the title is "blank".
  const fullName = ["first_name", "middle_name", "last_name"].flatMap((key) => textAt(config, key) ?? []).join(" ");
  const paginated = addressOf(textAt(config, "paginate_path") ?? "/").replace(/[^/]*:num.*$/, "");
  return {
    settings: setOnly({
      title: (config.title === "blank" && fullName) || (textAt(config, "title") ?? textAt(config, "name")),
      description: textAt(config, "description")?.trim() ?? textAt(config, "tagline") ?? textAt(config, "subtitle"),
      author:
        textAt(config, "author") ??
        textAt(config, "author", "name") ??
        textAt(config, "social", "name") ??
        (fullName || undefined),
      language: isTranslated
        ? defaultLanguageOf(config)
        : (textAt(config, "lang") ?? textAt(config, "language") ?? textAt(config, "locale")),
      encoding: textAt(config, "encoding")?.replace(/^bom\|/i, ""),
      timezone: textAt(config, "timezone"),
      url: own && address.url + address.baseurl,
      per_page: numberAt(config, "paginate"),
    }),
    root: source,
    dialect: dialectOf(config, plugins),
    formerLists: { [paginated]: "/" },
    problems,
    roleOf,
    read,
    ...(given.hasRulesOf03 && { navigation: await readNavigation(blog, { config, files, dataFolder, navPaths }) }),
    async openTags(url) {
      const dataFiles = await readData();
      const included = await readIncludes();
      const bibliography = await readBibliography();
      const now = url ? addressFrom(url) : address;
      const site = once(() => ({
        ...config,
        ...now,
        data: readDataFolder(dataFolder, dataFiles),
        static_files: staticFiles,
        time: new Date().toISOString(),
      }));
      const collections = Object.keys(files.collections).filter((name) => name !== "posts");
      return (body, page, _, run) => {
        const context = { site: site(), page: pages.liquidPageOf(page), jekyll: { environment: "production" } };
        if (context.page.render_with_liquid === false) return body;
        const include = (file: string, isRelative: boolean) =>
          included.get(isRelative ? posix.join(page.path, "..", file) : posix.join(includes, file));
        return runLiquid(body, { address: now, zone, collections, context, include, bibliography }, run);
      };
    },
  };
}
