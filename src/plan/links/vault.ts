import { posix } from "node:path";
import type { Reference } from "../../content/document.js";
import type { Entry } from "../../content/entry.js";
import { formatOf } from "../../content/formats.js";
import { isEmbed, TAG, withoutMark } from "../../content/obsidian/targets.js";
import { warning } from "../../content/problems.js";
import { tagSlug } from "../../content/slug.js";
import { termPath } from "../../content/taxonomies.js";
import { decodePath, encodePath, isExternal, splitSuffix } from "../../support/urls.js";
import { findByName, idFor } from "./by-name.js";
import { checkEmbeds } from "./check-embeds.js";
import type { Linking, Resolved } from "./link.js";
import { atPath, type LinkContext, resolve, type Target } from "./resolve.js";
import { translationFor } from "./translation.js";

/** Obsidian's own documents, which may quote private notes. */
const NEVER_SERVED = /\.(?:canvas|base|excalidraw)$/i;
const PLAIN = { href: "", mayBePlain: true } as const;

/** Undefined if the target is a file that readers cannot see. */
function targetOf(url: string, from: Entry, around: LinkContext): Target | undefined {
  if (url.startsWith(TAG)) {
    const slug = tagSlug(decodeURIComponent(url.slice(TAG.length)));
    return from.unlisted ? undefined : { is: "route", url: termPath("tags", slug, from.home) };
  }
  // A list, such as a folder's or a tag's, may be named from the top of the site.
  function usual(): Target {
    const target = resolve(withoutMark(url), from, around);
    const fromTop =
      target.is === "missing" && !/^[./]/.test(url) ? resolve(`/${withoutMark(url)}`, from, around) : target;
    return fromTop.is === "route" || (fromTop.is === "entry" && !fromTop.entry.draft) ? fromTop : target;
  }
  const asAddress = isExternal(url) || /^\/|\/$/.test(splitSuffix(url)[0]) ? usual() : undefined;
  if (asAddress && asAddress.is !== "missing") return asAddress;
  const path = findByName(url, from.path, around);
  if (path === undefined) return usual();
  const target = NEVER_SERVED.test(path) ? undefined : atPath(path, from, around);
  if (target?.is !== "entry") return target;
  if (target.entry.draft && !from.draft) return undefined;
  const entry = (!isEmbed(url) && translationFor(from, target.entry, url, around.lookup)) || target.entry;
  return { is: "entry", url: entry.url, entry };
}

/**
 * Resolves the references of a note in Obsidian's syntax. `finish` takes what the usual linking made of them, and adds
 * what differs in a vault: headings are named by their text, notes are embedded, and a private note is no link.
 */
export function resolveInVault(entry: Entry, references: Reference[], around: LinkContext) {
  const targets = references.map((reference) => ({ reference, target: targetOf(reference.url, entry, around) }));
  const isOfNote = (url: string) => !isExternal(url) && !url.startsWith("/");

  function finish(linking: Linking): Linking {
    const { links, findings } = linking;
    for (const { reference, target } of targets) {
      const { url, line, use } = reference;
      const shown = decodePath(withoutMark(url));
      const warn = (message: string) => entry.draft || findings.push(warning(line, message));
      const link = links[url];
      if (!target || (target.is === "missing" && isOfNote(url))) {
        if (use === "link") links[url] = PLAIN;
        const isNote = formatOf(splitSuffix(url)[0]) || !/\.\w{2,10}$/.test(posix.basename(splitSuffix(url)[0]));
        if (target && use === "link")
          warn(
            `there is no ${isNote ? "note" : "file"} ${shown}, so this links to nothing; create it, or fix the name`,
          );
        else if (!target && (isEmbed(url) || use !== "link"))
          warn(`${shown} is not published, so readers do not see it here; publish it, or remove the embed`);
      } else if (link && target.is === "entry" && isOfNote(url)) {
        const id = idFor(url, target.entry, around);
        if (id === undefined) warn(`${shown} names a heading or a block that does not exist; fix the link`);
        const href = encodePath(target.url) + (id ? `#${encodeURIComponent(id)}` : "");
        const embeds = isEmbed(url) && id !== undefined && { embeds: target.entry.identity };
        // A shared draft must not show another draft's address.
        const hidden = target.entry.draft && target.entry.path !== entry.path && { opensAt: Number.MAX_SAFE_INTEGER };
        links[url] = isEmbed(url) && !embeds ? PLAIN : { ...link, href, mayBePlain: true, ...embeds, ...hidden };
      } else if (link && (isEmbed(url) || url.startsWith(TAG)))
        links[url] = { ...link, href: withoutMark(link.href.replace(/\?tag=.*/, "")) };
    }
    findings.push(...checkEmbeds(entry, references, around));
    return linking;
  }

  const resolved = targets.flatMap(({ reference, target }): Resolved => {
    const isPlain = !target || (target.is === "missing" && reference.use === "link" && isOfNote(reference.url));
    if (isPlain) return [];
    return [
      [
        reference,
        target.is === "entry" && isOfNote(reference.url) ? { ...target, anchors: undefined, mayBePlain: true } : target,
      ],
    ];
  });
  return { resolved, finish };
}
