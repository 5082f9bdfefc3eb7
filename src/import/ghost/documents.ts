import createMarkdownIt from "markdown-it";
import footnotes from "markdown-it-footnote";
import { once } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { codeBlock, figure, gallery, link, picture, player } from "../blog/markup.js";
import { bookmark, callout, toggle } from "./cards.js";
import { fieldOf, isRow, parsedField, type Row, rowsIn } from "./rows.js";

const markdown = once(() => createMarkdownIt({ html: true, breaks: true, linkify: true }).use(footnotes));
const arrayOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const tuplesIn = (value: unknown): unknown[][] => arrayOf(value).map(arrayOf);
const wrapped = (tag: string, html: string) => (/^[a-z][a-z\d]*$/.test(tag) ? `<${tag}>${html}</${tag}>` : html);

function gated(html: string, { visibility }: Row): string {
  const web = isRow(visibility) && isRow(visibility.web) ? visibility.web : undefined;
  const isClosed = web ? web.nonMember === false : isRow(visibility) && visibility.showOnWeb === false;
  return isClosed ? `<!--kg-gated-block:begin nonMember:false -->${html}<!--kg-gated-block:end-->` : html;
}

function cardHtml(name: string, card: Row, unconverted: Set<string>): string {
  const field = (key: string) => fieldOf(card, key);
  const about = (key: string) => fieldOf(isRow(card.metadata) ? card.metadata : undefined, key);
  const shown = (image: Row) => picture(fieldOf(image, "src"), fieldOf(image, "alt"));
  const byName: Record<string, () => string> = {
    markdown: () => markdown().render(field("markdown")),
    html: () => field("html"),
    image: () => figure(shown(card), field("caption")),
    gallery: () =>
      gallery(
        rowsIn(card.images).map((image) => figure(shown(image))),
        field("caption"),
      ),
    code: () => `${codeBlock(field("code"), field("language"))}<p>${field("caption")}</p>`,
    hr: () => "<hr>",
    embed: () => figure(field("html") || link(field("url")), field("caption")),
    bookmark: () =>
      bookmark(
        field("url"),
        about("title"),
        about("description"),
        [about("author"), about("publisher")],
        field("caption"),
      ),
    callout: () => callout(field("calloutEmoji"), field("calloutText")),
    toggle: () => toggle(field("heading"), field("content")),
    button: () => `<p>${link(field("buttonUrl"), field("buttonText"))}</p>`,
    header: () => `<h2>${field("header")}</h2><p>${field("subheader")}</p>`,
    audio: () => figure(player("audio", field("src")), escapeHtml(field("title"))),
    video: () => figure(player("video", field("src")), field("caption")),
    file: () =>
      `<p>${link(field("src"), field("fileTitle") || field("fileName"))} ${escapeHtml(field("fileCaption"))}</p>`,
  };
  const key = { "card-markdown": "markdown", codeblock: "code", horizontalrule: "hr" }[name] ?? name;
  if (Object.hasOwn(byName, key)) return gated(byName[key]?.() ?? "", card);
  if (!/^(?:paywall|email|email-cta)$/.test(name))
    unconverted.add(`the card ${name}, which the export has no HTML for`);
  return "";
}

/** In the order of their bits in a text's `format`. */
const FORMATS = ["strong", "em", "s", "u", "code", "sub", "sup", "mark"];
const LEXICAL_TAGS: Record<string, string> = {
  root: "div",
  paragraph: "p",
  quote: "blockquote",
  aside: "blockquote",
  listitem: "li",
};

function lexicalHtml(node: Row, unconverted: Set<string>): string {
  const type = fieldOf(node, "type").replace(/^extended-/, "");
  if (type === "linebreak") return "<br>";
  if (typeof node.text === "string")
    return FORMATS.reduce(
      (html, tag, bit) => (Number(node.format) & (1 << bit) ? wrapped(tag, html) : html),
      escapeHtml(node.text),
    );
  if (!Array.isArray(node.children)) return cardHtml(type, node, unconverted);
  // In Lexical a nested list is its own item, but in HTML it belongs to the previous item.
  const inner = rowsIn(node.children)
    .map((child) => lexicalHtml(child, unconverted))
    .join("")
    .replace(/<\/li><li>(?=<[ou]l>)/g, "");
  return node.url
    ? `<a href="${escapeHtml(fieldOf(node, "url"))}">${inner}</a>`
    : wrapped(LEXICAL_TAGS[type] ?? fieldOf(node, "tag"), inner);
}

/** https://github.com/bustle/mobiledoc-kit/blob/master/MOBILEDOC.md */
function mobiledocHtml({ sections, markups, atoms, cards }: Row, unconverted: Set<string>): string {
  function markersHtml(markers: unknown): string {
    const open: string[] = [];
    const parts = tuplesIn(markers).map(([isAtom, opened, closed, value]) => {
      const tags = arrayOf(opened).map((index) => {
        const [tag, attributes] = arrayOf(arrayOf(markups)[Number(index)]);
        const [name, href] = arrayOf(attributes);
        open.push(String(tag));
        return `<${String(tag)}${name === "href" ? ` href="${escapeHtml(String(href))}"` : ""}>`;
      });
      const [atom, text = ""] = isAtom ? arrayOf(arrayOf(atoms)[Number(value)]) : ["", value];
      const ends = open
        .splice(Math.max(0, open.length - Number(closed)))
        .reverse()
        .map((tag) => `</${tag}>`);
      return [...tags, atom === "soft-return" ? "<br>" : escapeHtml(String(text)), ...ends].join("");
    });
    return parts.join("");
  }
  const itemHtml = (markers: unknown) => wrapped("li", markersHtml(markers));
  const parts = tuplesIn(sections).map(([type, tag, content]) => {
    if (type === 1) return wrapped(tag === "aside" ? "blockquote" : String(tag), markersHtml(content));
    if (type === 2) return figure(picture(String(tag)));
    if (type === 3) return wrapped(String(tag), arrayOf(content).map(itemHtml).join(""));
    const [name, card] = arrayOf(arrayOf(cards)[Number(tag)]);
    return cardHtml(String(name), isRow(card) ? card : {}, unconverted);
  });
  return parts.join("");
}

/** Returns a post's HTML. An export made by another tool may contain only the editor's format. */
export function htmlOf(post: Row, unconverted: Set<string>): string {
  if (fieldOf(post, "html").trim()) return fieldOf(post, "html");
  const lexical = parsedField(post, "lexical");
  const mobiledoc = parsedField(post, "mobiledoc");
  if (isRow(lexical) && isRow(lexical.root)) return lexicalHtml(lexical.root, unconverted);
  if (isRow(mobiledoc)) return mobiledocHtml(mobiledoc, unconverted);
  return markdown().render(fieldOf(post, "markdown") || escapeHtml(fieldOf(post, "plaintext")));
}
