import { parseDate } from "../content/dates.js";
import type { Entry } from "../content/entry.js";
import { type Finding, warning } from "../content/problems.js";
import type { Original } from "../content/reading.js";
import type { PastFile, PastFiles } from "../db/past-files.js";
import type { Identities } from "./identify-files.js";
import { isOriginal, type Lookup } from "./lookup.js";
import type { Layout, Source } from "./read-layout.js";

interface Site {
  layout: Layout;
  affectedPaths: ReadonlySet<string>;
  identities: Identities;
  pastFiles: PastFiles;
}

interface Translation {
  source: Source;
  lookup: Lookup;
  wasPublic(): boolean;
  /** The entry that a file makes, if it makes one. */
  entryOf(source: Source): Entry | undefined;
}

/** An original that cannot be read may be a draft. */
const UNREADABLE: Original = { date: null, draft: true, opensAt: 0 };

/** Finds the entry that a translation follows. Other engines have their own rules, under which it follows none. */
export function findOriginal(site: Site, translation: Translation): { original?: Original; note?: Finding } {
  const { source, lookup, entryOf } = translation;
  const { place } = source;
  if (!place.language || place.isForeign) return {};
  const namesakes = lookup.originalsNamedLike(place);
  const beside = namesakes.find((other) => other.place.translationKey === place.translationKey);
  if (beside) return { original: entryOf(beside) ?? UNREADABLE };

  const former = formerOriginal(site, source);
  const renamed = former && sourceWithId(site, former.id, lookup);
  const moved = renamed ?? (former ? undefined : namesakes.find((other) => other.place.inDrafts && !place.inDrafts));
  if (moved) {
    lookup.originalsNamedLike(moved.place);
    const note = warning(1, `this translation follows its original, ${moved.file.path}; move or rename it to match`);
    return { original: entryOf(moved) ?? UNREADABLE, note };
  }
  if (!former) return {};

  const day = former.day ?? (place.kind === "post" ? former.firstSeen : null);
  const draft = !translation.wasPublic();
  const message = `the original, ${former.path}, was deleted before this translation was published, so this is kept as a draft; rename the file to publish it alone`;
  return {
    original: { date: day ? parseDate(day, site.layout.settings.timezone) : null, draft, opensAt: 0 },
    ...(draft && { note: warning(1, message) }),
  };
}

/** The original that used to be beside a translation. */
function formerOriginal({ layout, identities, pastFiles }: Site, { file, place }: Source): PastFile | undefined {
  const { language } = layout.settings;
  const folders = new Set(["", `${language}/`, `${language.slice(0, 2)}/`]);
  return [...folders]
    .flatMap((folder) => pastFiles.siblings(`${layout.rules.root}${folder}${place.translationKey}.`, file.path))
    .find(({ path, id }) => {
      const role = layout.roleOf(path);
      const isMatch =
        role.is === "entry" && isOriginal(role.place) && role.place.translationKey === place.translationKey;
      return isMatch && id !== identities.of(file.path).id;
    });
}

function sourceWithId({ layout, affectedPaths, identities, pastFiles }: Site, id: string, lookup: Lookup) {
  // The translation has to be planned again if a deleted original returns under any name.
  lookup.entries("id", id);
  const hasId = (path: string) => layout.sources.has(path) && identities.of(path).id === id;
  const source = layout.sources.get([pastFiles.livePathOf(id) ?? "", ...affectedPaths].find(hasId) ?? "");
  return source && isOriginal(source.place) ? source : undefined;
}
