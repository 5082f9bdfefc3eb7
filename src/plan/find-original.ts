import { parseDate } from "../content/dates.js";
import type { Entry } from "../content/entry.js";
import { asBoolean, createFieldReader } from "../content/fields.js";
import { type Finding, warning } from "../content/problems.js";
import type { Original } from "../content/reading.js";
import type { PastFile, PastFiles } from "../db/past-files.js";
import type { Identity } from "../db/record-tables.js";
import { once } from "../support/lazy.js";
import type { Identities } from "./identify-files.js";
import { isOriginal, type Lookup } from "./lookup.js";
import type { Layout } from "./read-layout.js";
import type { RenderedFiles } from "./render-files.js";
import type { Source } from "./sources.js";

interface Site {
  layout: Layout;
  affectedPaths: ReadonlySet<string>;
  identities: Identities;
  renderedFiles: RenderedFiles;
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

interface Followed {
  original?: Original;
  note?: Finding;
}

export const hiddenByOriginal = (original?: Original): Identity["hiddenBy"] =>
  original?.draft ? "draft original" : original?.unlisted ? "unlisted original" : null;

/** Finds the entry that a translation follows. Only a place with a translation key follows one. */
export function createOriginalFinder(site: Site) {
  const { layout, identities, renderedFiles } = site;

  /** The originals that were renamed before any publish saw them, by the translation key that they had. */
  const renamedUnseen = once(() => {
    const byKey = new Map<string | undefined, Source>();
    for (const [from, to] of identities.renames) {
      const role = layout.roleOf(from);
      const source = layout.sources.get(to);
      if (role.is === "entry" && isOriginal(role.place) && source && isOriginal(source.place))
        byKey.set(role.place.translationKey, source);
    }
    return byKey;
  });

  function isStandalone(source: Source): boolean {
    const fields = renderedFiles.info(renderedFiles.keyOf(source))?.fields ?? [];
    return asBoolean(createFieldReader(fields).first("standalone")?.value) === true;
  }

  /** A translation whose original has gone stays as hidden as that original had made it. */
  function orphaned({ source, wasPublic, entryOf }: Translation, former: PastFile | undefined): Followed {
    const { file, place } = source;
    const { hiddenBy } = identities.of(file.path);
    const renamed = former || wasPublic() ? undefined : renamedUnseen().get(place.translationKey);
    const unseen = renamed && (entryOf(renamed) ?? UNREADABLE);
    const draft =
      hiddenBy === "draft original" ||
      (former ? !wasPublic() : Boolean(unseen && (unseen.draft || unseen.opensAt > Date.now())));
    const isUnlisted = !draft && (hiddenBy === "unlisted original" || unseen?.unlisted);
    const day = former && (former.day ?? (place.kind === "post" ? former.firstSeen : null));
    const date = day ? parseDate(day, layout.settings.timezone) : null;
    const message = `the original of this translation was not public and is no longer beside it, so this is kept ${draft ? "as a draft" : "unlisted"}; name it like its original, or write \`standalone: true\``;
    return {
      original: { date, draft, opensAt: 0, ...(isUnlisted && { unlisted: true }) },
      ...((draft || isUnlisted) && { note: warning(1, message) }),
    };
  }

  return (translation: Translation): Followed => {
    const { source, lookup, entryOf, wasPublic } = translation;
    const { place } = source;
    if (!place.language || place.translationKey === undefined || isStandalone(source)) return {};
    const namesakes = lookup.originalsNamedLike(place);
    const beside = namesakes.find((other) => other.place.translationKey === place.translationKey);
    if (beside) return { original: entryOf(beside) ?? UNREADABLE };

    const former = formerOriginal(site, source);
    // A new draft that only shares its name must not take a published translation down.
    const inDrafts = () => namesakes.find((other) => other.place.inDrafts && !place.inDrafts && !wasPublic());
    const moved = former ? sourceWithId(site, former.id, lookup) : inDrafts();
    if (!moved) return orphaned(translation, former);
    lookup.originalsNamedLike(moved.place);
    const note = warning(1, `this translation follows its original, ${moved.file.path}; move or rename it to match`);
    return { original: entryOf(moved) ?? UNREADABLE, note };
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
