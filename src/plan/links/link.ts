import { missingAnchor } from "../../content/anchors.js";
import type { Reference } from "../../content/document.js";
import type { Entry, Links, Picture } from "../../content/entry.js";
import { isInDrafts } from "../../content/layout.js";
import { MAX_PIXELS } from "../../content/limits.js";
import { isDiskUrl, ownDiskAdvice } from "../../content/media/own-disk.js";
import type { PictureInfo } from "../../content/media/picture.js";
import { LOCATION_ADVICE } from "../../content/media/served-files.js";
import { isShownPicture, type MediaInfo } from "../../content/media.js";
import { withoutMark } from "../../content/obsidian/targets.js";
import { isGoodArtwork, withAudioFile, withoutFile } from "../../content/podcast/files.js";
import { ARTWORK_RULE } from "../../content/podcast/shared-fields.js";
import { error, type Finding, warning } from "../../content/problems.js";
import { LFS_ADVICE, type SnapshotFile } from "../../content/snapshot.js";
import { mime } from "../../support/mime.js";
import { MB } from "../../support/sizes.js";
import { utcMinute } from "../../support/text.js";
import { decodePath, encodePath, isExternal, isWebUrl, splitSuffix } from "../../support/urls.js";
import { HEIC_ADVICE, isHeic, missingAdvice } from "./file-advice.js";
import type { Target } from "./resolve.js";

