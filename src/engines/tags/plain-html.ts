import { Parser } from "htmlparser2";
import createMarkdownIt from "markdown-it";
import { BODY_START, UNKNOWN } from "../../content/marker-characters.js";
import { embedLink } from "../../content/render/media/embed-link.js";
import { once } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";

const KEPT =
  /^(?:a|abbr|aside|audio|b|blockquote|br|caption|cite|code|d[dlt]|del|details|div|em|figcaption|figure|footer|h[1-6]|hr|i|img|ins|kbd|li|mark|[ou]l|p|pre|q|r[pt]|ruby|s|section|small|source|strong|su[bp]|summary|t[dhr]|table|tbody|tfoot|thead|time|track|u|video)$/;
/** These need the old theme's scripts or styles. */
const DROPPED = /^(?:script|style|svg|canvas|template|select|iframe|object|embed)$/;
const VOID = /^(?:br|hr|img|source|track)$/;
const ATTRIBUTES =
  /^(?:href|src|poster|alt|title|width|height|id|open|controls|loop|muted|type|kind|dir|lang|colspan|rowspan)$/;
const HOLDS_CODE = /^(?:pre|script|textarea)$/;
const INLINE_TAG = /<\/(?:a|b|i|u|em|strong|code|span|small|su[bp]|cite|kbd|mark)>|<br\s*\/?>/i;

export interface Address {
  kind: "picture" | "recording" | "embed" | "link";
  url: string;
}

const KINDS: Record<string, Address["kind"]> = {
  a: "link",
  img: "picture",
  video: "recording",
  audio: "recording",
  source: "recording",
  iframe: "embed",
  embed: "embed",
  object: "embed",
};

/** Removes the query options that could not be computed. */
function knownPartOf(written: string): string | undefined {
  const url = written.trim().replace(/^\/\//, "https://");
  const [known = ""] = url.split(UNKNOWN);
  if (/^(?:javascript|vbscript):/i.test(url.replace(/\s/g, ""))) return undefined;
  return known === url ? url : /^(.*)[?&#]/s.exec(known)?.[1];
}

/**
 * Reduces HTML that was written for another theme to its words, pictures and links. A frame becomes an embed.
 * The HTML may have UNKNOWN for what could not be computed, and BODY_START for a shortcode's body.
 */
export function simplifyHtml(written: string) {
  const found = { html: "", text: "", addresses: [] as Address[], isComplete: true, bodyIsCode: false };
  const open: string[] = [];
  const isDropped = () => open.some((tag) => DROPPED.test(tag));

  function start(tag: string, attributes: Record<string, string>): string {
    const kind = Object.hasOwn(KINDS, tag) ? KINDS[tag] : undefined;
    const given = attributes.href ?? attributes["data-src"] ?? attributes.src ?? attributes.data;
    const url = kind && given ? knownPartOf(given) : undefined;
    if (kind && url) found.addresses.push({ kind, url });
    else if (kind && (given || kind === "picture")) found.isComplete = false;
    if (kind === "embed") return url ? embedLink(url) : "";
    if (!KEPT.test(tag)) return tag === "span" ? "" : " ";
    const isPlayer = tag === "video" || tag === "audio";
    const own = {
      ...attributes,
      ...(isPlayer && { controls: "" }),
      href: "",
      src: "",
      [tag === "a" ? "href" : "src"]: url ?? "",
    };
    const kept = Object.entries(own).filter(
      ([name, value]) =>
        ATTRIBUTES.test(name) && !value.includes(UNKNOWN) && (value || /^(?:alt|open|controls|loop|muted)$/.test(name)),
    );
    return `<${tag}${kept.map(([name, value]) => ` ${name}="${escapeHtml(value)}"`).join("")}>`;
  }

  new Parser(
    {
      onopentag(tag, attributes) {
        if (!isDropped()) found.html += start(tag, attributes);
        open.push(tag);
      },
      ontext(text) {
        if (text.includes(BODY_START) && open.some((tag) => HOLDS_CODE.test(tag))) found.bodyIsCode = true;
        if (isDropped()) return;
        found.html += escapeHtml(open.includes("pre") ? text : text.replace(/[ \t]*\n[ \t]*/g, "\n"));
        if (!open.includes("video") && !open.includes("audio")) found.text += text;
        if (text.includes(UNKNOWN)) found.isComplete = false;
      },
      onclosetag(tag) {
        open.pop();
        if (!isDropped() && KEPT.test(tag) && !VOID.test(tag)) found.html += `</${tag}>`;
      },
    },
    { recognizeSelfClosing: true },
  ).end(written);
  return { ...found, html: found.html.trim() };
}

const markdown = once(() => createMarkdownIt());
const markdownWithHtml = once(() => createMarkdownIt({ html: true }));

/** Renders a caption or a title. Angle brackets are text, as in `List<String>`, unless it has a usual inline element. */
export function inlineMarkdown(text: string): string {
  return INLINE_TAG.test(text)
    ? simplifyHtml(markdownWithHtml().renderInline(text)).html
    : markdown().renderInline(text);
}

/** Renders Markdown as Hugo's `markdownify` does, which leaves a single paragraph bare. */
export const markdownify = (text: string): string =>
  markdownWithHtml()
    .render(text)
    .replace(/^<p>((?:(?!<p>).)*)<\/p>\n$/s, "$1");
