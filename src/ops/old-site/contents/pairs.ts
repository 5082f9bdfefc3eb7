import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeText } from "../../../content/decode.js";
import { listRouteAt } from "../../../content/routes.js";
import type { CatalogEntry } from "../../../db/catalog.js";
import type { Edition } from "../../../pages/edition.js";
import { orElse } from "../../../support/errors.js";
import { destinationOf } from "../compare.js";
import type { OldSite } from "../site.js";
import { tally } from "../words.js";
import { type Element, parseBody } from "./elements.js";
import { contentOf, holderOf, signatureOf } from "./locate.js";
import { type NewPage, readNewPage } from "./new-page.js";

/** How many pages are read first, to learn where the old theme puts an entry's content. */
const SAMPLE = 80;

/** An entry beside its old page. `content` is undefined if the entry cannot be found on that page. */
export interface Pair {
  entry: CatalogEntry;
  path: string;
  source: string;
  now: NewPage;
  content: Element | undefined;
}

/** The old page of each entry that has kept its address, or has a redirect from it. */
export function pagesByAddress(edition: Edition, old: OldSite): Map<CatalogEntry, string> {
  const entries = new Map(edition.catalog.all().map((entry) => [entry.url, entry]));
  const pages = new Map<CatalogEntry, string>();
  for (const [path, { redirect }] of old.pages) {
    const destination = (!redirect && destinationOf(edition, path)) || "";
    // An entry at `/a` also answers at `/a.html`, which is its name in a built folder.
    const named = destination.endsWith(".html") ? edition.catalog.entryNear(destination)?.url : undefined;
    const entry = entries.get(destination) ?? entries.get(named ?? "");
    if (entry && (!pages.has(entry) || path === entry.url)) pages.set(entry, path);
  }
  return pages;
}

/** Reads one pair at a time, because a parsed page is large. `folder` is the blog's. Lists are left out. */
export function* readPairs(
  edition: Edition,
  old: OldSite,
  pages: Map<CatalogEntry, string>,
  folder: string,
): Generator<Pair> {
  const all = [...pages].filter(
    ([{ url, lists, isIntro, kind }]) => !lists && !isIntro && kind !== "show" && !listRouteAt(url),
  );
  function read([entry, path]: [CatalogEntry, string]) {
    const source = orElse("", () => decodeText(readFileSync(join(folder, entry.path))).text);
    const now = readNewPage(edition, entry, source);
    const body = parseBody(old.htmlOf(path));
    return { entry, path, source, now, body, holder: holderOf(body, now.words) };
  }
  const step = Math.ceil(all.length / SAMPLE);
  const votes = tally(
    all.flatMap((page, at) => {
      const holder = at % step === 0 ? read(page).holder : undefined;
      return holder ? signatureOf(holder) : [];
    }),
  );
  for (const page of all) {
    const { body, holder, ...pair } = read(page);
    yield { ...pair, content: contentOf(body, holder, votes) };
  }
}
