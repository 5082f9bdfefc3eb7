import type { CatalogEntry } from "../../db/catalog.js";
import { plainText } from "../../import/markdown/tree.js";
import type { Edition } from "../../pages/edition.js";
import { entryAtPath } from "../../pages/entries/at-address.js";
import { labelOf } from "../../pages/entries/view.js";
import { shorten } from "../../support/text.js";
import { readableUrl } from "../../support/urls.js";

const MAX_LENGTH = 70;

/** Readers see a post without words under its date, but the owner has to tell several of one day apart. */
export function entryName({ catalog }: Edition, entry: CatalogEntry): string {
  if (entry.title || entry.description || entry.summary) return labelOf(entry);
  if (entry.link) return `Link to ${shorten(readableUrl(entry.link).replace(/^https?:\/\/|\/$/g, ""), MAX_LENGTH)}`;
  const html = catalog.html(entry.document);
  const alt = plainText(/<img\b[^<>]*\salt="([^"]+)"/.exec(html)?.[1] ?? "");
  if (alt) return `Photo: ${shorten(alt, MAX_LENGTH)}`;
  return html.includes("<img") ? `Photo at ${entry.url}` : entry.url;
}

/** The name of a row that has an entry's address, and its `title` if the entry is public. */
export function rowName(edition: Edition, href: string, title: string | null): string {
  const entry = title === null ? undefined : entryAtPath(edition, href);
  return entry ? entryName(edition, entry) : (title ?? readableUrl(href));
}
