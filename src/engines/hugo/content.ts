import { posix } from "node:path";
import { asBoolean } from "../../content/fields.js";
import { isTable, type Table } from "../../content/front-matter/field.js";
import type { BlogFiles } from "../blog-files.js";
import { at, listAt, readFrontMatter, tableAt, textAt, textsAt, withLowerKeys } from "../data.js";
import { foldersAbove, foreignRegExp, globs } from "../paths.js";
import { type Language, mounted, mountsOf } from "./config.js";

const PAGE = /\.(?:md|markdown|mdown|html?|adoc|asciidoc|ad|pandoc|pdc|rst|org)$/i;

/** A file in the content tree. */
export interface ContentFile {
  inner: string;
  /** With a trailing slash, or "". */
  folder: string;
  /** Without its extension and its language. */
  name: string;
  isPage: boolean;
  language: Language;
}

export async function openContent(blogFiles: BlogFiles, config: Table, languages: Language[]) {
  const mounts = mountsOf(config, languages, "content");
  // A pattern that cannot be read might match anything.
  const ignored = textsAt(config, "ignorefiles").map((pattern) => foreignRegExp(pattern) ?? /./);
  const languageOf = (code: string | undefined) => languages.find((language) => language.code === code?.toLowerCase());

  function fileAt(path: string): ContentFile | undefined {
    const { inner, mount } = mounted(mounts, path) ?? {};
    if (!inner || /(?:^|\/)#|~$/.test(inner)) return undefined;
    const wholePaths =
      ignored.length > 0
        ? [...foldersAbove(path).map((folder) => `/site/${folder.slice(0, -1)}`), `/site/${path}`]
        : [];
    if (ignored.some((pattern) => wholePaths.some((whole) => pattern.test(whole)))) return undefined;
    const { dir, name } = posix.parse(inner);
    const own = languageOf(posix.extname(name).slice(1));
    const language = own ?? languageOf(mount?.language) ?? (languages[0] as Language);
    return {
      inner,
      folder: dir && `${dir}/`,
      name: own ? posix.parse(name).name : name,
      isPage: PAGE.test(inner),
      language,
    };
  }

  const named = (name: string) =>
    blogFiles.paths.flatMap((path) => {
      const file = path.includes(`/${name}.`) ? fileAt(path) : undefined;
      return file?.isPage && file.name === name ? [[path, file] as const] : [];
    });
  const indexes = new Map(named("_index"));
  const sections = new Map<string, Table>();
  for (const [path, text] of await blogFiles.read([...indexes.keys()])) {
    const { language, folder } = indexes.get(path) as ContentFile;
    sections.set(`${language.code} ${folder}`, withLowerKeys(readFrontMatter(path, text)));
  }
  const branches = new Set([...indexes.values()].map(({ folder }) => folder));
  const leaves = new Set(
    named("index").flatMap(([, { folder }]) => (folder === "" || branches.has(folder) ? [] : folder)),
  );
  const sectionAt = (language: Language, folder: string) => sections.get(`${language.code} ${folder}`);

  return {
    root: mounts.at(-1)?.source ?? "content/",
    fileAt,
    sectionAt,

    /** The folder of the leaf bundle that holds a file. */
    bundleOf: ({ inner }: ContentFile) => foldersAbove(inner).find((folder) => leaves.has(folder)),

    /** The folders of the sections that hold a file, from the outermost: a top folder, or one with an `_index`. */
    sectionsOf: ({ inner, language }: ContentFile) =>
      foldersAbove(inner).filter(
        (folder, depth) => !leaves.has(folder) && (depth === 1 || (depth > 1 && sectionAt(language, folder))),
      ),

    /** The values that a page inherits from its sections and the site's settings. The nearest wins. */
    cascadeTo({ inner, folder, name, language }: ContentFile, kind: string): Table {
      const logical = `/${folder}${/^_?index$/.test(name) ? "" : name}`.replace(/(?<=.)\/$/, "");
      const attributes = {
        path: [logical, `/${inner}`],
        kind: [kind],
        lang: [language.code],
        environment: ["production"],
      };
      const isMet = (target: Table) =>
        Object.entries(attributes).every(([key, values]) => {
          const pattern = textAt(target, key)
            ?.toLowerCase()
            .replace(/\*\*(?=[^/}])/g, "**/*");
          return !pattern || values.some((value) => globs([pattern])(value.toLowerCase()));
        });
      const sources = [language.config, ...foldersAbove(inner).map((above) => sectionAt(language, above))];
      const rules = sources.flatMap((source) => listAt(source, "cascade").toReversed()).filter(isTable);
      const values = rules.map(({ _target, target, params, ...own }) =>
        isMet(tableAt(_target ?? target)) ? { ...tableAt(params), ...own } : {},
      );
      return Object.assign({}, ...values);
    },
  };
}

export type Content = Awaited<ReturnType<typeof openContent>>;

/** A page's build options. */
export function buildOf(data: Table) {
  const option = (key: string) => String(at(data, "build", key) ?? at(data, "_build", key)).toLowerCase();
  return {
    isDraft:
      data.draft === undefined || data.draft === null
        ? asBoolean(data.published) === false
        : asBoolean(data.draft) !== false,
    isRendered: asBoolean(data.headless) !== true && !["never", "link", "false"].includes(option("render")),
    isListed: !["never", "false"].includes(option("list")),
    isLocal: option("list") === "local",
    publishesFiles: option("publishresources") !== "false",
  };
}
