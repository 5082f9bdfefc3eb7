import { isShownPicture } from "../content/media.js";
import { compareWithOldSite } from "../ops/old-site/compare.js";
import { compareContents } from "../ops/old-site/contents/damage.js";
import { originalStemOf, stemOf } from "../ops/old-site/contents/urls.js";
import { crawlOldSite } from "../ops/old-site/crawl.js";
import { type OldSite, readOldFolder } from "../ops/old-site/site.js";
import type { Edition } from "../pages/edition.js";
import { UserError } from "../support/errors.js";
import { plural, printable } from "../support/text.js";
import { isWebUrl, readablePath } from "../support/urls.js";
import { reportDamage } from "./damage.js";
import { progressOf } from "./progress.js";
import { isFolder } from "./shared.js";

/** `given` is the old site's built folder, or its URL. */
export async function readOldSite(given: string, edition: Edition): Promise<OldSite> {
  const progress = progressOf("Reading the old site");
  if (isWebUrl(given)) {
    const entries = edition.catalog.all().filter(({ draft, isInDoubt }) => !draft || isInDoubt);
    const guesses = [...entries, ...edition.catalog.downloads()].map(({ url }) => url);
    return crawlOldSite(given, edition.settings.url, guesses, progress);
  }
  if (!isFolder(given))
    throw new UserError(
      `there is no folder ${given}; give the folder that the old engine built, or a URL that begins with https://`,
    );
  const site = readOldFolder(given, progress);
  if (
    site.pages.size === 0 ||
    [...site.files].some((path) => /^\/(?:_config\.yml|config\.toml|hugo\.toml|pelicanconf\.py)$/.test(path))
  )
    throw new UserError(
      `${given} is not a built site; run the old engine, and give the folder that it writes, such as public or _site`,
    );
  return site;
}

/** An old build can have hundreds of resized pictures, which would bury the other addresses. */
function describeLost(paths: string[]): string[] {
  const copies = new Set(paths.filter((path) => isShownPicture(path) && originalStemOf(path) !== stemOf(path)));
  const [first] = copies;
  if (!first || copies.size < 5) return paths.map(readablePath);
  return [
    ...paths.filter((path) => !copies.has(path)).map(readablePath),
    `${copies.size} resized pictures, such as ${readablePath(first)}; if other sites use them, commit them as static files`,
  ];
}

/** `folder` is the blog's. */
export function reportDifferences(edition: Edition, old: OldSite, folder: string) {
  const contents = reportDamage(compareContents(edition, old, folder, progressOf("Comparing the pages")));
  const { lostAddresses, changedIds, newlyPublic, newFiles, counts } = compareWithOldSite(edition, old);
  const faults = [
    ...old.failures.map((failure) => `unread        ${failure}`),
    ...describeLost(lostAddresses).map((text) => `lost          ${text}`),
    ...changedIds.map(({ feed, id, now }) => `changed id    ${id} -> ${now}, in ${readablePath(feed)}`),
    ...newlyPublic.map(({ url, path }) => `newly public  ${readablePath(url)}, from ${path}`),
  ];
  const lines = [...newFiles.map((path) => `new file      ${readablePath(path)}`), ...faults, ...contents.lines].map(
    printable,
  );
  const summary = [
    `${plural(counts.kept, "address", "addresses")} kept, ${counts.redirected} redirected, ${lostAddresses.length} lost`,
    `${plural(counts.ids, "feed id")} kept, ${changedIds.length} changed`,
    `${plural(newlyPublic.length, "entry", "entries")} newly public`,
    ...(newFiles.length > 0 ? [`${plural(newFiles.length, "file")} newly served`] : []),
    ...(counts.ofTheme > 0 ? [`${plural(counts.ofTheme, "file")} of the old theme not counted`] : []),
    ...(old.feeds.size === 0 ? ["the old site shows no feed"] : []),
  ].join("; ");
  const data = {
    lostAddresses,
    changedIds,
    newlyPublic: newlyPublic.map(({ path, url }) => ({ file: path, url })),
    newFiles,
    unread: old.failures,
    contents: contents.data,
  };
  return { lines, summary: `${contents.summary}\n${summary}`, data, passes: faults.length === 0 };
}