/** A file that an entry needs served. `url` is null when only its resized copies are. */
export interface FileUse {
  file: SnapshotFile;
  url: string | null;
  width: number | null;
  /** The URL that the entry names it by. */
  written?: string;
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
export function link(
  entry: Entry,
  resolved: Resolved,
  mediaInfo: (hash: string) => MediaInfo | undefined,
  checksDrafts: boolean,
): Linking {
  const linking: Linking = { entry, links: Object.create(null), mentions: [], uses: [], findings: [] };
  const { links, findings } = linking;
  const mentions = new Set<string>();

  for (const [{ url: written, use, line }, target] of resolved) {
    const isLiteral = target.is === "asset" && target.isLiteral;
    const shown = isLiteral ? written : decodePath(withoutMark(written)).replace(/^\/?@\//, "");
    const isAudio = entry.episode?.audio === written;
    if (isAudio && !isPlayable(written, target, entry)) {
      linking.entry = withoutFile(linking.entry, written);
      if (!entry.draft && target.is !== "missing")
        findings.push(
          warning(line, `${shown} is not a recording, so the feed leaves this episode out; name a file or a web URL`),
        );
    }
    if (target.is === "elsewhere") {
      if (isDiskUrl(written) && !isAudio && (!entry.draft || checksDrafts))
        findings.push(warning(line, ownDiskAdvice(written)));
      continue;
    }
    const warn = (message: string) =>
      (entry.draft && !checksDrafts) || isExternal(written) || findings.push(warning(line, message));
    const href = encodePath(target.url) + (isLiteral ? "" : splitSuffix(written)[1]);

    if (!entry.draft && leadsToDraft(target, use)) {
      warn(`the link to ${shown} leads to a draft; publish the draft, or remove the link`);
      linking.entry = withoutFile(linking.entry, written);
      if (/^\/?@\//.test(written)) links[written] = { href: encodePath(`/${shown}`) };
    } else if (target.is === "entry") {
      const { opensAt, path } = target.entry;
      if (opensAt > Math.max(Date.now(), entry.opensAt) && !target.mayBePlain)
        warn(`the link to ${shown} is broken until ${utcMinute(opensAt)}, when its target is published`);
      const lacking = missingAnchor(written, target.anchors);
      if (lacking) warn(lacking);
      if (path !== entry.path) mentions.add(target.entry.identity);
      links[written] = { href, ...(opensAt > entry.opensAt && { opensAt }) };
    } else if (target.is === "asset") {
      const { file } = target.asset;
      const info: PictureInfo = mediaInfo(file.hash) ?? {};
      if (info.isLfsPointer && isAudio && !entry.draft) findings.push(error(line, `${shown} ${LFS_ADVICE}`));
      else if (info.isLfsPointer) warn(`${shown} ${LFS_ADVICE}`);
      else if (use === "picture" && isHeic(file.path, info)) warn(`${shown} ${HEIC_ADVICE}`);
      const picture = isShownPicture(file.path) ? pictureOf(file, info) : undefined;
      if (picture && picture.width * picture.height > MAX_PIXELS) {
        findings.push(error(line, `${shown} is over the limit of ${MAX_PIXELS / 1e6} million pixels; scale it down`));
      } else if (picture && info.isTooCostly && use === "picture") {
        const outcome = picture.resizable ? "may not be shown" : "is served at full size";
        warn(
          `${shown} needs too much memory to resize, so it ${outcome}; scale it down, or save it as a baseline JPEG`,
        );
      }
      const isWithheld =
        use === "picture" &&
        picture?.resizable &&
        info.hasLocation &&
        entry.kind !== "show" &&
        entry.kind !== "episode";
      if (info.hasLocation && (!isWithheld || target.asset.isPublic)) {
        // Unlike the other warnings, this also applies to an absolute URL, and to a public file that a draft shows.
        if (!entry.draft || target.asset.isPublic) findings.push(warning(line || 1, `${shown} ${LOCATION_ADVICE}`));
      }
      links[written] = { href, ...(picture && { picture }) };
      linking.uses.push({
        file,
        written,
        url: isWithheld ? null : target.url,
        width: picture?.resizable ? picture.width : null,
      });
      if (info.isLfsPointer) linking.entry = withoutFile(linking.entry, written);
      else if (isAudio) linking.entry = withAudioFile(linking.entry, file, info);
      else if (entry.showName !== null && entry.image === written && !isGoodArtwork(file, info))
        warn(`${ARTWORK_RULE}; replace ${shown}`);
    } else if (target.is === "missing" && use !== "link" && isWebUrl(entry.mediaBase ?? "")) {
      links[written] = { href: `${entry.mediaBase}/${written.replace(/^\/+/, "")}`, isElsewhere: true };
    } else {
      if (/^\/?@\//.test(written) || target.is === "route") links[written] = { href };
      if (target.is === "route") continue;
      // Another server may answer for a path from the root.
      if (!written.startsWith("/")) linking.entry = withoutFile(linking.entry, written);
      if (isAudio && !entry.draft)
        findings.push(error(line, `the audio file ${missingAdvice(shown, use, target.otherCase)}`));
      else if (use !== "embed" || !isCopyOfShown(written, resolved)) warn(missingAdvice(shown, use, target.otherCase));
    }
  }
  return { ...linking, mentions: [...mentions] };
}

/** Whether this names a resized copy, such as `a-480.webp`, of a picture that is there. The page leaves a missing one out. */
function isCopyOfShown(written: string, resolved: Resolved): boolean {
  const stem = /^(.+)-\d+w?\.(?:avif|jpe?g|png|webp)$/.exec(written)?.[1];
  return resolved.some(([{ url }, { is }]) => stem && is === "asset" && url.startsWith(`${stem}.`));
}

/** Of the files in a drafts folder, only a picture or a recording that an entry shows is published with it. */
function leadsToDraft(target: Target, use: Reference["use"]): boolean {
  if (target.is !== "asset") return target.is === "entry" && target.entry.draft;
  const { file, isPublic } = target.asset;
  return (
    !isPublic &&
    isInDrafts(file.path) &&
    (use === "link" || !/^(?:image|audio|video)\//.test(mime().lookup(file.path) || ""))
  );
}

function isPlayable(written: string, target: Target, { episode }: Entry): boolean {
  if (target.is === "asset") return target.asset.file.size > 0;
  const isRemote = isWebUrl(written.replace(/^\/\//, "https://"));
  // An address of the site's own may redirect to the recording.
  return (isRemote || target.is === "route") && Boolean(episode?.length);
}

function pictureOf(
  { hash, size }: SnapshotFile,
  { width, height, resizable, hasLocation }: MediaInfo,
): Picture | undefined {
  if (!width || !height) return undefined;
  const canResize = Boolean(resizable) && width * height <= MAX_PIXELS;
  return { hash, width, height, resizable: canResize, replaced: canResize && (Boolean(hasLocation) || size > MB) };
}
