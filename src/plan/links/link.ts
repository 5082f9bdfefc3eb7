import type { Reference } from "../../content/document.js";
import type { Entry, Links, Picture } from "../../content/entry.js";
import { MAX_PIXELS } from "../../content/limits.js";
import { isPicturePath, type MediaFacts } from "../../content/media.js";
import { error, type Finding, warning } from "../../content/problems.js";
import { LFS_ADVICE, type SnapshotFile } from "../../content/snapshot.js";
import { MB } from "../../support/sizes.js";
import { utcMinute } from "../../support/text.js";
import { decodePath, encodePath, isExternal, splitSuffix } from "../../support/urls.js";
import type { Target } from "./resolve.js";

/** A file that an entry needs served. `url` is null when only its resized copies are. */
export interface FileUse {
  file: SnapshotFile;
  url: string | null;
  width: number | null;
}

export interface Linking {
  entry: Entry;
  links: Links;
  mentions: string[];
  uses: FileUse[];
  findings: Finding[];
}

export type Resolved = [Reference, Target][];

/** Turns an entry's resolved references into its links, the files it needs, and what is wrong with them. */
export function link(entry: Entry, resolved: Resolved, mediaFacts: (hash: string) => MediaFacts | undefined): Linking {
  const linking: Linking = { entry, links: Object.create(null), mentions: [], uses: [], findings: [] };
  const { links, findings } = linking;

  for (const [{ url: written, use, line }, target] of resolved) {
    if (target.is === "elsewhere") continue;
    const shown = decodePath(written).replace(/^\/?@\//, "");
    const warn = (message: string) => entry.draft || isExternal(written) || findings.push(warning(line, message));
    const href = encodePath(target.url) + splitSuffix(written)[1];

    if (target.is === "entry" && target.entry.draft && !entry.draft) {
      warn(`the link to ${shown} leads to a draft; publish that, or take the link out`);
      if (/^\/?@\//.test(written)) links[written] = { href: encodePath(`/${shown}`) };
    } else if (target.is === "entry") {
      const { opensAt, path } = target.entry;
      if (opensAt > Math.max(Date.now(), entry.opensAt))
        warn(`the link to ${shown} is broken until ${utcMinute(opensAt)}, when that appears`);
      if (path !== entry.path && !linking.mentions.includes(target.entry.identity))
        linking.mentions.push(target.entry.identity);
      links[written] = { href };
    } else if (target.is === "asset") {
      const { file } = target.asset;
      const facts = mediaFacts(file.hash) ?? {};
      if (facts.isLfsPointer) warn(`${shown} ${LFS_ADVICE}`);
      const picture = isPicturePath(file.path) ? pictureOf(file, facts) : undefined;
      if (picture && picture.width * picture.height > MAX_PIXELS) {
        findings.push(error(line, `${shown} is over the limit of ${MAX_PIXELS / 1e6} million pixels; scale it down`));
      }
      const isWithheld =
        use === "picture" &&
        picture?.resizable &&
        facts.hasLocation &&
        entry.kind !== "show" &&
        entry.kind !== "episode";
      if (facts.hasLocation && (!isWithheld || target.asset.isPublic)) {
        warn(`${shown} says where it was taken, and the file itself is served; remove its metadata`);
      }
      links[written] = { href, ...(picture && { picture }) };
      linking.uses.push({
        file,
        url: isWithheld ? null : target.url,
        width: picture?.resizable ? picture.width : null,
      });
      if (entry.episode?.audio === written) {
        linking.entry = {
          ...entry,
          episode: { ...entry.episode, length: file.size, duration: facts.duration ?? entry.episode.duration },
        };
      }
      if (entry.kind === "show" && entry.image === written && !isGoodArtwork(file, facts)) {
        warn("Apple Podcasts requires artwork to be a square JPEG or PNG of 1400 to 3000 pixels");
      }
    } else {
      if (/^\/?@\//.test(written) || target.is === "route") links[written] = { href };
      if (target.is === "route") continue;
      if (entry.episode?.audio === written && !entry.draft)
        findings.push(error(line, `the audio file ${shown} is missing; commit it, or mend the path`));
      else
        warn(
          use === "link"
            ? `the link to ${shown} leads nowhere; mend it, or add a redirect`
            : `${shown} is missing; commit it, or mend the path`,
        );
    }
  }
  return linking;
}

function pictureOf(
  { hash, size }: SnapshotFile,
  { width, height, resizable, hasLocation }: MediaFacts,
): Picture | undefined {
  if (!width || !height) return undefined;
  const canResize = Boolean(resizable) && width * height <= MAX_PIXELS;
  return { hash, width, height, resizable: canResize, replaced: canResize && (Boolean(hasLocation) || size > MB) };
}

function isGoodArtwork({ path }: SnapshotFile, { width = 0, height }: MediaFacts): boolean {
  return /\.(?:jpe?g|png)$/i.test(path) && width === height && width >= 1400 && width <= 3000;
}
