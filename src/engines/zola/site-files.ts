import type { BlogFiles } from "../blog-files.js";
import { isTemplatePath, tryToParse } from "./templates.js";

const NOT_TEXT =
  /\.(?:md|avif|gif|ico|jpe?g|png|webp|heic|jxl|tiff?|bmp|mp[34]|m4[av]|mov|webm|og[gv]|opus|flac|wav|woff2?|[ot]tf|eot|pdf|zip|gz|xz|wasm)$/i;
const MAX_LOADED = 8_000_000;

const lengthOf = (text: string) => ({ length: text.length });

/** What a template may need. A word in a comment counts too, which only makes more files be watched. */
function needsOf(text: string) {
  const loads = text.includes("load_data");
  return {
    loads,
    strings: loads ? ((tryToParse(text, 1) ?? tryToParse(text, 2))?.strings ?? []) : [],
    resizes: text.includes("resize_image"),
    lists: /\.assets\b|allow_missing|resize_image/.test(text),
  };
}

/**
 * Chooses the files that templates can use. A post can pass any path to a template, so `load_data` reads only
 * what Zola publishes, the data/ folder, and the files and folders that a template itself names.
 */
export async function openSiteFiles(blogFiles: BlogFiles, theme: string, isPublished: (path: string) => boolean) {
  const templatePaths = blogFiles.paths.filter((path) => isTemplatePath(path, theme));
  const needs = [...(await blogFiles.peek(templatePaths, needsOf)).values()];
  const names = new Set(needs.flatMap(({ strings }) => strings.map((name) => name.replace(/^\.?\//, ""))));
  const folders = [...names].filter((name) => name.endsWith("/") && !/^(?:content|themes)\/$/.test(name));
  const isNamed = (path: string) =>
    [path, path.replace(/^content\//, ""), path.replace(theme, "")].some((name) => names.has(name));
  const isLoadable = (path: string) =>
    isNamed(path) ||
    (!NOT_TEXT.test(path) && (isPublished(path) || ["data/", ...folders].some((folder) => path.startsWith(folder))));
  const candidates = needs.some(({ loads }) => loads) ? blogFiles.paths.filter(isLoadable) : [];

  // The smallest files come first, so that one large download does not crowd out the others.
  let total = 0;
  const loadable = [...(await blogFiles.peek(candidates, lengthOf))]
    .sort(([, a], [, b]) => a.length - b.length)
    .filter(([, { length }]) => {
      total += length;
      return total <= MAX_LOADED;
    })
    .map(([path]) => path);
  const resizes = needs.some((need) => need.resizes);
  const isListed = (path: string) => !path.endsWith(".md") && (isPublished(path) || (resizes && NOT_TEXT.test(path)));
  const listed = needs.some(({ lists }) => lists) ? blogFiles.paths.filter(isListed) : [];
  blogFiles.noteNames(listed);

  return {
    resizes,
    isPublished,
    /** Empty unless a template asks which files exist. */
    listed: new Set(listed),
    templates: await blogFiles.read(templatePaths),
    readData: blogFiles.readLater(loadable),
  };
}

export type SiteFiles = Awaited<ReturnType<typeof openSiteFiles>>;
