import type { StateCore } from "markdown-it";
import { fragment } from "../fragments.js";
import { embedLink } from "../media/embed-link.js";
import { hostedVideoAt } from "../media/video-sites.js";

const ADDRESS = /^<?(https?:\/\/[^\s<>]+)>?$/;

/** Reads a video's address that is alone in its paragraph as its shortcode would be read. A footnote keeps its link. */
export function videoAddresses({ tokens, md }: StateCore): void {
  let footnoteDepth = 0;
  for (const [at, token] of tokens.entries()) {
    if (token.type.startsWith("footnote_reference_")) footnoteDepth += token.nesting;
    if (token.type !== "paragraph_open" || token.hidden || footnoteDepth > 0) continue;
    const written = ADDRESS.exec(tokens[at + 1]?.content ?? "")?.[1];
    const url = written && md.utils.unescapeAll(written);
    if (!url || !hostedVideoAt(url)) continue;
    const content = `${fragment(embedLink(url))}\n`;
    tokens.splice(at, 3, Object.assign(token, { type: "html_block", tag: "", nesting: 0, content }));
  }
}
