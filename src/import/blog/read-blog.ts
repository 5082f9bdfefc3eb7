import { createReadStream } from "node:fs";
import { UserError } from "../../support/errors.js";
import { readGhost } from "../ghost/index.js";
import { openExport } from "../open-export.js";
import { readWordPress } from "../wordpress/index.js";
import type { OldBlog, ReadOptions } from "./model.js";
import { findExportFiles, notAnExport } from "./parts.js";

type Options = Pick<ReadOptions, "url" | "permalink" | "types"> & { onProgress(bytes: number, total: number): void };

/** Makes the first pass over an export's files or folders. `cut` lists the truncated files. */
export async function readOldBlog(
  paths: string[],
  options: Options,
): Promise<OldBlog & { files: string[]; cut: string[] }> {
  const { files, ignored } = await findExportFiles(paths);
  const isGhost = files.some(({ system }) => system === "Ghost");
  if (options.permalink && !isGhost)
    throw new UserError("--permalink is only for Ghost, because a WordPress export contains each URL; leave it out");

  const total = files.reduce((sum, { size }) => sum + size, 0);
  const cut = new Set<string>();
  let done = 0;
  let isSurveyed = false;
  async function* bytesOf(path: string): AsyncGenerator<Buffer> {
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
      done += chunk.length;
      if (!isSurveyed) options.onProgress(done, total);
      yield chunk;
    }
  }
  const parts = files.map(({ path }) => ({
    read: async () => (await openExport(bytesOf(path), path)).chunks,
    onCut: () => void cut.add(path),
  }));
  const blog = await (isGhost ? readGhost : readWordPress)({ ...options, parts });
  isSurveyed = true;
  // Ghost's settings come after the posts, and decide whether the posts are public.
  if (isGhost && cut.size > 0)
    throw new UserError(`${[...cut][0]} is cut short or damaged, so nothing was imported; export it again`);
  if (isGhost && blog.count === 0 && !blog.settings.title) throw notAnExport(paths.join(", "));
  return {
    ...blog,
    files: files.map(({ path }) => path),
    cut: [...cut],
    advice: [...ignored.map((path) => `Ignored ${path}, which is not a WordPress or Ghost export.`), ...blog.advice],
    exportedAt: blog.exportedAt || Math.max(...files.map(({ modifiedAt }) => modifiedAt)),
  };
}
