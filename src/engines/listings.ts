import { DomUtils, parseDocument } from "htmlparser2";
import type { Moment } from "../content/dates.js";
import type { FeedFormat, Listing } from "../content/entry.js";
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

export const xmlText = (xml: string): string => DomUtils.textContent(parseDocument(xml, { xmlMode: true })).trim();
