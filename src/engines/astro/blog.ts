import { posix } from "node:path";
import { formatOf } from "../../content/formats.js";
import type { Role } from "../../content/layout.js";
import { inFile, warning } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { setOnly } from "../data.js";
import { navigationInData } from "../data-navigation.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { entryRole, IGNORED, isPicture, publicRole, publicUrl } from "../paths.js";
import { readSources } from "../script/sources.js";
import { contentConfigsIn, hasUnderscore, holds, readCollections } from "./collections.js";
import { dialectOf } from "./dialect.js";
import { runDirectives } from "./directives.js";
import { isConstantsFile, readConstants, readIdentity } from "./identity.js";
import { createPageReader } from "./pages.js";
import { openProject, requireParsed } from "./project.js";
import { replaceRoutes } from "./replaced.js";
import { openRoute, patternOf } from "./routes.js";
import { environmentOf } from "./runtime.js";
import { styleOf } from "./style.js";
import { matchesGlob } from "./subject.js";

const ROUTE_FILE =
  /\.astro$|(?:(?:^|\/)(?:rss|feed|atom)[^/]*|\.(?:rss|atom)|(?:^|\/)index\.xml|(?:rss|feeds?)\/[^/]*\.xml)\.[mc]?[jt]s$/;
const COMPUTED_FOLDER =
  "`srcDir` or `publicDir` is computed, so Inkhook cannot resolve it and its files are kept private; use a literal path";

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const { paths, has } = blogFiles;
  const project = await openProject(blogFiles);
  const { srcDir: root = "src/", publicDir } = project;
  const pages = `${root}pages/`;
  const inPages =
    project.srcDir === undefined
      ? []
      : paths.filter((path) => path.startsWith(pages) && !hasUnderscore(path.slice(pages.length)));
  const routeFiles = inPages.filter((path) => ROUTE_FILE.test(path));
  const markdownPages = new Set(inPages.filter((path) => /\.(?:md|mdx|markdown|mdown|mkd)$/.test(path)));
  const constants = paths.filter((path) => path.startsWith(root) && isConstantsFile(path.slice(root.length)));
  const contentConfig = contentConfigsIn(root).find(has);
  const sources = await readSources(
    blogFiles,
    [...(contentConfig ? [contentConfig] : []), ...routeFiles, ...constants],
    project.loader,
  );
  requireParsed(sources, contentConfig);

  const collections = readCollections(sources, contentConfig, root, paths, environmentOf(project));
  const routes = routeFiles.map((file) => openRoute(file, file.slice(pages.length), project, sources));
  const globbed = routes.flatMap((route) => (route.parameters.length > 0 ? route.globs : []));
  const { formerLists, folderPages, problems } = replaceRoutes(
    routes,
    [...markdownPages].map((path) => patternOf(path.slice(pages.length))),
  );
  if (project.srcDir === undefined || publicDir === undefined)
    problems.push(inFile(project.file, warning(1, COMPUTED_FOLDER)));

  const isEntry = (path: string) =>
    markdownPages.has(path) ||
    (/\.(?:md|mdx|markdown)$/.test(path) &&
      (collections.some((one) => holds(one, path)) || globbed.some((patterns) => matchesGlob(patterns, path))));

  function roleOf(path: string): Role {
    if (publicDir && path.startsWith(publicDir)) return publicRole(path.slice(publicDir.length));
    const inner = path.startsWith(root) ? path.slice(root.length) : path;
    const format = formatOf(path);
    if (format && isEntry(path)) return entryRole(format, inner);
    if (path.endsWith(".html") && inPages.includes(path) && path !== `${pages}index.html`)
      return publicRole(`${patternOf(path.slice(pages.length))}/index.html`);
    if (path.endsWith(".mdoc"))
      return { is: "skipped", why: "Markdoc is not read; rename the file to end in .md, and replace its tags" };
    // Astro publishes a picture only if something imports it.
    return isPicture(path) || /\.(?:mp[34]|m4[av]|og[gv]|webm)$/.test(path)
      ? { is: "private", url: `/_astro/${inner}` }
      : IGNORED;
  }

  const sizeOf = (one: (typeof collections)[number]) =>
    paths.filter((path) => /\.mdx?$/.test(path) && holds(one, path)).length;
  const isShown = (name: string) => routes.some((route) => route.rendersContent && route.collections.has(name));
  const rankOf = (one: (typeof collections)[number]) =>
    Number(/^(?:blog|posts?)$/.test(one.name)) * 2 + Number(isShown(one.name));
  const [main] = collections.toSorted((a, b) => rankOf(b) - rankOf(a) || sizeOf(b) - sizeOf(a));
  const site = publicUrl(project.site);
  const url = site && (project.base ? new URL(site).origin + project.base : site);
  const data = readConstants(project, sources, constants);
  const mayHideBodies = routes.some((route) => route.mayRedirect);
  const dialect = { ...dialectOf(project), ...(mayHideBodies && { mayHideBodies }) };
  const hasMiddleware = paths.some(
    (path) => path.startsWith(root) && /^middleware(?:\/index)?\.\w+$/.test(path.slice(root.length)),
  );
  return {
    settings: setOnly({ ...readIdentity(project, data, routes), url }),
    navigation: navigationInData(data, url),
    root,
    dialect,
    style: styleOf(main, posix.relative(`/${root}`, `/${main?.folder ?? `${pages}posts`}`), publicDir),
    formerLists,
    pathAliases: project.pathAliases,
    problems,
    roleOf,
    ...(dialect.directives && {
      openTags: async () => (body, _page, _reading, run) => runDirectives(body, run),
    }),
    read: createPageReader({
      project,
      sources,
      routes,
      collections,
      pages,
      folderPages,
      hasMiddleware,
      url: site ?? given.url,
      zone: zoneOf(given, undefined),
    }),
  };
}
