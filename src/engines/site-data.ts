import { posix } from "node:path";
import { isDataExtension, readDataFile } from "../content/data-files.js";
import { decodeText } from "../content/decode.js";
import type { Table, Value } from "../content/front-matter/field.js";
import { isExcluded, isHidden } from "../content/layout.js";
import { MAX_DATA_BYTES } from "../content/limits.js";
import { ContentError, error, inFile, type Problem, warning } from "../content/problems.js";
import { hasRulesOf03 } from "../content/rules-version.js";
import type { Settings } from "../content/settings/schema.js";
import type { SnapshotFile } from "../content/snapshot.js";
import { formatSize } from "../support/sizes.js";
import { compareText } from "../support/text.js";
import { at, merge } from "./data.js";
import type { Site } from "./engine.js";

const FOLDER = "data/";

/** `data/music/jazz.yaml` is `site.data.music.jazz`. */
const keysOf = (path: string) => path.slice(FOLDER.length, -posix.extname(path).length).split("/");

/**
 * Reads data/ for the templates. A file with an error keeps its last good value. An older site or a generator's blog
 * may use that folder for something else, so there it is read only once a template names `site.data`.
 */
export async function readSiteData(site: Site, settings: Settings, templates: Record<string, string>) {
  const sources = Object.values(templates);
  const isNamed = sources.some((source) => source.includes("site.data"));
  const isRead = isNamed || (hasRulesOf03(site) && !settings.foreign);
  const isDataFile = ({ path, type }: SnapshotFile) =>
    path.startsWith(FOLDER) &&
    type === "file" &&
    isDataExtension(posix.extname(path)) &&
    !isHidden(path) &&
    !isExcluded(path, settings.exclude);
  const problems: Problem[] = [];

  // The smallest files come first, so that a data set for download does not crowd out the others.
  let bytes = 0;
  const files = (isRead ? [...site.snapshot.files.values()].filter(isDataFile) : [])
    .sort((a, b) => a.size - b.size || compareText(a.path, b.path))
    .filter(({ path, size }) => {
      bytes += size;
      const message = `this is left out of site.data, because data/ is over its limit of ${formatSize(MAX_DATA_BYTES)}; shorten it, or move it`;
      if (bytes > MAX_DATA_BYTES && isNamed) problems.push(inFile(path, warning(1, message)));
      return bytes <= MAX_DATA_BYTES;
    })
    .sort((a, b) => compareText(a.path, b.path));

  const contents = await site.readSmall(site.snapshot, files);
  let data: Table = {};
  for (const [index, { path }] of files.entries()) {
    const keys = keysOf(path);
    let value: Value | undefined;
    try {
      if (at(data, ...keys) !== undefined)
        throw new ContentError(`another file is site.data.${keys.join(".")} already; rename one of them`);
      const { text, findings } = decodeText(contents[index] as Buffer, settings);
      problems.push(...findings.map((finding) => inFile(path, finding)));
      value = readDataFile(posix.extname(path), text);
    } catch (thrown) {
      if (!(thrown instanceof ContentError)) throw thrown;
      problems.push(inFile(path, error(thrown.line, thrown.message)));
      value = at(site.lastGoodData, ...keys);
    }
    if (value !== undefined) data = merge(data, keys.reduceRight((inner, key) => ({ [key]: inner }), value) as Table);
  }
  return { data: files.length > 0 && sources.length > 0 ? data : undefined, problems };
}
