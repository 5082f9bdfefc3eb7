import { createReadStream, statSync } from "node:fs";
import { UserError } from "../../support/errors.js";
import { readGhost } from "../ghost/index.js";
import { isGhost } from "../ghost/rows.js";
import { openExport } from "../open-export.js";
import { readWordPress } from "../wordpress/index.js";
import { isWordPress } from "../wordpress/records.js";
import type { OldBlog, ReadOptions } from "./model.js";

const HOW_TO_EXPORT = `In WordPress: Tools > Export > All content, which gives an .xml file.
In Ghost: Settings > Advanced > Import/Export > Export, which gives a .json file.`;

type Options = Pick<ReadOptions, "url" | "permalink" | "types"> & { onProgress(bytes: number, total: number): void };

/** Reads an export through once. `isCut` says that it breaks off, and holds only what stands before that. */
export async function readOldBlog(file: string, options: Options): Promise<OldBlog & { isCut: boolean }> {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) throw new UserError(`there is no file ${file}; name the export.\n${HOW_TO_EXPORT}`);
  if (!found.isFile())
    throw new UserError(`${file} is no file, and an export is read twice; name its file.\n${HOW_TO_EXPORT}`);
  let [isCut, isSurveyed] = [false, false];
  async function* bytes(total: number): AsyncGenerator<Buffer> {
    const stream = createReadStream(file);
    for await (const chunk of stream) {
      if (!isSurveyed) options.onProgress(stream.bytesRead, total);
      yield chunk;
    }
  }
  const open = () => openExport(bytes(found.size), file);
  const { opening } = await open();
  const reader = isWordPress(opening) ? readWordPress : isGhost(opening) ? readGhost : undefined;
  const notAnExport = new UserError(
    `${file} is ${/<(?:rss|feed)[\s>]/.test(opening) && !reader ? "a feed, and " : ""}no export of a WordPress or Ghost blog.\n${HOW_TO_EXPORT}`,
  );
  if (!reader) throw notAnExport;
  if (options.permalink && reader === readWordPress)
    throw new UserError("--permalink is for Ghost, as WordPress's export holds each address; leave it out");

  const onCut = () => {
    isCut = true;
  };
  const blog = await reader({ ...options, onCut, read: async () => (await open()).chunks });
  isSurveyed = true;
  // Its settings stand after its posts, and say whether those are public.
  if (isCut && reader === readGhost)
    throw new UserError(`${file} is cut short or damaged, so nothing was imported; export it again`);
  if (blog.count === 0 && blog.uploads.length === 0 && reader === readGhost && !blog.settings.title) throw notAnExport;
  return { ...blog, isCut, exportedAt: blog.exportedAt || found.mtimeMs };
}
