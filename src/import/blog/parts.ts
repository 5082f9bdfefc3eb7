import { createReadStream, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { UserError } from "../../support/errors.js";
import { compareText } from "../../support/text.js";
import { isGhost } from "../ghost/rows.js";
import { openExport } from "../open-export.js";
import { isWordPress, wordPressRecords } from "../wordpress/records.js";

const HOW_TO_EXPORT = `In WordPress: Tools > Export > All content, which gives an .xml file.
In Ghost: Settings > Advanced > Import/Export > Export, which gives a .json file.`;

/** The dot excludes the `._` copies that macOS puts in archives. */
const EXPORT_NAME = /(?:^|\/)[^./][^/]*\.(?:xml|wxr|json)(?:\.gz)?$/i;

export interface ExportFile {
  path: string;
  size: number;
  modifiedAt: number;
  system: "WordPress" | "Ghost";
  /** From the file's header, or "" and 0 if it has none. */
  site: string;
  exportedAt: number;
}

export const notAnExport = (path: string, isFeed = false) =>
  new UserError(`${path} is ${isFeed ? "a feed, " : ""}not a WordPress or Ghost export.\n${HOW_TO_EXPORT}`);

async function headerOf(opening: string): Promise<Pick<ExportFile, "system" | "site" | "exportedAt"> | undefined> {
  if (!isWordPress(opening)) {
    const exportedAt = Number(/"exported_on"\s*:\s*(\d+)/.exec(opening)?.[1] ?? 0);
    return isGhost(opening) ? { system: "Ghost", site: "", exportedAt } : undefined;
  }
  const fields = new Map<string, string>();
  for await (const { name, text } of wordPressRecords(Readable.from([opening]), () => {}))
    fields.set(name, text.trim());
  const site = (fields.get("link") ?? "").replace(/^https?:\/\/(?:www\.)?|\/+$/g, "");
  return { system: "WordPress", site, exportedAt: Date.parse(fields.get("pubDate") ?? "") || 0 };
}

/** Returns the error for a file that is not an export, because a folder may hold such files too. */
async function inspect(path: string): Promise<ExportFile | UserError> {
  const stream = createReadStream(path);
  const { opening } = await openExport(stream, path).finally(() => stream.destroy());
  const header = await headerOf(opening);
  const { size, mtimeMs } = statSync(path);
  return header
    ? { path, size, modifiedAt: mtimeMs, ...header }
    : notAnExport(path, /<(?:rss|feed)[\s>]/.test(opening));
}

async function filesAt(path: string, ignored: string[]): Promise<ExportFile[]> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`there is no file ${path}; name the export.\n${HOW_TO_EXPORT}`);
  if (stats.isFile()) {
    const file = await inspect(path);
    if (file instanceof UserError) throw file;
    return [file];
  }
  if (!stats.isDirectory())
    throw new UserError(
      `${path} is not a regular file, which is needed because an export is read twice.\n${HOW_TO_EXPORT}`,
    );
  const files: ExportFile[] = [];
  const names = readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) => EXPORT_NAME.test(name));
  for (const inside of names.sort().map((name) => join(path, name))) {
    if (!statSync(inside, { throwIfNoEntry: false })?.isFile()) continue;
    const file = await inspect(inside);
    if (file instanceof UserError) ignored.push(inside);
    else files.push(file);
  }
  if (files.length === 0)
    throw new UserError(`the folder ${path} has no .xml or .json file that is an export.\n${HOW_TO_EXPORT}`);
  return files;
}

/** Finds the files of one blog's export, newest first. `ignored` are the other .xml and .json files in its folders. */
export async function findExportFiles(paths: string[]): Promise<{ files: ExportFile[]; ignored: string[] }> {
  const found = new Map<string, ExportFile>();
  const ignored: string[] = [];
  for (const path of paths) for (const file of await filesAt(path, ignored)) found.set(realpathSync(file.path), file);
  const files = [...found.values()].sort((a, b) => b.exportedAt - a.exportedAt || compareText(a.path, b.path));

  // Two blogs use the same ids, so their covers and parents would be mixed up.
  const first = files.find(({ site }) => site) ?? files[0];
  const other = files.find(({ system, site }) => system !== first?.system || (site && site !== first.site));
  if (first && other)
    throw new UserError(
      `${first.path} is from ${first.site || first.system}, but ${other.path} is from ${other.site || other.system}; import one blog at a time`,
    );
  return { files, ignored };
}
