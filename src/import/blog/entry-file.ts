import { hash } from "node:crypto";
import { extension } from "mime-types";
import { Document, isScalar, isSeq } from "yaml";
import { hasQuery } from "../../content/query-addresses.js";
import { DAY } from "../../support/durations.js";
import { readablePath } from "../../support/urls.js";
import { htmlToMarkdown, type MapUrl } from "../markdown/convert.js";
import type { Folder } from "./folder.js";
import { placeOf } from "./links.js";
import type { OldEntry } from "./model.js";

const EMBEDDED = /(?<=\ssrc=["'])data:(image\/[\w+.-]+);base64,([^"']{2000}[^"']*)/g;

export function withPicturesSaved({ html, hiddenAs }: OldEntry, folder: Folder): [html: string, saved: Set<string>] {
  const saved = new Set<string>();
  const rest = html.replace(EMBEDDED, (_, type: string, base64: string) => {
    const path = `/pasted/${hash("sha1", base64).slice(0, 16)}.${extension(type) || "png"}`;
    folder.write(placeOf(path, !hiddenAs), Buffer.from(base64, "base64"));
    const url = hiddenAs ? `/${placeOf(path, false)}` : path;
    saved.add(url);
    return url;
  });
  return [rest, saved];
}

function frontMatterOf(entry: OldEntry, mapUrl: MapUrl, exportedAt: number): string {
  const { kind, date = "", updated = "", hiddenAs, cover, path } = entry;
  const time = Date.parse(date);
  const names = (terms: { name: string }[]) => [...new Set(terms.map(({ name }) => name))];
  const fields = {
    title: entry.title,
    date,
    updated: !hiddenAs && Date.parse(updated) > time + DAY && updated,
    draft: hiddenAs !== undefined,
    authors: entry.authors,
    categories: names(entry.categories),
    tags: names(entry.tags),
    description: entry.description.length < 10_000 && entry.description,
    image: cover && mapUrl(cover.url, true),
    image_alt: cover?.alt,
    image_caption: cover?.caption,
    permalink: path && readablePath(path),
    aliases: entry.aliases.map((alias) => (hasQuery(alias) ? alias : readablePath(alias))),
    guid: kind === "post" && entry.guid,
  };
  const document = new Document(
    Object.fromEntries(Object.entries(fields).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value))),
  );
  if (entry.isClosed) document.set("comments", false);
  // Followers already got the old site's last posts, which Inkhook would otherwise announce as new.
  if (kind === "post" && !hiddenAs && time > exportedAt - 8 * DAY && time <= exportedAt)
    document.set("announce", false);
  for (const key of Object.keys(fields)) {
    const value = document.get(key, true);
    if (isSeq(value)) value.flow = true;
    // Some YAML parsers treat `?` in a list as syntax.
    if (key === "aliases" && isSeq(value))
      for (const alias of value.items.filter(isScalar)) alias.type = "QUOTE_DOUBLE";
    if (key === "draft" && isScalar(value)) value.comment = ` ${hiddenAs}`;
  }
  return `---\n${document.toString({ lineWidth: 0, flowCollectionPadding: false })}---\n`;
}

export function textOfEntry(entry: OldEntry, mapUrl: MapUrl, exportedAt: number): string {
  if (entry.description.length >= 10_000)
    entry.unconverted.add("an excerpt of over 10,000 characters, which is left out");
  const body = htmlToMarkdown(entry.html, mapUrl, entry.prepare);
  return (frontMatterOf(entry, mapUrl, exportedAt) + (body && `\n${body}`)).toWellFormed();
}
