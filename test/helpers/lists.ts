import { post } from "./files.js";

/** A post on a day of March 2021. */
export const onDay = (day, title, more = "", body = "Text.") =>
  post(`title: ${title}\ndate: 2021-03-${String(day).padStart(2, "0")}\n${more}`, body);

export const mainOf = (html) => /<main.*<\/main>/s.exec(html)[0];

export const titlesInFeed = (xml) => [...xml.matchAll(/<item>\s*<title>([^<]*)/g)].map(([, title]) => title);

/** Those of `titles` that a page links to, in the page's order. */
export const linkedTitles = (html, titles) =>
  [...mainOf(html).matchAll(/>([^<>]+)<\/a>/g)].map(([, text]) => text).filter((text) => titles.includes(text));

/** Makes a site that `serveFiles` has started count as one that version 0.2 first published. */
export const publishedBy02 = (site) =>
  site.publisher.records.write((_, db) => db.exec("UPDATE record_head SET rules_version = 2"));
