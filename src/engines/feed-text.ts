import { DomUtils, parseDocument } from "htmlparser2";
import type { FeedFormat } from "../content/entry.js";

const JSON_TOKEN = /("(?:[^"\\\n]|\\.)*")(\s*:)?|[{}[\]]/g;

/** Detects the format of a feed, or of the feed that a template writes. */
export function feedFormatOf(text: string): FeedFormat | undefined {
  if (/<(?:rss|rdf:RDF)[\s>]/.test(text)) return "rss";
  if (/<feed[\s>]/.test(text)) return "atom";
  return text.includes("jsonfeed.org/version") ? "json" : undefined;
}

/** The id of each item, or "" if it has none. Template output is often malformed, so both readers are lenient. */
export const itemIdsIn = (feed: string, format: FeedFormat): string[] =>
  format === "json" ? jsonIds(feed) : xmlIds(feed);

function xmlIds(feed: string): string[] {
  const items = DomUtils.findAll(
    ({ name }) => name === "item" || name === "entry",
    parseDocument(feed, { xmlMode: true }),
  );
  return items.map(({ children }) => {
    const find = (...names: string[]) => DomUtils.findOne(({ name }) => names.includes(name), children);
    // Feed readers use the link of an item that has no id.
    return DomUtils.textContent(find("guid", "id") ?? find("link") ?? []).trim();
  });
}

function jsonIds(feed: string): string[] {
  const ids: string[] = [];
  const parents: string[] = [];
  let key = "";
  for (const [token, text, colon] of feed.matchAll(JSON_TOKEN)) {
    if (token === "{" && parents.at(-1) === '"items"') ids.push("");
    if (token === "{" || token === "[") parents.push(key);
    else if (!text) parents.pop();
    else if (!colon && key === '"id"' && parents.at(-2) === '"items"')
      ids[ids.length - 1] = text.slice(1, -1).replaceAll("\\/", "/");
    key = (colon && text) || "";
  }
  return ids;
}
