import { posix } from "node:path";
import { type Role, unreadRole } from "../../content/layout.js";
import type { Problem } from "../../content/problems.js";
import { once } from "../../support/lazy.js";
import type { BlogFiles } from "../blog-files.js";
import { at, readDataFolder, setOnly, textAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { asFolder, entryRole, globs, IGNORED, isPicture, publicRole, publicUrl } from "../paths.js";
import { openCascade } from "./cascade.js";
import { type EleventyConfig, readEleventyConfig } from "./config.js";
import { kindOf, outlineOf, paginates } from "./kinds.js";
import { openLists } from "./lists.js";
import { readNavigation } from "./navigation.js";
import { createPageReader } from "./pages.js";
import { pictureFolderOf } from "./pictures.js";
import { createShortcodes } from "./shortcodes.js";
import { languageOf, runTemplate } from "./templates.js";

const TEMPLATE =
  "only Eleventy can run this template, so it is not served; commit the page that it generates, or its text as Markdown";

/** Globs in an ignore file are relative to its folder, and a folder's name covers its contents. */
async function openIgnores(blogFiles: BlogFiles, { input, ignores, readsGitIgnore }: EleventyConfig) {
  const files = await blogFiles.read([
    ".eleventyignore",
    `${input}.eleventyignore`,
    ...(readsGitIgnore ? [".gitignore"] : []),
  ]);
  const lines = [...files].flatMap(([path, text]) =>
    text
      .split("\n")
      .flatMap((line) => (/^\s*(?:[#!]|$)/.test(line) ? [] : posix.join(posix.dirname(path), line.trim()))),
  );
  return globs(
    [...lines, ...ignores]
      .map((line) => posix.normalize(line).replace(/\/$/, ""))
      .flatMap((line) => [line, `${line}/**`]),
  );
}

/** Where `addPassthroughCopy` puts a file. */
function copierOf({ copies, input }: EleventyConfig): (path: string) => string | undefined {
  const rules = copies.map(({ from, to, filters }) => {
    const wanted = filters.filter((glob) => !glob.startsWith("!"));
    const unwanted = filters.flatMap((glob) => (glob.startsWith("!") ? glob.slice(1) : []));
    const isWanted = globs(wanted);
    const isUnwanted = globs(unwanted);
    return {
      from: posix.normalize(from).replace(/\/$/, ""),
      to,
      matches: /[*?{]/.test(from) ? globs([posix.normalize(from)]) : undefined,
      passes: (below: string) => (wanted.length === 0 || isWanted(below)) && !isUnwanted(below),
    };
  });
  return (path) => {
    const rule = rules.findLast(({ from, matches, passes }) =>
      matches
        ? matches(path) && passes(posix.basename(path))
        : `${path}/`.startsWith(`${from}/`) && passes(path.slice(from.length + 1) || posix.basename(path)),
    );
    if (!rule || rule.to === null) return rule && (path.startsWith(input) ? path.slice(input.length) : path);
    if (rule.matches || (path === rule.from && /(?:^|\/)\.?$/.test(rule.to)))
      return asFolder(rule.to) + posix.basename(path);
    return posix.join(rule.to, path.slice(rule.from.length));
  };
}

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const config = await readEleventyConfig(blogFiles, given.hasRulesOf03);
  const { input, includes } = config;
  const cascade = await openCascade(blogFiles, config);
  const isIgnored = await openIgnores(blogFiles, config);
  const copyOf = copierOf(config);
  const apart = [config.output, includes, config.layouts, config.data].filter(
    (folder) => folder !== input && folder !== "",
  );
  const isInput = (path: string) =>
    path.startsWith(input) && !apart.some((folder) => path.startsWith(folder)) && !isIgnored(path);
  const isOfFormat = (path: string) => config.formats.some((format) => path.endsWith(`.${format}`));
  const sources = blogFiles.paths.filter((path) => isInput(path) && isOfFormat(path));
  const paged = await blogFiles.peek(
    given.hasRulesOf03 ? sources.filter((path) => path.endsWith(".md")) : [],
    paginates,
  );
  const outlines = await blogFiles.peek(
    sources.filter((path) => /\.(?:njk|liquid|html)$/.test(path) || paged.get(path)),
    outlineOf,
  );
  const kinds = new Map([...outlines].map(([path, outline]) => [path, kindOf(path, outline, cascade, config)]));
  const problems: Problem[] = [...config.problems];
  const lists = await blogFiles.read([...kinds].flatMap(([path, kind]) => (kind === "list" ? path : [])));
  const readTexts = (folder: string, endings: RegExp) =>
    blogFiles.readLater(blogFiles.paths.filter((path) => path.startsWith(folder) && endings.test(path)));
  const readData = readTexts(config.data, /\.(?:json|ya?ml|[mc]?js)$/);
  const readIncludes = readTexts(includes, /\.(?:njk|liquid|html|md|svg|txt)$/);

  function roleOf(path: string): Role {
    const inner = path.startsWith(input) ? path.slice(input.length) : path;
    const copy = path.startsWith(config.output) && config.output !== "" ? undefined : copyOf(path);
    const isTemplate = isInput(path) && isOfFormat(path);
    const kind = kinds.get(path);
    if (isTemplate && path.endsWith(".md") && kind !== "list" && kind !== "data") return entryRole("markdown", inner);
    if (copy !== undefined) return publicRole(copy);
    if (kind === "page") return entryRole("html", inner);
    if (kind === "data" || (isInput(path) && /\.(?:11ty\.[mc]?js|webc|pug|ejs|hbs)$/.test(path)))
      return { is: "skipped", why: TEMPLATE };
    if (kind || !isInput(path)) return IGNORED;
    // A format that no template language claims is copied. A plugin publishes the media that a page shows.
    if (isTemplate && !/\.(?:s[ac]ss|js|json|mdx)$/.test(path)) return publicRole(inner);
    return isPicture(path) || /\.(?:mp[34]|m4[av]|og[gv]|webm)$/.test(path)
      ? { is: "private", url: `/${inner}` }
      : (posix.extname(path) && unreadRole(path)) || IGNORED;
  }

  const siteData = [
    ...["metadata", "meta", "site", "config", "settings"].map((name) => at(cascade.global, name)),
    ...config.feedPlugins.map(({ metadata }) => metadata),
  ];
  const setting = (...keys: string[]) => siteData.map((table) => textAt(table, ...keys)).find(Boolean);
  const url = publicUrl(setting("url") ?? setting("base"));
  const language = setting("language") ?? setting("lang");
  const pages = createPageReader(
    config,
    cascade,
    openLists(config, cascade, lists, problems),
    zoneOf(given, undefined),
    language ?? "en",
    given.hasRulesOf03 ? pictureFolderOf(blogFiles, roleOf) : undefined,
  );
  const siteUrl = url && (new URL(url).pathname === "/" ? url + config.pathPrefix : url);
  const templates = sources.filter((path) => roleOf(path).is === "entry");
  const blog = { blogFiles, url: siteUrl, roleOf, read: pages.read };
  return {
    settings: setOnly({
      title: setting("title") ?? setting("name"),
      description: setting("description") ?? setting("subtitle"),
      author: setting("author") ?? setting("author", "name"),
      language,
      url: siteUrl,
    }),
    root: input,
    dialect: config.dialect,
    formerLists: {},
    ...(given.hasRulesOf03 && { navigation: await readNavigation(blog, templates, cascade.global) }),
    problems,
    roleOf,
    read: pages.read,
    async openTags() {
      const dataFiles = await readData();
      const included = await readIncludes();
      const global = once(() => readDataFolder(config.data, dataFiles));
      const include = (name: string) =>
        ["", ".liquid", ".njk"]
          .map((ending) => included.get(posix.join(includes, name + ending)))
          .find((text) => text !== undefined);
      const outputOf = createShortcodes(config.scripts);
      return (body, page, { url: own }, run) => {
        const data = pages.contextOf(page);
        const language = languageOf(page.path, textAt(data as never, "templateEngineOverride"), config);
        if (!language) return body;
        const context = {
          ...global(),
          ...data,
          page: { ...data.page, url: own },
          collections: {},
          eleventy: { env: { runMode: "build" } },
        };
        return runTemplate(body, { language, context, include, hiding: config.hidingShortcodes, outputOf }, run);
      };
    },
  };
}
