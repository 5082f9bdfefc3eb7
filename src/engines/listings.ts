import { DomUtils, parseDocument } from "htmlparser2";
import type { Moment } from "../content/dates.js";
import type { FeedFormat, Listing } from "../content/entry.js";
import { inFile, type Problem, warning } from "../content/problems.js";
import { addressOf } from "./paths.js";

export const list = (url: string, title: string): Listing => ({ url: addressOf(url), format: "html", title });

export const feed = (url: string, format: FeedFormat, title: string, id: string, limit?: number): Listing => ({
  url: addressOf(url),
  format,
  title,
  id,
  ...(limit && { limit }),
});

/** A year, a month or a day, as a list's title. */
export const periodTitle = ({ iso }: Moment, period: "year" | "month" | "day"): string =>
  iso.slice(0, { year: 4, month: 7, day: 10 }[period]);

/** What kind of feed a template writes, if it writes one. */
export function feedFormatOf(template: string): FeedFormat | undefined {
  if (/<(?:rss|rdf:RDF)[\s>]/.test(template)) return "rss";
  if (/<feed[\s>]/.test(template)) return "atom";
  return template.includes("jsonfeed.org/version") ? "json" : undefined;
}

/** What a feed, or its template, has as its first item's id. Readers take the link where there is none. */
export function firstIdIn(text: string): string | undefined {
  const item = /<(item|entry)[\s>].*?<\/\1>/s.exec(text)?.[0];
  if (!item) return /"items"\s*:.*?"id"\s*:\s*"((?:[^"\\]|\\.)*)"/s.exec(text)?.[1]?.replaceAll("\\/", "/");
  return (/<(guid|id)\b[^>]*>(.*?)<\/\1>/s.exec(item) ?? /<(link)>(.*?)<\/link>/s.exec(item))?.[2]?.trim();
}

export const xmlText = (xml: string): string => DomUtils.textContent(parseDocument(xml, { xmlMode: true })).trim();

export const idsInDoubt = (template: string): Problem =>
  inFile(
    template,
    warning(
      1,
      "the ids in this feed cannot be worked out, so each post's address stands in; run `inkhook adopt` on the old site to keep them",
    ),
  );
