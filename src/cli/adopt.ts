import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { ADDRESSES_FILE, NO_ADDRESSES, readAddresses, writeAddresses } from "../content/addresses.js";
import { listRouteAt } from "../content/routes.js";
import type { CatalogEntry } from "../db/catalog.js";
import { adoptAddresses } from "../ops/old-site/adopt.js";
import { formerHeadingIds } from "../ops/old-site/contents/heading-ids.js";
import { readPairs } from "../ops/old-site/contents/pairs.js";
import { matchPages } from "../ops/old-site/match.js";
import { readBlog } from "../ops/read-blog.js";
import { UserError } from "../support/errors.js";
import { plural, printable } from "../support/text.js";
import { readablePath } from "../support/urls.js";
import { readOldSite, reportDifferences } from "./old-site.js";
import { progressOf, withProgress } from "./progress.js";
import { isFolder, print } from "./shared.js";

const read = (folder: string) => withProgress("Reading the files", (onStage) => readBlog(folder, onStage));

async function adopt(given: string, folder: string): Promise<void> {
  if (!isFolder(folder)) throw new UserError(`there is no folder ${folder}; give the blog's folder`);
  const edition = (await read(folder)).edition(true);
  const old = await readOldSite(given, edition);
  const { matches, doubtful } = matchPages(edition, old, progressOf("Matching"));
  if (matches.size === 0)
    throw new UserError(
      `no page of ${given} matches an entry of ${folder}, so nothing was written; are they the same blog?`,
    );

  const formerIds = new Map<CatalogEntry, Record<string, string>>();
  for (const pair of readPairs(edition, old, matches, folder)) formerIds.set(pair.entry, formerHeadingIds(pair));

  const file = join(folder, ADDRESSES_FILE);
  const addresses = adoptAddresses(
    edition,
    old,
    matches,
    formerIds,
    existsSync(file) ? readAddresses(readFileSync(file)) : NO_ADDRESSES,
  );
  writeFileSync(`${file}.tmp`, writeAddresses(addresses));
  renameSync(`${file}.tmp`, file);

  const matched = new Set([...matches.keys(), ...doubtful.keys()].map(({ path }) => path));
  for (const [{ path }, pages] of doubtful)
    print(printable(`in doubt      ${path} may be ${pages.map(readablePath).join(" or ")}`));
  for (const { path, url, draft, isInDoubt } of edition.catalog.all())
    if (!matched.has(path) && (!draft || isInDoubt) && !listRouteAt(url) && !old.has(url))
      print(printable(`not matched   ${path}`));
  const { lines, summary } = reportDifferences((await read(folder)).edition(false), old, folder);
  for (const line of lines) print(line);
  print(
    `Matched ${plural(matches.size, "entry", "entries")}, and wrote ${file} for the ${Object.keys(addresses.entries).length} that need it. Commit that file.`,
  );
  print(summary);
}

export function define(command: Command): void {
  command
    .description(
      `Matches the old site's pages to the blog's entries, by title, date and text, and writes their addresses, feed ids and heading ids to ${ADDRESSES_FILE}. It does not edit any post.`,
    )
    .argument("<OLD>", "the old site: its built folder, or its URL")
    .argument("[PATH]", "the blog's folder", ".")
    .action(adopt);
}
