import { Parser } from "htmlparser2";
import { mf2 } from "microformats-parser";
import type { ReplyContent } from "../../db/replies.js";
import { isHtml, pageText } from "../../remote/page-text.js";
import { collapseSpaces, escapeHtml } from "../../support/text.js";
import { decodePath } from "../../support/urls.js";
import { cleanContent, plainContent } from "../clean-html.js";
import { cleanName, cleanUrl } from "../text.js";

type Document = ReturnType<typeof mf2>;
type Item = Document["items"][number];
type Property = Item["properties"][string][number];

export interface FetchedPage {
  url: string;
  type: string;
  body: Uint8Array;
  targets: string[];
}

export interface Mention extends ReplyContent {
  target: string;
  published?: number;
}

const MAX_REPLY = 3000;
const MAX_TITLE = 200;
const ADDRESS_ATTRIBUTE = /\s(?:href|src|data|poster)=("[^"<>]*"|'[^'<>]*'|[^\s"'<>]+)/gi;
const KINDS = { "in-reply-to": "reply", "like-of": "like", "repost-of": "repost" } as const;

const isItem = (value: Property | undefined): value is Item => typeof value === "object" && "properties" in value;
const keyOf = (url: string | null) => url && decodePath(url.replace(/#.*/s, ""));

function textOf(value: Property | undefined): string {
  if (typeof value === "string") return value;
  return value?.value === undefined ? "" : textOf(value.value as Property);
}

/** Finds the page's title and links. A URL in text or in a comment is not a link. */
function scan(html: string, url: string): { title: string; base: string; links: Set<string | null> } {
  const links = new Set<string | null>();
  let base = url;
  let title = "";
  let place = "before";
  new Parser({
    onopentag(tag, { href, src, cite }) {
      if (tag === "base" && base === url) base = cleanUrl(href, url) ?? url;
      else for (const written of [href, src, cite]) if (written) links.add(keyOf(cleanUrl(written, base)));
      if (tag === "title" && place === "before") place = "title";
    },
    ontext(text) {
      if (place === "title") title += text;
    },
    onclosetag(tag) {
      if (tag === "title") place = "after";
    },
  }).end(html);
  return { title: collapseSpaces(title), base, links };
}

function microformatsOf(html: string, baseUrl: string): Item[] {
  const withChildren = (item: Item): Item[] => [item, ...(item.children ?? []).flatMap(withChildren)];
  // The parser throws on a relative <base>, and on any address that it cannot resolve.
  const readable = html
    .replace(/<base\b[^<>]*>/gi, "")
    .replace(ADDRESS_ATTRIBUTE, (whole, value: string) =>
      URL.canParse(value.replace(/^["']|["']$/g, ""), baseUrl) ? whole : "",
    );
  try {
    return mf2(readable, { baseUrl }).items.flatMap(withChildren);
  } catch {
    // It throws on a page with no elements in its body.
    return [];
  }
}

/** The steps of IndieWeb's authorship algorithm that need no second request. */
function authorOf(entry: Item | undefined, items: Item[], url: string): Pick<Mention, "author" | "site"> {
  const cards = items.filter(({ type }) => type?.includes("h-card"));
  const feed = items.find(({ children }) => entry && children?.includes(entry));
  const [named] = entry?.properties.author ?? feed?.properties.author ?? [];
  const namedUrl = isItem(named) ? null : cleanUrl(textOf(named));
  const ownCard = cards.find(({ properties }) => properties.url?.some((own) => cleanUrl(textOf(own)) === namedUrl));
  const card = isItem(named) ? named : namedUrl ? ownCard : !named && cards.length === 1 ? cards[0] : undefined;
  const site = cleanUrl(textOf(card?.properties.url?.[0]), url) ?? namedUrl;
  const name = cleanName(card ? textOf(card.properties.name?.[0]) : namedUrl ? "" : textOf(named));
  return { author: name || new URL(url).hostname, site };
}

function describe(
  html: string,
  url: string,
  { title, base }: { title: string; base: string },
  target: string,
): Mention {
  const items = microformatsOf(html, base);
  const isTarget = (value: Property) =>
    [value, ...(isItem(value) ? (value.properties.url ?? []) : [])].some(
      (one) => keyOf(cleanUrl(textOf(one), url)) === keyOf(target),
    );
  const kindOf = (item?: Item) => Object.entries(KINDS).find(([name]) => item?.properties[name]?.some(isTarget))?.[1];
  const entries = items.filter(({ type }) => type?.includes("h-entry"));
  const entry =
    entries.find(kindOf) ?? entries.find((item) => JSON.stringify(item.properties).includes(target)) ?? entries[0];
  const kind = kindOf(entry) ?? "mention";
  const { content: [content] = [], name: [name] = [], summary: [summary] = [] } = entry?.properties ?? {};

  const said =
    kind === "mention"
      ? plainContent(collapseSpaces(textOf(name ?? summary ?? content)) || title, MAX_TITLE)
      : kind !== "reply"
        ? plainContent("")
        : typeof content === "object" && "html" in content
          ? cleanContent(content.html, url, MAX_REPLY)
          : plainContent(textOf(content ?? summary ?? name), MAX_REPLY);
  // A bridge such as Bridgy serves the page, and gives the URL of the original post.
  const ownUrl = cleanUrl(textOf(entry?.properties.url?.[0]), url);
  const published = Date.parse(textOf(entry?.properties.published?.[0])) || undefined;
  return { kind, url: ownUrl ?? url, ...authorOf(entry, items, url), ...said, target, published };
}

/** Reads a page's mention of an entry. Returns null if it has no link to it (Webmention, section 3.2.2). */
export function readMention({ url, type, body, targets }: FetchedPage): Mention | null {
  const text = pageText(body, type);
  if (!isHtml(type)) {
    const words = new Set(text.replaceAll("\\/", "/").split(/[.,;:!?)]*(?:[\s"'<>(]|$)/));
    const target = targets.find((one) => words.has(one) || words.has(escapeHtml(one)));
    return target ? { kind: "mention", url, ...authorOf(undefined, [], url), ...plainContent(""), target } : null;
  }
  const { links, ...head } = scan(text, url);
  const target = targets.find((one) => links.has(keyOf(one)));
  return target ? describe(text, url, head, target) : null;
}
