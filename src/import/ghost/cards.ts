import { escapeHtml } from "../../support/text.js";
import { figure, gallery, link, picture, player } from "../blog/markup.js";
import { ALERT } from "../markdown/blocks.js";
import {
  attributeOf,
  classesOf,
  type Element,
  findAll,
  findIn,
  innerHtml,
  lineIn,
  outerHtml,
  parseBody,
  rewrite,
  setAttribute,
} from "../markdown/tree.js";

const paragraphs = (...parts: string[]) => parts.map((part) => `<p>${part}</p>`).join("");
const captionOf = (card: Element) => innerHtml(findIn(card, "figcaption"));
const words = (card: Element, name: string) => lineIn(findIn(card, `.kg-${name}`));
const markup = (card: Element, name: string) => innerHtml(findIn(card, `.kg-${name}`));

export const bookmark = (url: string, title: string, description: string, credits: string[], caption: string): string =>
  `<blockquote>${paragraphs(link(url, title || url), escapeHtml(description), escapeHtml(credits.filter(Boolean).join(", ")))}</blockquote>${paragraphs(caption)}`;

export const callout = (emoji: string, html: string): string =>
  `<div class="${ALERT}">${escapeHtml(emoji)} ${html}</div>`;

export const toggle = (heading: string, html: string): string =>
  `<details><summary>${heading}</summary>${html}</details>`;

/** Converts each card to plain HTML, because Ghost's markup needs its styles and scripts. */
const CARDS: Record<string, (card: Element) => string | undefined> = {
  gallery: (card) =>
    gallery(
      findAll(card, ".kg-gallery-image").map((image) => figure(innerHtml(image))),
      captionOf(card),
    ),
  bookmark(card) {
    const credits = [words(card, "bookmark-author"), words(card, "bookmark-publisher")];
    const url = attributeOf(findIn(card, "a"), "href");
    return bookmark(url, words(card, "bookmark-title"), words(card, "bookmark-description"), credits, captionOf(card));
  },
  callout: (card) => callout(words(card, "callout-emoji"), markup(card, "callout-text")),
  toggle: (card) => toggle(markup(card, "toggle-heading-text"), markup(card, "toggle-content")),
  audio: (card) => figure(player("audio", attributeOf(findIn(card, "audio"), "src")), markup(card, "audio-title")),
  video(card) {
    const thumbnails = ["custom-thumbnail", "thumbnail"].map((name) => attributeOf(card, `data-kg-${name}`));
    const behind = /url\(['"]?([^'")]+)/.exec(attributeOf(findIn(card, "video"), "style"))?.[1] ?? "";
    const poster = [...thumbnails, behind].find((url) => url.includes("/"));
    return figure(player("video", attributeOf(findIn(card, "video"), "src"), poster), captionOf(card));
  },
  file(card) {
    const [title, name, size] = ["title", "filename", "filesize"].map((part) => words(card, `file-card-${part}`));
    const facts = [title && name, size].filter(Boolean).join(", ");
    return paragraphs(
      `${link(attributeOf(findIn(card, "a"), "href"), title || name)}${facts && ` (${escapeHtml(facts)})`}`,
      markup(card, "file-card-caption"),
    );
  },
  code(card) {
    const pre = findIn(card, "pre");
    const caption = findIn(card, "figcaption");
    if (!pre || !caption || findIn(caption, "a") || /["`\\]/.test(lineIn(caption))) return undefined;
    setAttribute(pre, "title", lineIn(caption));
    return outerHtml(pre);
  },
  embed(card) {
    // Ghost stores YouTube's smallest size, and its themes stretch that.
    for (const frame of findAll(card, "iframe")) {
      const [width = 0, height = 0] = ["width", "height"].map((name) => Number(attributeOf(frame, name)));
      if (width > 0 && width < 500 && height > 0 && /youtu|vimeo/.test(attributeOf(frame, "src"))) {
        setAttribute(frame, "width", "640");
        setAttribute(frame, "height", String(Math.round((640 * height) / width)));
      }
    }
    return undefined;
  },
  product: (card) => {
    const stars = findAll(card, ".kg-product-card-rating-active").length;
    return stars > 0 ? `<div>${innerHtml(card)}<p>${"★".repeat(stars).padEnd(5, "☆")}</p></div>` : undefined;
  },
  header(card) {
    // The card's colours were chosen for a background that is not imported.
    rewrite(card, (inner) => {
      inner.attrs = inner.attrs.filter(({ name }) => name !== "style" && !name.startsWith("data-"));
      return undefined;
    });
    const background = findIn(card, "img") ? "" : attributeOf(card, "data-kg-background-image");
    return `<div>${background && picture(background)}${innerHtml(card)}</div>`;
  },
};

export function simplifyCards(body: Element, unconverted: Set<string>): void {
  rewrite(body, (element) => {
    const classes = classesOf(element);
    if (element.tagName === "picture" && findIn(element, ".kg-header-card-image")) return findAll(element, "img");
    if (!classes.includes("kg-card")) return undefined;
    const name = classes.flatMap((one) => /^kg-(\w+)-card$/.exec(one)?.[1] ?? [])[0] ?? "";
    if (name === "signup") unconverted.add("a sign-up form, which is left out; see [newsletter] in the manual");
    // An embed's markup comes from another site, so it is left unchanged.
    if (name !== "embed") rewrite(element, (inner) => (/^(?:svg|button|input)$/.test(inner.tagName) ? [] : undefined));
    const html = name === "signup" ? "" : Object.hasOwn(CARDS, name) ? CARDS[name]?.(element) : undefined;
    return html === undefined ? undefined : parseBody(html).childNodes;
  });
}
