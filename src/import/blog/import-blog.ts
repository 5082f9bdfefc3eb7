import { MAX_POST_BYTES } from "../../content/limits.js";
import { SETTINGS_FILE } from "../../content/settings/read.js";
import { countIn, detached } from "../text.js";
import { findEarlierFiles } from "./earlier-files.js";
import { textOfEntry, withPicturesSaved } from "./entry-file.js";
import type { Folder } from "./folder.js";
import { createLinks } from "./links.js";
import type { OldBlog, OldEntry } from "./model.js";
import { createPlaces } from "./places.js";
import { createSettings } from "./settings-file.js";

/** Imported posts use these classes, which the theme does not style. */
const STYLES = `/* For the imported posts. */
.gallery,
.columns {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(12rem, 1fr));
  gap: 1rem;
  margin-bottom: 1.15em;
}
.gallery > *,
.column {
  min-width: 0;
  margin: 0;
}
.aligncenter {
  text-align: center;
}
@media (min-width: 36rem) {
  .alignleft {
    float: left;
    max-width: 50%;
    margin: 0.3em 1.2em 0.6em 0;
  }
  .alignright {
    float: right;
    max-width: 50%;
    margin: 0.3em 0 0.6em 1.2em;
  }
  .e-content::after {
    content: "";
    display: block;
    clear: both;
  }
}
`;

export async function importBlog(blog: OldBlog, folder: Folder, onProgress: (done: number, total: number) => void) {
  const outcome = {
    published: { post: 0, page: 0 },
    scheduled: 0,
    drafts: new Map<string, number>(),
    skipped: new Map<string, number>(),
    unconverted: new Map<string, string[]>(),
    present: 0,
    differing: [] as string[],
    outdated: [] as { file: string; hiddenAs?: string; place: string }[],
  };
  const links = createLinks(blog);
  const place = createPlaces();
  const settings = createSettings(blog);
  const earlierFileOf = findEarlierFiles(folder);
  let needsStyles = false;
  let done = 0;

  function write(file: string, text: string): boolean {
    const written = folder.write(file, text);
    if (written === "differs") outcome.differing.push(detached(file));
    if (written === "same") outcome.present += 1;
    return written !== "differs";
  }

  function add(entry: OldEntry, placed: string): void {
    const [html, saved] = withPicturesSaved(entry, folder);
    const ofSite = links.from(entry.path ?? "/", !entry.hiddenAs);
    const mapUrl = (url: string, isShown: boolean) => (saved.has(url) ? url : ofSite(url, isShown));
    const text = html.length > 2 * MAX_POST_BYTES ? html : textOfEntry({ ...entry, html }, mapUrl, blog.exportedAt);
    const isTooLong = Buffer.byteLength(text) > MAX_POST_BYTES;
    const file = detached(isTooLong ? `too-long/${placed.replaceAll("/", "-")}.txt` : placed);
    if (isTooLong) entry.unconverted.add("an entry over the limit of 5 MB, which is not published; split it");
    for (const what of entry.unconverted)
      outcome.unconverted.get(what)?.push(file) ?? outcome.unconverted.set(detached(what), [file]);
    if (!entry.hiddenAs) settings.note(entry);
    needsStyles ||= /class="(?:[^"]* )?(?:gallery|columns|align(?:left|right|center))\b/.test(text);
    const earlier = earlierFileOf(file, text);
    if (earlier) return void outcome.outdated.push({ file: earlier, hiddenAs: entry.hiddenAs, place: file });
    if (!write(file, text) || isTooLong) return;
    if (entry.hiddenAs) countIn(outcome.drafts, entry.hiddenAs);
    else if (Date.parse(entry.date ?? "") > Date.now()) outcome.scheduled += 1;
    else outcome.published[entry.kind] += 1;
  }

  for await (const entry of blog.entries()) {
    const file = "skipped" in entry ? undefined : place(entry);
    if ("skipped" in entry) countIn(outcome.skipped, entry.skipped);
    else if (file) add(entry, file);
    else countIn(outcome.skipped, "duplicated in the export");
    onProgress(++done, blog.count);
  }

  const text = settings.text(links.from("/", true));
  // Existing settings are kept. Inkhook does not read the second file.
  const hasOwnSettings = folder.write(SETTINGS_FILE, text) === "differs";
  if (hasOwnSettings) write("inkhook.imported.toml", text);
  if (needsStyles && folder.write("public/custom.css", STYLES) === "differs") write("imported.css", STYLES);
  return { ...outcome, hasOwnSettings, files: links.wantedFiles() };
}

export type Outcome = Awaited<ReturnType<typeof importBlog>>;
