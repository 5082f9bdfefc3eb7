import { type Role, unreadRole } from "../../content/layout.js";
import type { Problem } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { at, numberAt, readConfig, readDataFolder, setOnly, tableAt, textAt, textsAt } from "../data.js";
import { zoneOf } from "../dates.js";
import type { GeneratorBlog, Given } from "../generator.js";
import { entryRole, foldersAbove, globs, IGNORED, isPicture, publicRole, publicUrl } from "../paths.js";
import { CONFIG_FILES } from "./config-files.js";
import { openContent, ROOT } from "./content.js";
import { configFor } from "./context.js";
import { openFeeds } from "./feeds.js";
import { readNavigation } from "./navigation.js";
import { createPageReader } from "./pages.js";
import { openSiteFiles } from "./site-files.js";
import { createTags, tagsThatRun } from "./tags.js";
import { taxonomiesOf } from "./taxonomies.js";
import { openTemplates } from "./templates.js";

export async function open(blogFiles: BlogFiles, given: Given): Promise<GeneratorBlog> {
  const [[name, text] = [""]] = await blogFiles.read(CONFIG_FILES.filter(blogFiles.has).slice(0, 1));
  const config = readConfig(name, text);
  const content = await openContent(blogFiles, config);
  const problems: Problem[] = [];
  const url = publicUrl(textAt(config, "base_url"));
  const theme = `themes/${textAt(config, "theme")}/`;
  /** Zola matches these against absolute paths. A pattern relative to the content or static folder is honoured too. */
  function ignoredBy(key: string): (path: string) => boolean {
    const matches = globs(textsAt(config, key), true);
    return (path) =>
      [path, ...foldersAbove(path).slice(1)].some((part) =>
        [`/site/${part}`, part.replace(/^\w+\//, "")].some(
          (whole) => whole !== "" && matches(whole.replace(/\/$/, "")),
        ),
      );
  }
  const isIgnoredContent = ignoredBy("ignored_content");
  const isIgnoredStatic = ignoredBy("ignored_static");

  function roleOf(path: string): Role {
    const folder = ["static/", `${theme}static/`].find((candidate) => path.startsWith(candidate));
    if (folder) return isIgnoredStatic(path) ? IGNORED : publicRole(path.slice(folder.length));
    const inner = path.slice(ROOT.length);
    if (!path.startsWith(ROOT) || isIgnoredContent(path) || /(?:~|\.(?:swp|swx|tmp|bck))$|\/#[^/]*#$/.test(path))
      return IGNORED;
    if (path.endsWith(".md")) return entryRole("markdown", inner, content.fileAt(inner).language || undefined);
    const bundle = content.ownerOf(inner);
    return bundle === undefined ? (unreadRole(path) ?? IGNORED) : { is: "private", url: `/${inner}`, bundle };
  }

  const files = await openSiteFiles(blogFiles, theme, (path) => ["public", "private"].includes(roleOf(path).is));
  /** Zola can resize a picture that it does not publish. Here the picture is served while a page shows it. */
  const isResizable = (path: string) =>
    given.hasRulesOf03 &&
    files.resizes &&
    isPicture(path) &&
    !/^(?:themes|public|static)\//.test(path) &&
    !isIgnoredContent(path);
  const themeConfig = tableAt(readDataFolder(theme, await blogFiles.read([`${theme}theme.toml`])), "theme");
  const built = configFor(config, themeConfig);
  const templates = openTemplates(files.templates, theme);
  const feedsAt = openFeeds(templates, built, content, problems);
  const redirects = given.hasRulesOf03 ? content.redirects() : {};
  const zone = zoneOf(given, undefined);
  const read = createPageReader({ config, content, feedsAt, baseUrl: url ?? given.url, zone, redirects });
  const home = content.sectionAt("", "");

  const overviews = ["", ...content.others].flatMap((language) =>
    taxonomiesOf(config, language).map((taxonomy) => [taxonomy.url, "/tags/"]),
  );
  return {
    settings: setOnly({
      title: textAt(config, "title"),
      description: textAt(config, "description"),
      author: textAt(config, "author") ?? textAt(config, "extra", "author"),
      language: textAt(config, "default_language"),
      url,
      per_page: numberAt(home, "paginate_by"),
    }),
    root: ROOT,
    dialect: {
      breaks: false,
      typographer: at(config, "markdown", "smart_punctuation") === true,
      headingIds: (textAt(config, "slugify", "anchors") ?? "on") === "on" ? "zola" : "underscores",
      definitionLists: at(config, "markdown", "definition_list") === true,
      emoji: at(config, "markdown", "render_emoji") === true,
    },
    formerLists: { ...Object.fromEntries(overviews), ...redirects },
    problems,
    roleOf(path) {
      const role = roleOf(path);
      return role.is === "ignored" && isResizable(path)
        ? { is: "private", url: `/${path.replace(/^content\//, "")}` }
        : role;
    },
    read,
    ...(given.hasRulesOf03 && {
      navigation: await readNavigation({ blogFiles, url, roleOf, read }, tableAt(config, "extra"), home, content.main),
    }),
    tagsThatRun: (tags, text) => tagsThatRun(config, templates, tags, text),
    openTags: async (address) =>
      createTags({
        config: built,
        theme,
        content,
        baseUrl: address.replace(/\/+$/, ""),
        files,
        templates,
        data: await files.readData(),
      }),
  };
}
