import { posix } from "node:path";
import type { Role } from "../../content/layout.js";
import type { BlogFiles } from "../blog-files.js";
import type { Files } from "./files.js";

const asksForThem = (text: string) => text.includes("site.static_files");

/** Liquid's `site.static_files`. It is empty unless a file uses it, because each new file then replans the whole site. */
export async function listStaticFiles(
  blogFiles: BlogFiles,
  texts: string[],
  files: Files,
  roleOf: (path: string) => Role,
) {
  const users = texts.filter((path) => /\.(?:html?|liquid|md|markdown)$/.test(path) && !path.includes("_layouts/"));
  if (![...(await blogFiles.peek(users, asksForThem)).values()].includes(true)) return [];
  const paths = blogFiles.paths.filter((path) => roleOf(path).is === "public").sort();
  blogFiles.noteNames(paths);
  return paths.flatMap((path) => {
    const file = files.fileAt(path);
    const { base, name, ext } = posix.parse(path);
    return file
      ? { ...files.defaultsOf({ ...file, type: "" }), path: `/${file.inner}`, name: base, basename: name, extname: ext }
      : [];
  });
}
