import { FORMATS, type Format } from "../../content/formats.js";
import { fragment, isBlockHtml } from "../../content/render/fragments.js";
import { firstLineNumber } from "../../content/render/line-numbers.js";
import { embedLink } from "../../content/render/media/embed-link.js";
import { escapeHtml } from "../../support/text.js";
import type { Call } from "./calls.js";

/** Some Markdown between two pieces of HTML. */
export function around(
  { lineStart }: Call,
  before: string,
  body: string,
  after: string,
  isBlock = isBlockHtml(before),
): string {
  if (!isBlock && !body.trim().includes("\n")) return fragment(before) + body.trim() + fragment(after);
  const indent = lineStart.trim() ? "" : lineStart;
  const inner = body.startsWith("\n") ? body.replace(/^\n|\s+$/g, "") : indent + body.trim();
  return `${lineStart.trim() ? "\n" : ""}${fragment(before)}\n${inner}\n${indent}${fragment(after)}\n`;
}

const MARKED = /\b(hl_lines=|mark_lines=|mark:)["'[]*(\d[\d\s,"'-]*)/;

/** The lines that a tag marks, counted from the block's first. Hexo's `mark` counts by the numbers that are shown. */
function markedLines(words: string, firstNumber = 1): string | undefined {
  const [, option, list = ""] = MARKED.exec(words) ?? [];
  const offset = option === "mark:" ? firstNumber - 1 : 0;
  return list
    .match(/\d+(?:-\d+)?/g)
    ?.join(" ")
    .replace(/\d+/g, (number) => String(Math.max(0, Number(number) - offset)));
}

/** A code block. The tag's `words` may ask for line numbers and marked lines. */
export function code(
  { lineStart, words = "" }: Pick<Call, "lineStart"> & { words?: string },
  text: string,
  language: string,
  format: Format,
): string {
  const lines = text.replace(/^[ \t]*\n|\n[ \t]*$/g, "");
  const first = firstLineNumber(words);
  return FORMATS[format].codeBlock(
    lines,
    language.replace(/[^\w+#-]/g, ""),
    lineStart,
    first,
    markedLines(words, first),
  );
}

export const link = (url: string, text: string): string =>
  fragment(`<a href="${escapeHtml(url)}">${escapeHtml(text)}</a>`);

/** A link in place of a player or a frame, so that nothing is loaded from elsewhere until it is clicked. */
export const embed = (url: string, title?: string): string => fragment(embedLink(url, title));

/** The services that several engines embed, under much the same names. */
export function commonEmbed({
  name,
  positional,
  named,
}: Pick<Call, "name" | "positional" | "named">): string | undefined {
  const id = named.get("id") ?? positional.at(name === "youtube" || name === "vimeo" || name === "instagram" ? 0 : -1);
  const title = named.get("title");
  const service = name.replace(/_simple$/, "");
  if (service === "gist") {
    const path = positional
      .slice(0, positional[0]?.includes("/") || /^[0-9a-f]+$/.test(positional[0] ?? "") ? 1 : 2)
      .join("/");
    return path || named.has("url") ? embed(named.get("url") ?? `https://gist.github.com/${path}`) : undefined;
  }
  if (!id) return undefined;
  if (/^https?:\/\//.test(id) && /^(?:youtube|vimeo|twitter|tweet|x)$/.test(service)) return embed(id, title);
  const start = named.has("start") ? `&t=${named.get("start")}` : "";
  const end = named.has("end") ? `&end=${named.get("end")}` : "";
  if (service === "youtube")
    return embed(`https://www.youtube.com/watch?v=${id.replace("?", "&")}${start}${end}`, title);
  if (service === "vimeo") return embed(`https://vimeo.com/${id}`, title);
  if (service === "instagram") return embed(`https://www.instagram.com/p/${id}/`);
  const user = named.get("user") ?? (positional.length > 1 ? positional[0] : "i");
  return /^(?:twitter|tweet|x)$/.test(service) ? embed(`https://x.com/${user}/status/${id}`) : undefined;
}
