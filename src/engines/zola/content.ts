import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { asciiSlug } from "../../content/slug.js";
import { isExternal } from "../../support/urls.js";
import type { BlogFiles } from "../blog-files.js";
import { readFrontMatter, tableAt, textAt } from "../data.js";
import { foldersAbove } from "../paths.js";

export const ROOT = "content/";

export function slugOf(text: string, config: Table, kind: "paths" | "taxonomies"): string {
  const strategy = textAt(config, "slugify", kind) ?? "on";
  if (strategy === "on") return asciiSlug(text);
  return strategy === "safe" ? text.replace(/[ .]+$/, "").replace(/[<>:"/\\|?*]/g, "") : text;
}

export async function openContent(blogFiles: BlogFiles, config: Table) {
  const main = textAt(config, "default_language") ?? "en";
  const others = Object.keys(tableAt(config, "languages")).filter((code) => code !== main);

  /** `inner` is a Markdown file's path below the content folder. `language` is empty for the main one. */
  function fileAt(inner: string) {
    const { dir, name } = posix.parse(inner);
    const suffix = name.slice(name.indexOf(".") + 1);
    const language = name.includes(".") && others.includes(suffix) ? suffix : "";
    return { folder: dir && `${dir}/`, name: language ? name.slice(0, -language.length - 1) : name, language };
  }
  const named = (name: string) =>
    blogFiles.paths.filter(
      (path) =>
        path.startsWith(ROOT) &&
        path.endsWith(".md") &&
        path.includes(`/${name}.`) &&
        fileAt(path.slice(ROOT.length)).name === name,
    );

  const sections = new Map<string, Table>();
  for (const [path, text] of await blogFiles.read(named("_index"))) {
    const { language, folder } = fileAt(path.slice(ROOT.length));
    sections.set(`${language} ${folder}`, readFrontMatter(path, text));
  }
  const bundles = new Set(named("index").map((path) => fileAt(path.slice(ROOT.length)).folder));
  const sectionAt = (language: string, folder: string) => sections.get(`${language} ${folder}`);
  /** A section that is a draft in any language hides its whole folder. */
  const isInDraft = (inner: string) =>
    foldersAbove(inner).some((folder) =>
      ["", ...others].some((language) => sectionAt(language, folder)?.draft === true),
    );

  return {
    /** The front matter of the public section whose `_index` file is at this path below the content folder. */
    sectionIn(inner: string): Table | undefined {
      const { folder, name, language } = fileAt(inner);
      return name === "_index" && !isInDraft(inner) ? sectionAt(language, folder) : undefined;
    },
    main,
    others,
    fileAt,
    sectionAt,
    /** The `redirect_to` of each public section by its address. A home page stays, because it lists the posts. */
    redirects: (): Record<string, string> =>
      Object.fromEntries(
        [...sections].flatMap(([key, section]) => {
          const [, language, folder = ""] = /^(\S*) (.*)$/s.exec(key) ?? [];
          const from = posix.join("/", language ?? "", folder);
          const target = textAt(section, "redirect_to");
          if (!folder || !target || section.render === false || isInDraft(folder)) return [];
          const to = isExternal(target) ? target : posix.join("/", target, /[.#?][^/]*$/.test(target) ? "" : "/");
          return to === from || to.startsWith("/@/") ? [] : [[from, to]];
        }),
      ),
    isInDraft,
    /** The folder of the page or the section that a file belongs to. */
    ownerOf(inner: string): string | undefined {
      const folders = foldersAbove(inner);
      return (
        folders.findLast((folder) => bundles.has(folder)) ??
        folders.slice(-1).find((folder) => ["", ...others].some((language) => sectionAt(language, folder)))
      );
    },
  };
}

export type Content = Awaited<ReturnType<typeof openContent>>;
