import type { StateBlock } from "markdown-it";
import { hasCalls } from "./deferred-calls.js";

/** A shortcode's HTML passes through a body as one opaque tag, so that Markdown neither parses nor drops it. */
const FRAGMENT = /<inkhook-html data="([\w-]*)">/g;

export const fragment = (html: string): string => `<inkhook-html data="${Buffer.from(html).toString("base64url")}">`;

export function restoreFragments(text: string): string {
  if (!text.includes("<inkhook-html")) return text;
  return text.replace(FRAGMENT, (_, data: string) => restoreFragments(Buffer.from(data, "base64url").toString()));
}

const BLOCK =
  /^\s*<\/?(?:address|article|aside|blockquote|center|details|div|dl|figure|footer|form|h[1-6]|hr|nav|ol|p|pre|section|table|ul)\b/i;

export const isBlockHtml = (html: string): boolean => BLOCK.test(html);

/** Markdown's rule for a line that holds nothing else. It ends a paragraph only if it makes a block. */
export function fragmentLine(state: StateBlock, line: number, _: number, silent: boolean): boolean {
  const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
  if (!state.src.startsWith("<inkhook-html", start)) return false;
  const content = state.src.slice(start, state.eMarks[line]);
  if (!isFragments(content)) return false;
  // The output of a call that is run later is not known yet, and is usually a list.
  if (silent) return isBlockHtml(restoreFragments(content)) || hasCalls(restoreFragments(content));
  state.push("html_block", "", 0).content = `${content}\n`;
  state.line = line + 1;
  return true;
}

/** Whether some HTML comes from shortcodes alone. */
export const isFragments = (html: string): boolean => html.replace(FRAGMENT, "").trim() === "";
