import type { Command } from "commander";
import { createDownload } from "../import/blog/download.js";
import { openFolder } from "../import/blog/folder.js";
import { importBlog, type Outcome } from "../import/blog/import-blog.js";
import { gatherMedia } from "../import/blog/media.js";
import { readOldBlog } from "../import/blog/read-blog.js";
import { UserError } from "../support/errors.js";
import { MB } from "../support/sizes.js";
import { compareText, plural, printable, shellQuote } from "../support/text.js";
import { suitSmallMachine } from "../support/v8-flags.js";
import { progressOf } from "./progress.js";
import { isFolder, print, repeated, webUrl } from "./shared.js";

interface ImportFlags {
  media?: string;
  download?: boolean;
  url?: string;
  permalink?: string;
  type?: string[];
}

type Media = Awaited<ReturnType<typeof gatherMedia>>;

const say = (line: string) => print(printable(line));
const counted = (counts: Map<string, number>) => [...counts].map(([why, count]) => `${count} ${why}`);

function printDetails({ unconverted, differing }: Outcome, { missing }: Media): void {
  for (const { place, why } of missing.sort((a, b) => compareText(a.place, b.place)))
    say(`missing        ${place}${why ? ` (${why})` : ""}`);
  for (const file of differing) say(`left as it is  ${file}, which already exists with different content`);
  for (const [what, files] of unconverted) {
    say(`not converted  ${what}`);
    for (const file of files) say(`                 ${file}`);
  }
}

function printSummary(outcome: Outcome, { copied, downloaded, present, missing }: Media, folder: string): void {
  const { published, scheduled, drafts, skipped, unconverted, differing } = outcome;
  const entries = [
    plural(published.post, "post"),
    plural(published.page, "page"),
    ...(scheduled > 0 ? [`${scheduled} scheduled`] : []),
  ];
  say(`Imported into ${folder}: ${entries.join(", ")}.`);
  if (outcome.present > 0) say(`Already there from an earlier run: ${plural(outcome.present, "file")}.`);
  if (drafts.size > 0)
    say(`Kept as drafts, which are not public: ${counted(drafts).join("; ").replaceAll("a draft", "unfinished")}.`);
  const left = [
    ...counted(skipped),
    ...(differing.length > 0 ? [`${differing.length} whose file already exists with different content`] : []),
  ];
  say(`Skipped: ${left.join("; ") || "nothing"}.`);
  const incomplete = new Set([...unconverted.values()].flat()).size;
  say(
    `Could not convert: ${incomplete > 0 ? `parts of ${plural(incomplete, "entry", "entries")}, listed above` : "nothing"}.`,
  );
  const files = Object.entries({ copied, downloaded, "there already": present, missing: missing.length }).filter(
    ([, count]) => count > 0,
  );
  if (files.length > 0) say(`Pictures and files: ${files.map(([how, count]) => `${count} ${how}`).join(", ")}.`);
  if (outcome.hasOwnSettings)
    say(
      "The folder's own inkhook.toml was kept. Copy what you need from inkhook.imported.toml, especially its [redirects].",
    );
}

async function importExport(paths: string[], flags: ImportFlags, command: Command): Promise<void> {
  const exportPaths = paths.slice(0, -1);
  const folder = paths.at(-1) ?? "";
  if (exportPaths.length === 0) command.error("error: missing required argument 'DIR'");
  if (flags.media && !isFolder(flags.media))
    throw new UserError(
      `there is no folder ${flags.media}; give --media WordPress's wp-content/uploads, or Ghost's content`,
    );
  if (isFolder(folder) === false)
    throw new UserError(`${folder} is a file; name the export first, and then the folder to make`);
  suitSmallMachine();
  const reading = progressOf("Reading the export, in MB");
  const onProgress = (bytes: number, total: number) => reading(Math.floor(bytes / MB), Math.ceil(total / MB));
  const blog = await readOldBlog(exportPaths, { ...flags, types: flags.type ?? [], onProgress });
  const [site] = blog.urls;
  if (flags.download && !site)
    throw new UserError("the export does not contain the old site's URL, which --download needs; give it with --url");

  const target = openFolder(folder);
  const outcome = await importBlog(blog, target, progressOf("Converting"));
  const media = await gatherMedia(outcome.files, target, {
    folder: flags.media,
    download: flags.download && site ? await createDownload(site) : undefined,
    onProgress: progressOf(flags.download ? "Downloading" : "Copying"),
  });
  printDetails(outcome, media);
  printSummary(outcome, media, folder);
  blog.advice.forEach(say);
  for (const { file: earlier, hiddenAs, place } of outcome.outdated)
    say(`${earlier} is out of date: that entry is now ${hiddenAs ?? place}. Delete the file, and run this again.`);
  const mayRetry = media.missing.some(({ isTemporary }) => isTemporary);
  if (mayRetry) say("Some downloads failed. Run this again to retry them.");
  else if (media.missing.length > 0 && !flags.download)
    say(`For the missing files, run this again with ${flags.media ? "" : "--media FOLDER or "}--download.`);
  if (blog.settings.hasComments) {
    const commands = blog.files.map((file) => `inkhook replies import ${shellQuote(file)}`);
    say(`After the first push, import the comments on the server: ${commands.join(" && ")}`);
  }
  if (blog.cut.length > 0)
    throw new UserError(
      `${blog.cut.join(", ")} ${blog.cut.length > 1 ? "are" : "is"} cut short. The complete part was imported; export the blog again, and import the new file into the same folder`,
    );
  if (mayRetry || outcome.outdated.length > 0) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      "Writes the posts and pages of a WordPress or Ghost export as Markdown, with their addresses and feed ids. It never overwrites a file, so it is safe to run again.",
    )
    .usage("[options] <FILE...> <DIR>")
    .argument(
      "<FILE...>",
      "WordPress's .xml or Ghost's .json files, gzipped or not, or a folder of them; the last argument is the blog's folder, which is created if needed",
    )
    .option("--media <FOLDER>", "copy pictures and files from a copy of wp-content/uploads, or of Ghost's content")
    .option("--download", "download pictures and files from the old site")
    .option("--url <URL>", "the site's URL, which a Ghost export does not contain", webUrl)
    .option("--permalink <PATTERN>", "the permalink pattern in Ghost's routes.yaml, such as /blog/{slug}/")
    .option("--type <NAME>", "also import this WordPress post type, as pages; may be repeated", repeated)
    .action(importExport);
}
