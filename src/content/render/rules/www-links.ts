import type { StateCore, Token } from "markdown-it";
import { withLinkEnds } from "./link-ends.js";

const WWW = /(?<![\w./@-])www\.[\w-]+(?:\.[\w-]+)+(?::\d+)?(?:\/(?:[^\s<>]*[^\s<>.,:;!?'")\]])?)?/g;

/** GitHub links `www.example.org`. Linkify's own guessing would link `main.rs` and `README.md` too. */
export function wwwLinks(state: StateCore): void {
  const make = (type: string, nesting: -1 | 0 | 1, content = ""): Token =>
    Object.assign(new state.Token(type, nesting ? "a" : "", nesting), { content, info: nesting ? "auto" : "" });

  for (const inline of state.tokens) {
    if (!inline.children || !inline.content.includes("www.")) continue;
    let depth = 0;
    inline.children = inline.children.flatMap((token) => {
      if (token.tag === "a") depth += token.nesting;
      if (token.type === "html_inline")
        depth += Number(/^<a[\s>]/i.test(token.content)) - Number(/^<\/a\s*>/i.test(token.content));
      if (token.type !== "text" || depth > 0) return [token];
      const parts: Token[] = [];
      let at = 0;
      for (const { 0: address, index } of withLinkEnds(token.content).matchAll(WWW)) {
        const link = make("link_open", 1);
        link.attrSet("href", state.md.normalizeLink(`http://${address}`));
        parts.push(
          make("text", 0, token.content.slice(at, index)),
          link,
          make("text", 0, address),
          make("link_close", -1),
        );
        at = index + address.length;
      }
      return [...parts, make("text", 0, token.content.slice(at))];
    });
  }
}
