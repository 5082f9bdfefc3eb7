import type { StateCore, StateInline, Token } from "markdown-it";
import { decodePath, isExternal, splitSuffix } from "../../support/urls.js";
import { mediaKindOf } from "../media.js";
import type { Collector } from "../render/collector.js";
import { EMBED, labelOf, parseWikilink, SAME_NOTE, TAG, urlOf } from "./targets.js";

/** `[[1]](URL)` is an ordinary link whose text is in brackets. */
const WIKILINK = /(!?)\[\[((?:[^[\]\n]|\[[^[\]\n]*\]){1,500})\]\](?!\([^\s()]*[/.#][^\s()]*\))/y;
const HASHTAG = /#((?:[\p{L}\p{N}\p{M}_/-]|\u200d|\p{Extended_Pictographic}){1,100})/uy;
const SIZE = /^(\d{1,5})(?:x(\d{1,5}))?$/;

function matchAt(pattern: RegExp, { src, pos, posMax }: StateInline): RegExpExecArray | null {
  pattern.lastIndex = pos;
  const match = pattern.exec(src);
  return match && pattern.lastIndex <= posMax ? match : null;
}

/** Whether the last HTML tag opens code or a link. */
const isShielded = ({ tokens }: StateInline) =>
  /^<(?:code|kbd|samp|tt|a)\b/i.test(tokens.slice(-20).findLast(({ type }) => type === "html_inline")?.content ?? "");

function pushLink(state: StateInline, href: string, text: string, className?: string): void {
  state.push("link_open", "a", 1).attrs = [
    ["href", href],
    ...(className ? [["class", className] as [string, string]] : []),
  ];
  state.push("text", "", 0).content = text;
  state.push("link_close", "a", -1);
}

export function wikilinks(state: StateInline, silent: boolean): boolean {
  const [whole, bang, inner = ""] = ("![".includes(state.src.charAt(state.pos)) && matchAt(WIKILINK, state)) || [];
  const link = whole && parseWikilink(inner);
  if (!whole || !link || !(link.path || link.fragments.length > 0) || isShielded(state)) return false;
  state.pos += whole.length;
  if (silent) return true;

  if (!bang) pushLink(state, urlOf(link), labelOf(link));
  else if (mediaKindOf(link.path)) {
    const image = state.push("image", "img", 0);
    // A picture's fragment is a class for the vault's own styles.
    const fragments = mediaKindOf(link.path) === "picture" ? [] : link.fragments;
    image.attrs = [
      ["src", urlOf({ ...link, fragments })],
      ["alt", ""],
    ];
    image.content = link.labels.join("|");
    image.children = [Object.assign(new state.Token("text", "", 0), { content: image.content })];
  } else state.push("note_embed", "", 0).content = urlOf(link, EMBED);
  return true;
}

/** A comment is still here if a stray backtick made it look like code, as can happen across the cells of a table. */
export function leftComments(state: StateInline): boolean {
  if (!state.src.startsWith("%%", state.pos) || isShielded(state)) return false;
  const closing = state.src.indexOf("%%", state.pos + 2);
  state.pos = closing === -1 ? state.posMax : Math.min(state.posMax, closing + 2);
  return true;
}

/** Any character between the brackets marks a task as done. Runs before inline parsing. */
export function taskMarks({ tokens }: StateCore): void {
  for (const [at, token] of tokens.entries())
    if (tokens[at - 2]?.type === "list_item_open") token.content = token.content.replace(/^\[[^\s\]^]\] /u, "[x] ");
}

export function hashtags(state: StateInline, silent: boolean): boolean {
  if (silent || state.src[state.pos] !== "#" || state.linkLevel > 0 || /\S/.test(state.src[state.pos - 1] ?? ""))
    return false;
  const name = matchAt(HASHTAG, state)?.[1]?.replace(/\/+$/, "");
  if (!name || !/[^\d/_-]/.test(name) || isShielded(state)) return false;
  (state.env.collector as Collector).tags.add(name);
  pushLink(state, TAG + encodeURIComponent(name), `#${name}`, "hashtag");
  state.pos += name.length + 1;
  return true;
}

/** `![A cat|300x200](cat.png)` */
function takeSize(image: Token): void {
  const last = image.children?.at(-1);
  const parts = last?.type === "text" ? last.content.split("|") : [];
  const [, width, height] = SIZE.exec(parts.at(-1)?.trim() ?? "") ?? [];
  if (!last || !width) return;
  last.content = parts.slice(0, -1).join("|").trim();
  image.attrSet("width", width);
  if (height) image.attrSet("height", height);
}

/** Gives Markdown's own links and pictures the meanings that they have in Obsidian. */
export function markdownLinks({ tokens }: StateCore): void {
  for (const token of tokens.flatMap(({ children }) => children ?? [])) {
    const url = String(token.attrGet(token.type === "image" ? "src" : "href") ?? "");
    const [path, suffix] = splitSuffix(url);
    if (token.type === "image" && /\.md$/i.test(path) && !isExternal(url))
      Object.assign(token, { type: "note_embed", content: path + EMBED + suffix, children: null });
    else if (token.type === "image") takeSize(token);
    else if (token.type === "link_open" && /^#.*[\p{Lu} ^]/u.test(decodePath(url)))
      token.attrSet("href", SAME_NOTE + url);
  }
}
