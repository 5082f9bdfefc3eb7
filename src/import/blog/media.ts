import { statSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import { codeOf, orElse } from "../../support/errors.js";
import { type Download, DownloadError } from "./download.js";
import type { Folder } from "./folder.js";
import type { WantedFile } from "./links.js";

export interface MediaOptions {
  folder?: string;
  download?: Download;
  onProgress(done: number, total: number): void;
}

export interface MissingFile {
  place: string;
  why?: string;
  isTemporary?: boolean;
}

const AT_ONCE = 4;
/** `--media` may be any folder from the site's root down to the end of this match. */
const DOWN_TO_UPLOADS = /^.*?\/(?:uploads(?:\/sites\/\d+)?|files|images|media)\//;

function findIn(folder: string, path: string): string | undefined {
  const levels = (DOWN_TO_UPLOADS.exec(path)?.[0] ?? "/").split("/").length - 1;
  const parts = path.split("/");
  const tails = Array.from({ length: levels }, (_, at) => parts.slice(at + 1).join("/"));
  const above = ["", "uploads", "wp-content/uploads"];
  // WordPress.com's archive has no resized copies. File names from macOS are in NFD.
  const names = (tail: string) => [tail, tail.normalize("NFD"), tail.replace(/-\d+x\d+(?=\.\w+$)/, "")];
  const isFile = (file: string) => orElse(false, () => statSync(file, { throwIfNoEntry: false })?.isFile());
  return tails
    .flatMap(names)
    .flatMap((name) => above.map((inner) => join(folder, inner, name)))
    .find(isFile);
}

/** Copies or downloads each file that is not already there, so a second run resumes the first. */
export async function gatherMedia(
  wanted: Map<string, WantedFile>,
  target: Folder,
  { folder, download, onProgress }: MediaOptions,
) {
  const outcome = { copied: 0, downloaded: 0, present: 0, missing: [] as MissingFile[] };
  const queue = wanted.entries();
  let done = 0;

  async function gather(place: string, { path, url }: WantedFile, slot: number): Promise<void> {
    if (target.has(place)) return void outcome.present++;
    const local = folder && findIn(folder, path);
    if (local) {
      await target.receive(place, slot, (file) => copyFile(local, file));
      outcome.copied += 1;
    } else if (download && url) {
      await target.receive(place, slot, (file) => download(url, file));
      outcome.downloaded += 1;
    } else outcome.missing.push({ place });
  }

  async function work(slot: number): Promise<void> {
    for (const [place, file] of queue) {
      await gather(place, file, slot).catch((error) => {
        if (error instanceof DownloadError)
          outcome.missing.push({ place, why: error.message, isTemporary: error.isTemporary });
        else if (["ENAMETOOLONG", "EEXIST", "ENOTDIR", "EACCES"].includes(codeOf(error)))
          outcome.missing.push({ place, why: codeOf(error) });
        else throw error;
      });
      onProgress(++done, wanted.size);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, (_, slot) => work(slot)));
  return outcome;
}
