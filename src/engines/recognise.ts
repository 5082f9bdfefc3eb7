import { posix } from "node:path";
import type { EngineName } from "../content/settings/schema.js";
import type { Snapshot } from "../content/snapshot.js";
import { eleventy } from "./eleventy/index.js";
import type { Engine, EngineBlog, Given } from "./engine.js";
import { hexo } from "./hexo/index.js";
import { hugo } from "./hugo/index.js";
import { jekyll } from "./jekyll/index.js";
import { IGNORED } from "./paths.js";
import { pelican } from "./pelican/index.js";
import { openRepository, type ReadSmall } from "./repository.js";
import { zola } from "./zola/index.js";

/** In the order that they are tried: one whose settings file another shares comes before that other. */
const ENGINES: Record<EngineName, Engine> = { zola, hugo, hexo, pelican, eleventy, jekyll };

export interface FoundEngine {
  name: EngineName;
  title: string;
  /** Its settings file. */
  file: string;
  /** Where its project stands, with a last slash, or nothing. */
  folder: string;
}

/** `folders` are tried in turn. With `named`, only that engine is looked for, and it is taken even with no settings file. */
export async function recogniseEngine(
  snapshot: Snapshot,
  readSmall: ReadSmall,
  folders: string[],
  named?: EngineName,
): Promise<FoundEngine | undefined> {
  for (const folder of folders) {
    const repository = openRepository(snapshot, folder, readSmall, new Map());
    for (const name of named ? [named] : (Object.keys(ENGINES) as EngineName[])) {
      const file = await ENGINES[name].recognise(repository);
      if (file) return { name, title: ENGINES[name].title, file: folder + file, folder };
    }
  }
  return named && { name: named, title: ENGINES[named].title, file: "inkhook.toml", folder: "" };
}

/** `files` names all that it has read, and so all that its answers depend on. */
export async function openEngine(
  { name, folder }: FoundEngine,
  snapshot: Snapshot,
  readSmall: ReadSmall,
  given: Given,
) {
  const files = new Map<string, string>();
  const blog = await ENGINES[name].open(openRepository(snapshot, folder, readSmall, files), given);
  return { blog: folder ? inFolder(blog, folder) : blog, files: [...files] };
}

function inFolder(blog: EngineBlog, folder: string): EngineBlog {
  const inside = <T extends { path: string }>(page: T) => ({ ...page, path: page.path.slice(folder.length) });
  return {
    ...blog,
    root: folder + blog.root,
    problems: blog.problems.map((problem) => ({ ...problem, file: posix.join(folder, problem.file) })),
    roleOf: (path) => (path.startsWith(folder) ? blog.roleOf(path.slice(folder.length)) : IGNORED),
    read: (page, findings) => blog.read(inside(page), findings),
    openTags:
      blog.openTags &&
      (async (url) => {
        const runTags = await blog.openTags?.(url);
        return (body, page, reading, run) => runTags?.(body, inside(page), reading, run) ?? body;
      }),
  };
}
