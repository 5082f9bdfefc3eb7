import type { Format } from "../../content/formats.js";
import { BODY_START, UNKNOWN } from "../../content/marker-characters.js";
import { TOC_PLACE } from "../../content/render/collector.js";
import { fragment, isBlockHtml, restoreFragments } from "../../content/render/fragments.js";
import { TITLED } from "../../content/render/markers.js";
import { embedLink, shortAddress } from "../../content/render/media/embed-link.js";
import { alertKind, alertTitle } from "../../content/render/rules/alerts.js";
import { once } from "../../support/lazy.js";
import { escapeHtml } from "../../support/text.js";
import { isExternal } from "../../support/urls.js";
import type { Call } from "./calls.js";
import { enclose, inParagraph, isInAddress, isWithinLine, verbatimBody } from "./fallback-layout.js";
import { hasWord, hyphenated } from "./names.js";
import { type Address, inlineMarkdown, simplifyHtml } from "./plain-html.js";
import { serviceEmbed } from "./services.js";
import { type Arguments, asEntryLink, isLinkName, isProse, sortArguments } from "./sort-arguments.js";
import { asThemeMeansBody } from "./theme-bodies.js";
import { asThemeMeansIt } from "./theme-tags.js";

const isAlert = hasWord(
  "alert|admonition|callout|notice|note|hint|aside|tip|info|warning|warn|caution|danger|important",
);
const isFolded = hasWord("details|collapse|collapsible|expand|spoiler|fold|folding|toggle|hide-block|accordion-item");
const isQuote = hasWord("\\w*quote|cq|epigraph");
const isTitled = hasWord("tab|item|step|card|panel|box|section");
const isDecoration = hasWord("icon|fa|svg|ads?|adsense|spacer|swatches|clear|br|katex|mathjax");
const isSpacing = hasWord("[hv]?space|gap|divider");
const isSideNote = hasWord("(?:side|margin|foot)-?note");
/** Tags that are named after the element that they write. */
const ELEMENT = /^(?:kbd|su[bp])$/;
const isContents = hasWord("toc|table-of-contents");

const TAG_OR_GAP = new RegExp(`(<[^<>]*>)|${UNKNOWN}`, "g");
const SENTENCE = /\p{L}(?:[,.:]? \p{L}{1,30}){3}|\p{Lo}{8}/u;

const join = (parts: (string | undefined)[]) => [...new Set(parts)].filter(Boolean).join(" ");
const element = (tag: string, html: string) => html && `<${tag}>${html}</${tag}>`;
const attribute = (name: string, value: string | undefined) => (value ? ` ${name}="${escapeHtml(value)}"` : "");
const linkStart = (url: string) => `<a${attribute("href", url)}>`;

/** A link with no text. If it leads to an entry, it shows that entry's title. */
const bareLink = (url: string) =>
  `<a${attribute("href", url)}${isExternal(url) ? "" : ` ${TITLED}=""`}>${escapeHtml(shortAddress(url).replace(/^@\//, ""))}</a>`;

function alertOf({ name, named, positional }: Call): string | undefined {
  if (!isAlert(name) || isSideNote(name)) return undefined;
  const options = ["type", "kind", "variant", "style", "theme", "level", "class"].map((key) => named.get(key) ?? "");
  const words = [...options, positional[0] ?? "", ...hyphenated(name).split("-")];
  return words.map(alertKind).find(Boolean) ?? "note";
}

/** A recording is written as a picture too, which the renderer turns into a player. */
function mediaOf({ addresses, alt, poster }: Arguments, link: string | undefined): string {
  const media = addresses.filter(({ kind }) => kind !== "link");
  const isPlayed = media.some(({ kind }) => kind === "recording");
  const items = media.map(({ kind, url }) => {
    if (kind === "embed") return embedLink(url);
    const still = kind === "recording" ? attribute("poster", poster) : "";
    const image = `<img${attribute("src", url)} alt="${escapeHtml(alt ?? "")}"${still}>`;
    return link && !isPlayed ? `${linkStart(link)}${image}</a>` : image;
  });
  return items.join("\n");
}

/** An address that the template builds from an argument replaces that argument. */
function withBuiltAddresses(given: Address[], built: Address[], { positional, named }: Call): Address[] {
  const values = [...positional, ...named.values()].filter((value) => value.length > 2);
  const own = built.filter(({ url }) =>
    values.some((value) => url.includes(value) || url.includes(encodeURIComponent(value))),
  );
  const all = [...own, ...given.filter(({ url }) => !own.some((other) => other.url.includes(url)))];
  const media = all.filter(({ kind }) => kind !== "link");
  const links = all.filter(({ kind, url }) => kind === "link" && !media.some((other) => other.url === url));
  return [...new Map([...media, ...links].map((address) => [address.url, address])).values()];
}

