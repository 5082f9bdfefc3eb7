import { posix } from "node:path";
import { hasRulesOf03 } from "../content/rules-version.js";
import { openBlogFiles } from "./blog-files.js";
import type { Site } from "./engine.js";
import type { GeneratorBlog, SiteGenerator } from "./generator.js";
import { IGNORED } from "./paths.js";

export interface FoundGenerator {
  generator: SiteGenerator;
  /** Its settings file. */
  file: string;
  /** The folder that holds its blog, with a trailing slash, or "". */
  folder: string;
}

/** The cache key covers every file that the generator has read. */
export async function openGenerator({ generator, file, folder }: FoundGenerator, site: Site) {
  const { settings, written } = site;
  const hasOwnZone = written ? "timezone" in written : settings.foreign?.overridden.includes("timezone");
  const publish = settings.obsidian?.publish;
  const hashes = new Map<string, string>();
  const blog = await generator.open(openBlogFiles(site.snapshot, folder, site.readSmall, hashes), {
    url: (settings.writtenUrl ?? settings.url).replace(/\/+$/, "") || (site.url ?? ""),
    timezone: hasOwnZone ? settings.timezone : undefined,
    publish,
    hasRulesOf03: hasRulesOf03(site),
  });
  const cacheKey = [generator.name, file, folder, [...hashes], ...(publish ? [publish] : [])];
  return { blog: folder ? inFolder(blog, folder) : blog, cacheKey };
}

function inFolder(blog: GeneratorBlog, folder: string): GeneratorBlog {
  const { openTags } = blog;
  const inside = <T extends { path: string }>(page: T) => ({ ...page, path: page.path.slice(folder.length) });
  return {
    ...blog,
    root: folder + blog.root,
    problems: blog.problems.map((problem) => ({ ...problem, file: posix.join(folder, problem.file) })),
    roleOf: (path) => (path.startsWith(folder) ? blog.roleOf(path.slice(folder.length)) : IGNORED),
    read: (page, findings) => blog.read(inside(page), findings),
    openTags:
      openTags &&
      (async (url) => {
        const runTags = await openTags(url);
        return (body, page, reading, run) => runTags(body, inside(page), reading, run);
      }),
  };
}
