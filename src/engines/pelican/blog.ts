import { posix } from "node:path";
import { type Format, formatOf } from "../../content/formats.js";
import type { Table } from "../../content/front-matter/field.js";
import { type Role, unreadRole } from "../../content/layout.js";
import { inFile, type Problem, warning } from "../../content/problems.js";
import type { ReadPage } from "../../content/reading.js";
import { SWITCH_TO_0_3 } from "../../content/rules-version.js";
import type { BlogFiles } from "../blog-files.js";
import { numberAt, setOnly, tableAt, textAt, textsAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { addressOf, asFolder, entryRole, globs, IGNORED, publicRole, publicUrl } from "../paths.js";
import { CONFIG_FILES } from "./config-files.js";
import { readNavigation } from "./navigation.js";
import { createPageReader, extraMetadata, format } from "./pages.js";
import { type PythonSettings, readPython } from "./python.js";
import { hasLiquidTags, runLiquidTags } from "./tags.js";

const withAddresses = (patterns: Record<string, string>) =>
  Object.fromEntries(
    Object.entries(patterns).flatMap(([name, pattern]) => [
      [`${name}_URL`, pattern],
      [`${name}_SAVE_AS`, pattern],
    ]),
  );

const DEFAULTS: Table = {
  ...withAddresses({
    ARTICLE: "{slug}.html",
    ARTICLE_LANG: "{slug}-{lang}.html",
    PAGE: "pages/{slug}.html",
    PAGE_LANG: "pages/{slug}-{lang}.html",
    CATEGORY: "category/{slug}.html",
    TAG: "tag/{slug}.html",
    AUTHOR: "author/{slug}.html",
    STATIC: "{path}",
    INDEX: "index.html",
    ARCHIVES: "archives.html",
    TAGS: "tags.html",
    CATEGORIES: "categories.html",
    AUTHORS: "authors.html",
  }),
  ARTICLE_PATHS: [""],
  PAGE_PATHS: ["pages"],
  STATIC_PATHS: ["images"],
  FEED_ALL_ATOM: "feeds/all.atom.xml",
  CATEGORY_FEED_ATOM: "feeds/{slug}.atom.xml",
  AUTHOR_FEED_ATOM: "feeds/{slug}.atom.xml",
  AUTHOR_FEED_RSS: "feeds/{slug}.rss.xml",
  TRANSLATION_FEED_ATOM: "feeds/all-{lang}.atom.xml",
  DEFAULT_CATEGORY: "misc",
  DEFAULT_LANG: "en",
  FILENAME_METADATA: String.raw`(?P<date>\d{4}-\d{2}-\d{2}).*`,
  SLUG_REGEX_SUBSTITUTIONS: [
    [String.raw`[^\w\s-]`, ""],
    [String.raw`^\s+|\s+$`, ""],
    [String.raw`[-\s]+`, "-"],
  ],
};
const HIDES_PAGES = /^(?:PATH|(?:ARTICLE|PAGE)_(?:PATHS|EXCLUDES)|IGNORE_FILES|DEFAULT_METADATA|READERS)$/;
const HIDES_FILES = /^(?:PATH|STATIC_(?:PATHS|EXCLUDES)|IGNORE_FILES)$/;
const NAMES_ADDRESSES =
  /^(?:SITEURL|TIMEZONE|DEFAULT_LANG|\w+_METADATA|\w*FEED_\w+|\w*SLUG\w*|(?:ARTICLE|PAGE|TAG|CATEGORY)\w*_(?:URL|SAVE_AS))$/;
const HTML = `this HTML page can be read as an entry, but an upgrade publishes no new files; to publish it, ${SWITCH_TO_0_3}`;
const UNDATED_HTML = 'this HTML page is not read; give it <meta name="date"> or <meta name="status">';
/** Pelican's default since version 4.9. */
const FEED_LIMIT = { FEED_MAX_ITEMS: 100 };

const hasMetadata = (html: string) => /<meta\s[^<>]*name=["']?(?:date|status)\b/i.test(html);

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const problems: Problem[] = [];
  let read: PythonSettings = { values: { ...DEFAULTS, ...(given.hasRulesOf03 && FEED_LIMIT) }, unknown: new Map() };
  const setIn = new Map<string, string>();
  for (const [file, text] of await blogFiles.read(CONFIG_FILES)) {
    const earlier = read;
    read = readPython(text, earlier);
    for (const name of read.unknown.keys()) if (!earlier.unknown.has(name)) setIn.set(name, file);
  }
  const { values: config, unknown } = read;
  for (const [name, line] of unknown) {
    const isPrivate = HIDES_PAGES.test(name) || HIDES_FILES.test(name);
    const outcome = isPrivate ? "what it may hide is kept private" : "addresses or feed ids may differ";
    const message = `${name} is computed and Inkhook cannot resolve it, so ${outcome}; use a literal value`;
    if (isPrivate || NAMES_ADDRESSES.test(name)) problems.push(inFile(setIn.get(name) ?? "", warning(line, message)));
  }
  const isInDoubt = (names: RegExp) => [...unknown.keys()].some((name) => names.test(name));

  // The usual Makefile names the folder, where the settings do not.
  const root = asFolder(
    textAt(config, "PATH") ?? (blogFiles.paths.some((path) => path.startsWith("content/")) ? "content" : ""),
  );
  const isUnder = (key: string, inner: string) =>
    textsAt(config, key)
      .concat(key === "ARTICLE_PATHS" && [config[key]].flat().includes("") ? [""] : [])
      .some((folder) => `${inner}/`.startsWith(asFolder(folder)));
  const isIgnored = globs(textsAt(config, "IGNORE_FILES"));
  const isPage = (inner: string) => isUnder("PAGE_PATHS", inner) && !isUnder("PAGE_EXCLUDES", inner);
  const isArticle = (inner: string) =>
    isUnder("ARTICLE_PATHS", inner) && !isUnder("ARTICLE_EXCLUDES", inner) && !isUnder("PAGE_PATHS", inner);
  const output = asFolder(textAt(config, "OUTPUT_PATH") ?? "output");

  const htmlSources = await blogFiles.peek(
    blogFiles.paths.filter((path) => path.startsWith(root) && formatOf(path) === "html"),
    hasMetadata,
  );

  /** Undefined for a file that Pelican has no reader for, or whose reader is turned off. */
  function sourceFormat(path: string): Format | undefined {
    const extension = posix.extname(path).slice(1);
    if (formatOf(path) === "markdown") return "markdown";
    if (tableAt(config, "READERS")[extension] === null) return undefined;
    return extension === "rst" ? "rst" : htmlSources.get(path) ? "html" : undefined;
  }

  function roleOf(path: string): Role {
    const inner = path.slice(root.length);
    if (!path.startsWith(root) || path.startsWith(output) || inner.split("/").some(isIgnored)) return IGNORED;
    const isSource = isPage(inner) || isArticle(inner);
    const isStatic = isUnder("STATIC_PATHS", inner) && !isUnder("STATIC_EXCLUDES", inner) && !isInDoubt(HIDES_FILES);
    const source = isSource && sourceFormat(path);
    if (source && (source !== "html" || given.hasRulesOf03)) return entryRole(source, inner);
    if (isSource && /\.(?:adoc|asciidoc|org)$/.test(path)) return unreadRole(path) ?? IGNORED;
    if (isSource && htmlSources.get(path) && (source || !given.hasRulesOf03)) return { is: "skipped", why: HTML };
    const values = { path: inner, ...extraMetadata(config, inner) };
    const url = textAt(values, "save_as") ?? format(String(config.STATIC_SAVE_AS), values);
    if (isStatic) return publicRole(url);
    if (isSource && formatOf(path) === "html") return { is: "skipped", why: UNDATED_HTML };
    if (["markdown", "textile", "html"].includes(formatOf(path) ?? "")) return IGNORED;
    // {static} and {attach} publish any file that they name.
    return { is: "private", url: `/${url}` };
  }

  const url = publicUrl(textAt(config, "SITEURL"));
  const readPage = createPageReader({
    config,
    isPage,
    siteUrl: url ?? given.url,
    zone: zoneOf(given, textAt(config, "TIMEZONE")),
  });
  const readOrDoubt: ReadPage = (page, findings) => {
    const reading = readPage(page, findings);
    return reading && isInDoubt(HIDES_PAGES) ? { ...reading, isInDoubt: true } : reading;
  };
  const pages = blogFiles.paths.filter((path) => isPage(path.slice(root.length)));
  const blog = { blogFiles, url, roleOf, read: readOrDoubt };
  const overviews = { ARCHIVES: "/archive/", TAGS: "/tags/", CATEGORIES: "/tags/", AUTHORS: "/archive/" };
  const extensions = JSON.stringify([config.MARKDOWN ?? null, config.MD_EXTENSIONS ?? null]);
  return {
    settings: setOnly({
      title: textAt(config, "SITENAME"),
      description: textAt(config, "SITESUBTITLE"),
      author: textAt(config, "AUTHOR"),
      language: textAt(config, "DEFAULT_LANG"),
      timezone: textAt(config, "TIMEZONE"),
      url,
      per_page: numberAt(config, "DEFAULT_PAGINATION"),
    }),
    root,
    dialect: {
      breaks: extensions.includes("nl2br"),
      typographer: config.TYPOGRIFY === true || extensions.includes("smarty"),
      headingIds: "python",
      definitionLists: true,
      looseHeadings: true,
      codeMarks: true,
      admonitions: extensions.includes("admonition"),
      extra: true,
      htmlPages: given.hasRulesOf03,
      emoji: extensions.includes("emoji"),
    },
    formerLists: Object.fromEntries(
      Object.entries(overviews).flatMap(([name, to]) =>
        textsAt(config, `${name}_SAVE_AS`).map((from) => [addressOf(from), to]),
      ),
    ),
    problems,
    roleOf,
    read: readOrDoubt,
    ...(given.hasRulesOf03 && { navigation: await readNavigation(blog, config, pages) }),
    ...(given.hasRulesOf03 && hasLiquidTags(config) && { openTags: async () => runLiquidTags }),
  };
}
