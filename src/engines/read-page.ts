import type { Addresses } from "../content/addresses.js";
import { placeOf } from "../content/layout.js";
import type { Finding } from "../content/problems.js";
import { type Page, type Reading, type ReadPage, readByOwnRules } from "../content/reading.js";
import { entrySettingsOf, type Settings } from "../content/settings/schema.js";
import type { ForeignBlog } from "./find.js";
import { adopted, fitToInkhook, hiddenAsBy, movedTo } from "./readings.js";

/** A page that Inkhook's rules read, as the engine finds it, if that takes it for a page too. */
export function asEngineFinds({ blog, onlyHides }: ForeignBlog, page: Page): Page | undefined {
  const role =
    onlyHides && page.place.kind !== "show" && page.place.kind !== "episode" ? blog.roleOf(page.path) : undefined;
  return role?.is === "entry" ? { ...page, place: role.place } : undefined;
}

/** The engine's reading or Inkhook's, then what inkhook.toml overrides, then what was adopted. */
export function createPageReader(
  foreign: ForeignBlog | undefined,
  settings: Settings,
  { entries }: Addresses,
): ReadPage {
  const entrySettings = entrySettingsOf(settings);
  const overrides = (key: string) => settings.foreign?.overridden.includes(key);

  function overridden(reading: Reading, page: Page): Reading {
    const listings = reading.listings?.map((listing) =>
      listing.id && overrides("feed.limit") ? { ...listing, limit: settings.feed.limit } : listing,
    );
    const kept = { ...reading, listings };
    if (kept.kind !== "post" || !(overrides("permalink") || overrides("old_permalinks"))) return kept;
    const place = { ...placeOf(page.place.inner, page.place.format), kind: kept.kind };
    const own = readByOwnRules({ ...page, place }, entrySettings, []);
    return movedTo(overrides("permalink") ? (kept.home?.slice(0, -1) ?? "") + own.url : kept.url, kept, own.aliases);
  }

  const read: ReadPage = (page, findings) => {
    if (foreign && page.place.isForeign) {
      const reading = foreign.blog.read(page, findings);
      const fitted = reading && fitToInkhook(reading, page, foreign.engine.title, findings);
      return fitted && overridden(fitted, page);
    }
    const own = readByOwnRules(page, entrySettings, findings);
    const theirs = foreign && asEngineFinds(foreign, page);
    return theirs ? hiddenAsBy(foreign.blog.read(theirs, []), own) : own;
  };

  return (page, findings) => {
    const known = Object.hasOwn(entries, page.path) ? entries[page.path] : undefined;
    const found: Finding[] = [];
    const reading = read(page, found);
    findings.push(...found.filter(({ endsWithAdoption }) => !(known && endsWithAdoption)));
    return reading && known ? adopted(reading, known) : reading;
  };
}
