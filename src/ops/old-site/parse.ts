import { DomUtils, Parser, parseDocument } from "htmlparser2";
import { dateInPath } from "../../content/dates.js";
import { lazyPackage } from "../../support/lazy.js";
import { collapseSpaces } from "../../support/text.js";

const feedsmith = lazyPackage<typeof import("feedsmith")>("feedsmith");

export interface OldPage {
  titles: string[];
  /** The dates in the page's markup, as `YYYY-MM-DD`. */
  days: string[];
  text: string;
  /** Unresolved, like `links`. */
  redirect?: string;
  canonical?: string;
  links: string[];
}

export interface OldItem {
  id: string;
  link: string;
  time: number;
}

const INLINE = /^(?:a|abbr|b|code|del|em|i|kbd|mark|s|small|span|strong|sub|sup|u)$/;
const MAX_HEADINGS = 3;

export function parsePage(html: string): OldPage {
  const page: OldPage = { titles: [], days: [], text: "", links: [] };
  const text: string[] = [];
  let titleStart = -1;
  let lastLink = 0;
  let headings = 0;
  let isScript = false;
  const parser = new Parser({
    onopentag(tag, attributes) {
      const { href, src, rel, content = "", datetime = "" } = attributes;
      const name = attributes.property ?? attributes.name ?? attributes.itemprop ?? "";
      isScript = tag === "script" || tag === "style";
      if (!INLINE.test(tag)) text.push(" ");
      if (tag === "title" || (/^h[12]$/.test(tag) && headings++ < MAX_HEADINGS)) titleStart = text.length;
      if (tag === "a") lastLink = text.length;
      if (name === "og:title") page.titles.push(content);
      const day = dateInPath(/publish|^date$/i.test(name) ? content || datetime : datetime);
      if (day) page.days.push(day);
      if (attributes["http-equiv"]?.toLowerCase() === "refresh")
        page.redirect = /url\s*=\s*["']?([^"']+)/i.exec(content)?.[1]?.trim();
      if (rel === "canonical") page.canonical = href;
      if (name === "og:url") page.links.push(content);
      if (href ?? src) page.links.push(href ?? src ?? "");
    },
    ontext: (part) => isScript || text.push(part),
    onclosetag(tag) {
      isScript = false;
      if (titleStart !== -1 && /^(?:title|h[12])$/.test(tag)) {
        // A heading may end with an anchor link that has its own text.
        const beforeLink = text.slice(titleStart, Math.max(titleStart, lastLink));
        page.titles.push(
          ...[text.slice(titleStart), beforeLink].map((words) => collapseSpaces(words.join(""))).filter(Boolean),
        );
        titleStart = -1;
      }
      if (!INLINE.test(tag)) text.push(" ");
    },
  });
  parser.end(html);
  return { ...page, text: collapseSpaces(text.join("")) };
}

export const looksLikeFeed = (text: string): boolean =>
  /<(?:rss|feed|rdf:RDF)[\s>]|jsonfeed\.org\\?\/version/.test(text.slice(0, 2000));

/** Returns undefined if the text is not a feed. Feed readers identify an item without an id by its link. */
export function parseFeed(text: string): OldItem[] | undefined {
  const item = (id: string | undefined, link = "", date = "") =>
    (id ?? link) ? { id: id ?? link, link, time: Date.parse(date) } : [];
  try {
    const parsed = feedsmith().parseFeed(text);
    if (parsed.format === "atom") {
      const linkOf = (links: { href?: string; rel?: string }[] = []) =>
        links.find(({ rel = "alternate" }) => rel === "alternate")?.href;
      return (parsed.feed.entries ?? []).flatMap(({ id, links, published, updated }) =>
        item(id, linkOf(links), published ?? updated),
      );
    }
    if (parsed.format === "json")
      return (parsed.feed.items ?? []).flatMap(({ id, url, date_published }) => item(id, url, date_published));
    if (parsed.format === "rdf") return (parsed.feed.items ?? []).flatMap(({ link }) => item(undefined, link));
    return (parsed.feed.items ?? []).flatMap(({ guid, link, pubDate }) =>
      item(guid?.value, link ?? guid?.value, pubDate),
    );
  } catch {
    return undefined;
  }
}

/** The URLs that a sitemap lists. */
export const locationsIn = (sitemap: string): string[] =>
  DomUtils.getElementsByTagName("loc", parseDocument(sitemap, { xmlMode: true })).map((element) =>
    DomUtils.textContent(element).trim(),
  );
