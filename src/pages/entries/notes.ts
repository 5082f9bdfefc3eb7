import { posix } from "node:path";
import type { Link } from "../../content/entry.js";
import { MAX_EMBED_DEPTH, MAX_EMBEDS, MAX_POST_BYTES } from "../../content/limits.js";
import { SLOT_END, SLOT_START } from "../../content/marker-characters.js";
import { NOTE_MARKER, sectionOf } from "../../content/obsidian/sections.js";
import { fillMarkers, marker } from "../../content/render/markers.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { escapeHtml } from "../../support/text.js";
import { decodePath, encodePath, isExternal, splitSuffix } from "../../support/urls.js";
import type { Edition } from "../edition.js";
import { withoutContents, withoutIds } from "./finish.js";
import { isSecret, linkOf } from "./links.js";

const LINK = new RegExp(`<a href="${SLOT_START}url ([^${SLOT_END}]*)${SLOT_END}"[^<>]*>(.*?)</a>`, "gs");

function withPlainLinks(edition: Edition, entry: CatalogEntry, html: string): string {
  return html.replace(LINK, (whole, written: string, text: string) => {
    const link = linkOf(entry, written);
    return link?.mayBePlain && (link.href === "" || isSecret(edition, link)) ? text : whole;
  });
}

/**
 * Puts the notes that stored HTML embeds in their places, and makes its links to private notes plain text. The notes
 * come from the edition's catalog, so a reader gets only what is public at that moment. Returns HTML that still has its
 * markers, and the entry with the links of all that it now shows.
 */
export function withNotes(edition: Edition, entry: CatalogEntry, html: string): { entry: CatalogEntry; html: string } {
  if (!html.includes(`${SLOT_START}note `) && !Object.values(entry.links).some(({ mayBePlain }) => mayBePlain))
    return { entry, html };
  const links = { ...entry.links };
  // A push checks these limits too, but a last good version can still close a loop.
  let embedsLeft = MAX_EMBEDS;
  let bytesLeft = 2 * MAX_POST_BYTES;

  /** Makes a note's URLs independent of the note that they were written in. */
  const adopt = (note: CatalogEntry, text: string) =>
    fillMarkers(text, (slot, value) => {
      if (slot === "more" || slot === "anchor") return "";
      const link = slot === "note" ? undefined : linkOf(note, value);
      if (link && !isSecret(edition, link)) {
        links[link.href] = link;
        return marker(slot, link.href);
      }
      const isRelative = (slot === "url" || slot === "src") && !isExternal(value);
      const url = isRelative ? URL.parse(value, `http://site${encodePath(note.url)}`) : null;
      return marker(slot, url ? url.pathname + url.search + url.hash : value);
    });

  function embed(link: Link | undefined, trail: string[]): string {
    if (!link?.href || trail.includes(link.href) || trail.length >= MAX_EMBED_DEPTH || embedsLeft-- <= 0) return "";
    const [path, suffix] = splitSuffix(link.href);
    const linkWith = (text: string) => `<a href="${marker("url", link.href)}">${escapeHtml(text)}</a>`;
    const note = link.embeds && edition.catalog.entryWithIdentity(link.embeds);
    if (link.embeds && !note) return "";
    links[link.href] = link;
    if (!note) return `<p class="attachment">${linkWith(decodePath(posix.basename(path)))}</p>\n`;

    const whole = withoutContents(edition.catalog.html(note.document));
    const part = suffix ? sectionOf(whole, decodePath(suffix.slice(1))) : whole;
    bytesLeft -= part.length;
    if (bytesLeft < 0) return "";
    const own = adopt(note, withPlainLinks(edition, note, withoutIds(part).replace(/ id="\^[\w-]+"/g, "")));
    const source =
      note.identity === entry.identity ? "" : `<p class="note-source">${linkWith(note.title ?? note.url)}</p>`;
    return `<blockquote class="note">${expand(note, own, [...trail, link.href])}${source}</blockquote>\n`;
  }

  const expand = (note: CatalogEntry, text: string, trail: string[]): string =>
    text.replace(NOTE_MARKER, (_, written: string) => embed(linkOf(note, written), trail));

  return { html: expand(entry, withPlainLinks(edition, entry, html), []), entry: { ...entry, links } };
}
