import { posix } from "node:path";
import type { BlogFiles } from "../blog-files.js";
import { foldersAbove, globs } from "../paths.js";

export const ROOT = "content/";

/** A line of a .gitignore in `folder`, as a glob. A line that brings a file back is not followed. */
function globOf(line: string, folder: string): string[] {
  const pattern = line.trim().replace(/\/$/, "");
  if (/^(?:[#!]|$)/.test(pattern)) return [];
  return [posix.join(folder, pattern.includes("/") ? "." : "**", pattern)];
}

/** Quartz skips what `ignorePatterns` or a .gitignore in its content folder names. The test takes a path below it. */
export async function openIgnores(blogFiles: BlogFiles, ignorePatterns: string[]): Promise<(inner: string) => boolean> {
  const files = await blogFiles.read(
    blogFiles.paths.filter((path) => path.startsWith(ROOT) && path.endsWith("/.gitignore")),
  );
  const patterns = [
    ...ignorePatterns.map((pattern) => pattern.normalize().replace(/^!(?!\()|^\.?\/|\/$/g, "")),
    ...[...files].flatMap(([path, text]) =>
      text.split("\n").flatMap((line) => globOf(line, posix.dirname(path.slice(ROOT.length)))),
    ),
  ];
  const matchesFile = globs(patterns);
  // `**/!(*.md)` is meant for attachments, though it also matches the name of every folder.
  const matchesFolder = globs(patterns.filter((pattern) => !pattern.includes("!(")));
  return (inner) =>
    matchesFile(inner) || foldersAbove(inner).some((folder) => folder !== "" && matchesFolder(folder.slice(0, -1)));
}