/** Uses the template's own output, if all of it is known and it leaves out no picture, link or body. */
function fromTemplate(call: Call, output: ReturnType<typeof simplifyHtml>, given: Address[], body: () => string) {
  const { html, text, addresses, isComplete } = output;
  const [before = "", after, ...others] = html
    .replace(new RegExp(`<p>\\s*${BODY_START}\\s*</p>`), BODY_START)
    .split(BODY_START);
  const hasAll = given.every(({ url }) => addresses.some((built) => built.url.includes(url.replace(/^\.?\//, ""))));
  const hasBody = Boolean(call.inner?.trim());
  if (!isComplete || !hasAll || others.length > 0 || hasBody !== (after !== undefined)) return undefined;
  if (/<[^>]*$/.test(before) || (!text.trim() && addresses.length === 0 && !/<[bh]r>/.test(html))) return undefined;
  // A box that a script folds, and a list whose items could not be worked out.
  if (isFolded(call.name) && hasBody && !before.includes("<details")) return undefined;
  if (/<[ou]l>\s*$/.test(before) && !/^\s*<li\b/.test(restoreFragments(body()))) return undefined;
  // Output without HTML is Markdown, or part of a link.
  if (!/<[a-z]/i.test(call.output ?? "")) return text.trim().replace(BODY_START, body);
  const kind = hasBody && alertOf(call);
  if (kind) {
    const title = text.trim().startsWith(BODY_START) ? alertTitle(kind) : "";
    return enclose(call, `<blockquote class="alert alert-${kind}">${title}${before}`, body(), `${after}</blockquote>`);
  }
  if (!hasBody && call.opening.startsWith("{{%") && !isBlockHtml(html)) return html.replace(/<[^>]*>/g, fragment);
  return enclose(call, before, hasBody ? body() : "", after ?? "");
}

/** Uses an output with gaps, such as for an icon, if the template has a sentence of its own that would be lost otherwise. */
function fromCertainOutput(call: Call, sorted: Arguments, body: () => string): string | undefined {
  // An attribute with a gap is removed later.
  const output = simplifyHtml(call.certainOutput?.replace(TAG_OR_GAP, "$1") ?? "");
  const given = [...sorted.titles, ...sorted.texts, sorted.loose];
  const own = given.reduce((text, argument) => text.replace(argument, ""), output.text);
  const hasAll = given.every((argument) => output.text.includes(argument));
  return SENTENCE.test(own) && hasAll && !serviceEmbed(call)
    ? fromTemplate(call, output, sorted.addresses, body)
    : undefined;
}

function fromArguments(call: Call, sorted: Arguments, body: string): string {
  const { name } = call;
  const hasBody = body.trim() !== "";
  const alert = alertOf(call);
  const service = sorted.addresses.some(({ kind }) => kind === "embed" || kind === "recording")
    ? undefined
    : serviceEmbed(call);
  const [link, ...otherLinks] = sorted.addresses.filter(({ kind }) => kind === "link").map(({ url }) => url);
  const hasMedia = sorted.addresses.some(({ kind }) => kind !== "link");
  // A single word beside a body usually chooses a look.
  const takesWord = !hasBody || isFolded(name) || isQuote(name) || isTitled(name) || /^\p{Lu}/u.test(sorted.loose);
  const loose =
    !service && (isProse(sorted.loose) || takesWord) && !(alert && alertKind(sorted.loose)) ? sorted.loose : "";
  const isAlt = hasMedia && !sorted.alt && /^(?:image|img|picture)$/i.test(name) && call.opening.startsWith("{%");
  const title = join([...sorted.titles, isAlt ? "" : loose].map(inlineMarkdown));
  const text = join(sorted.texts.map(inlineMarkdown));
  const more = otherLinks.map(bareLink);

  if (hasMedia || service) {
    const isLinked = !service && sorted.addresses.every(({ kind }) => kind === "picture" || kind === "link");
    const media = (service ?? "") + mediaOf({ ...sorted, alt: isAlt ? loose : sorted.alt }, link);
    const heading = link && title && isLinkName(name) ? `${linkStart(link)}${title}</a>` : title;
    const caption = join([service ? "" : heading, text, link && !isLinked ? bareLink(link) : "", ...more]);
    if (!caption && !hasBody && (isWithinLine(call) || !isLinked) && !media.includes("\n")) return fragment(media);
    // Several pictures in one paragraph are a gallery.
    const shown = isLinked && media.includes("\n") ? element("p", media) : media;
    if (!caption && !hasBody && shown !== media) return fragment(shown);
    return enclose(call, `<figure>${shown}`, body, `${element("figcaption", caption)}</figure>`);
  }
  const links = [link && bareLink(link), ...more];
  if (isFolded(name) && hasBody)
    return enclose(
      call,
      `<details>${element("summary", join([title, text]))}`,
      body,
      `${element("p", join(links))}</details>`,
    );
  if (alert && (hasBody || title || text)) {
    const isTitle = title && (hasBody || text);
    const start = `<blockquote class="alert alert-${alert}">${alertTitle(alert, isTitle ? title : undefined)}`;
    return enclose(
      call,
      start + element("p", text || (isTitle ? "" : title)),
      body,
      `${element("p", join(links))}</blockquote>`,
    );
  }
  if (isQuote(name) && hasBody) {
    const credit = join([text, title]);
    const footer = join([link && credit ? `${linkStart(link)}${credit}</a>` : credit || links[0], ...more]);
    return enclose(call, "<blockquote>", body, `${element("footer", footer)}</blockquote>`);
  }
  if (!hasBody) {
    const tag = ELEMENT.exec(hyphenated(name).replace(/^keys?$/, "kbd"))?.[0];
    // A tag in a sentence stands for something, so a word that could choose a look is its content.
    const label = title || text || (!link && !isSpacing(name) && (tag || isWithinLine(call)) && sorted.likeliest) || "";
    const linked = link && label ? `${linkStart(link)}${label}</a>` : label || links[0];
    const html = join([linked, title && text, ...more]);
    if (html && tag) return fragment(element(tag, html));
    if (html && isSideNote(name) && isWithinLine(call)) return ` (${fragment(html)})`;
    return html && fragment(isWithinLine(call) || !text || !title ? html : element("p", html));
  }
  const isOneLine = !body.trim().includes("\n");
  if (link && isOneLine && !/\]\(|<a\b/.test(body))
    return enclose(call, linkStart(link), body.trim(), join(["</a>", title, text, ...more]));
  if (isSideNote(name) && isOneLine) return ` (${body.trim()})`;
  const after = join([text, ...links]);
  if (!body.includes("\n") && call.lineStart.trim())
    return enclose(call, "", body, title + after && ` (${join([title, after])})`);
  return title
    ? enclose(call, element("p", element("strong", title)) + element("p", text), body, element("p", join(links)))
    : enclose(call, "", body, element("p", after));
}

/** Shows what a tag that cannot be run holds for the reader: its body, and the pictures, links and words among its arguments. */
export function approximate(call: Call, format: Format, prose: () => string): string {
  if (call.output?.trim() === "") return "";
  // Calls in the body are counted each time that it is made.
  const body = once(() => asThemeMeansBody(call, prose()));
  const made = show(asThemeMeansIt(call), format, body);
  return made === TOC_PLACE ? made : inParagraph(call, format, made);
}

function show(call: Call, format: Format, prose: () => string): string {
  const output = simplifyHtml(call.output ?? "");
  const sorted = sortArguments(call, output.text);
  const verbatim = verbatimBody(call, format, output.bodyIsCode);
  if (verbatim !== undefined) {
    const caption = element("p", join([...sorted.titles, ...sorted.texts].map(inlineMarkdown)));
    return enclose(call, caption, verbatim, "");
  }
  if (call.inner === undefined && isContents(call.name)) return TOC_PLACE;
  const made = call.output === undefined ? undefined : fromTemplate(call, output, sorted.addresses, prose);
  if (made !== undefined) return made;
  const linked = sorted.addresses.length + output.addresses.length === 0 && !serviceEmbed(call) && asEntryLink(call);
  if (linked) return show({ ...linked, output: undefined }, format, prose);
  if (call.inner === undefined && isInAddress(call))
    return (sorted.addresses[0]?.url ?? sorted.loose).replaceAll(" ", "%20");
  if (/^(?:rtl|ltr)$/.test(call.name)) return enclose(call, `<div dir="${call.name}">`, prose(), "</div>");
  if (call.inner === undefined && isDecoration(call.name) && sorted.addresses.length === 0) return "";
  const addresses = withBuiltAddresses(sorted.addresses, output.addresses, call);
  const all = { ...sorted, addresses };
  return fromCertainOutput(call, all, prose) ?? fromArguments(call, all, prose());
}
