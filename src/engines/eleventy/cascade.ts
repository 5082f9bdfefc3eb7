import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { codeOf, readScript } from "../../content/front-matter/javascript.js";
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
import { foldersAbove, withoutExtension } from "../paths.js";
import type { EleventyConfig } from "./config.js";

const ENDINGS = [
  ".json",
  ".yaml",
  ".yml",
  ...["json", "yaml", "yml", "mjs", "cjs", "js"].map((ending) => `.11tydata.${ending}`),
];
const SITE_DATA = /^(?:meta(?:data)?|site|config|settings|globals?|permalink|eleventyComputed|tags|layout)\.\w+$/;
const MAX_LAYOUTS = 10;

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
  for (const [path, text] of await blogFiles.read(
    paths.filter((path) => /\.(?:json|ya?ml|[mc]?js)$/.test(path) && isDataFile(path)),
  )) {
    const value = path.endsWith("js")
      ? inSettingsFile(path, () => readScript(text).exported)
      : /^\s*\[/.test(text)
        ? {}
        : readConfig(path, text);
    // Code that computes the whole table could set any permalink.
    local.set(path, codeOf(value) === undefined ? tableAt(value) : { permalink: value });
  }
  const siteFiles = await blogFiles.read(
    paths.filter((path) => path.startsWith(config.data) && SITE_DATA.test(path.slice(config.data.length))),
  );
  const global = merge(readDataFolder(config.data, siteFiles), config.globalData);
  const layouts = await blogFiles.read(
    paths.filter((path) => path.startsWith(config.layouts) && /\.(?:njk|liquid|html|md)$/.test(path)),
  );
  const layoutData = new Map<string, Table>();

  function ofLayout(written: string | undefined, depth = 0): Table {
    const name = config.layoutAliases.get(written ?? "") ?? written;
    if (!name || depth > MAX_LAYOUTS) return {};
    const path = ["", "layouts/"]
      .flatMap((folder) =>
        ["", ".njk", ".liquid", ".html"].map((ending) => posix.join(config.layouts, folder, name + ending)),
      )
      .find((file) => layouts.has(file));
    if (!path) return {};
    const data =
      layoutData.get(path) ?? readFrontMatter(path, /^---.*?\n---\s*\n/s.exec(layouts.get(path) ?? "")?.[0] ?? "");
    layoutData.set(path, data);
    return inherit(ofLayout(textAt(data, "layout"), depth + 1), data);
  }

  return {
    global,
    /** `inherited` leaves out the global data and the page's own. */
    dataOf(path: string, own: Table): { data: Table; inherited: Table } {
      const folders = foldersAbove(path).filter((folder) => folder !== "" && folder.startsWith(config.input));
      const files = [...folders.map((folder) => folder + posix.basename(folder)), withoutExtension(path)];
      const near: Table = files
        .flatMap((stem) => ENDINGS.map((ending): Table => local.get(stem + ending) ?? {}))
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
