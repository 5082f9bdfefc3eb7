import { posix } from "node:path";
import type { Table, Value } from "../../content/front-matter/field.js";
import { asCode, codeOf, readScript } from "../../content/front-matter/javascript.js";
import type { BlogFiles } from "../blog-files.js";
import {
  inSettingsFile,
  merge,
  readConfig,
  readDataFolder,
  readFrontMatter,
  tableAt,
  textAt,
  textsAt,
} from "../data.js";
import { feedFormatOf } from "../feed-text.js";
import { foldersAbove, withoutExtension } from "../paths.js";
import type { EleventyConfig } from "./config.js";
import { refine } from "./scripts.js";

const ENDINGS = [
  ".json",
  ".yaml",
  ".yml",
  ...["json", "yaml", "yml", "mjs", "cjs", "js"].map((ending) => `.11tydata.${ending}`),
];
const SITE_DATA = /^(?:meta(?:data)?|site|config|settings|globals?|permalink|eleventyComputed|tags|layout)\.\w+$/;
const MENU_DATA = /^(?:nav\w*|menus?|socials?\w*|personal)\.\w+$/i;
const MAX_LAYOUTS = 10;

const isScript = (path: string) => path.endsWith("js");

/** Tags accumulate, while other values are replaced. */
const inherit = (earlier: Table, later: Table): Table => ({
  ...merge(earlier, later),
  tags: [...textsAt(earlier, "tags"), ...textsAt(later, "tags")],
});

/** Eleventy's data cascade: global data, layouts, folders' files and a page's own file, under its front matter. */
export async function openCascade(blogFiles: BlogFiles, config: EleventyConfig) {
  const { paths } = blogFiles;
  const stems = new Set(paths.filter((path) => /\.(?:md|html|njk|liquid)$/.test(path)).map(withoutExtension));
  const isDataFile = (path: string) => {
    const stem = path.replace(/(?:\.11tydata)?\.(?:json|ya?ml|[mc]?js)$/, "");
    const isNamed = stems.has(stem) || posix.basename(stem) === posix.basename(posix.dirname(stem));
    return isNamed && path.startsWith(config.input) && ENDINGS.includes(path.slice(stem.length));
  };
  const local = new Map<string, Table>();
  const localPaths = paths.filter((path) => /\.(?:json|ya?ml|[mc]?js)$/.test(path) && isDataFile(path));
  const inData = paths.filter((path) => path.startsWith(config.data));
  const keyOf = (path: string) => path.slice(config.data.length).replace(/[./].*/s, "");
  const sitePaths = inData.filter((path) =>
    [SITE_DATA, ...(config.scripts ? [MENU_DATA] : [])].some((names) => names.test(path.slice(config.data.length))),
  );
  const siteScripts = sitePaths.filter(isScript);
  const evaluated = (await config.scripts?.readData([...localPaths.filter(isScript), ...siteScripts])) ?? {};
  const refined = (path: string, written: Value) => refine(written, evaluated[path] ?? asCode(""));

  for (const [path, text] of await blogFiles.read(localPaths)) {
    const value = isScript(path)
      ? refined(
          path,
          inSettingsFile(path, () => readScript(text).exported),
        )
      : /^\s*\[/.test(text)
        ? {}
        : readConfig(path, text);
    // Code that computes the whole table could set any permalink.
    local.set(path, codeOf(value) === undefined ? tableAt(value) : { permalink: value });
  }
  const siteData = readDataFolder(config.data, await blogFiles.read(sitePaths));
  if (config.scripts)
    for (const path of siteScripts) siteData[keyOf(path)] = refined(path, siteData[keyOf(path)] ?? null);
  const global = merge(siteData, config.globalData);
  const layouts = await blogFiles.read(
    paths.filter((path) => path.startsWith(config.layouts) && /\.(?:njk|liquid|html|md)$/.test(path)),
  );
  const layoutData = new Map<string, Table>();

  function layoutPath(written: string | undefined): string | undefined {
    const name = config.layoutAliases.get(written ?? "") ?? written;
    if (!name) return undefined;
    return ["", "layouts/"]
      .flatMap((folder) =>
        ["", ".njk", ".liquid", ".html"].map((ending) => posix.join(config.layouts, folder, name + ending)),
      )
      .find((file) => layouts.has(file));
  }

  function ofLayout(written: string | undefined, depth = 0): Table {
    const path = layoutPath(written);
    if (!path || depth > MAX_LAYOUTS) return {};
    const data =
      layoutData.get(path) ?? readFrontMatter(path, /^---.*?\n---\s*\n/s.exec(layouts.get(path) ?? "")?.[0] ?? "");
    layoutData.set(path, data);
    return inherit(ofLayout(textAt(data, "layout"), depth + 1), data);
  }

  /** The data files that may apply to a page, the nearest last. */
  function filesOf(path: string): string[] {
    const folders = foldersAbove(path).filter((folder) => folder !== "" && folder.startsWith(config.input));
    const stems = [...folders.map((folder) => folder + posix.basename(folder)), withoutExtension(path)];
    return stems.flatMap((stem) => ENDINGS.map((ending) => stem + ending)).filter((file) => local.has(file));
  }

  return {
    global,
    /** The text of the layout that some front matter names, if that layout writes a feed. */
    feedLayoutOf(data: Table): string | undefined {
      const text = config.scripts && layouts.get(layoutPath(textAt(data, "layout")) ?? "");
      return text && feedFormatOf(text) ? text : undefined;
    },
    /** The names of the global data that is not read. */
    unread: [...inData.map(keyOf), "collections", "pkg", "eleventy"].filter((name) => !Object.hasOwn(global, name)),
    /** The scripts that may compute a page's data, the nearest last. A global one gives the value of `key`. */
    scriptsOf: (path: string): { file: string; key?: string }[] => [
      ...siteScripts
        .map((file) => ({ file, key: keyOf(file) }))
        .filter(({ key }) => /^(?:permalink|eleventyComputed)$/.test(key)),
      ...filesOf(path).flatMap((file) => (isScript(file) ? { file } : [])),
    ],
    /** `inherited` leaves out the global data and the page's own. */
    dataOf(path: string, own: Table): { data: Table; inherited: Table } {
      const near = filesOf(path)
        .map((file) => local.get(file) ?? {})
        .reduce(inherit, {});
      const inherited = inherit(
        ofLayout(textAt(own, "layout") ?? textAt(near, "layout") ?? textAt(global, "layout")),
        near,
      );
      return { data: [inherited, own].reduce(inherit, global), inherited };
    },
  };
}

export type Cascade = Awaited<ReturnType<typeof openCascade>>;
