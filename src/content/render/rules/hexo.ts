import type { MarkdownIt, StateCore } from "markdown-it";
import { looseHeading } from "./kramdown.js";

const WIDE_SPACE = /^#{1,6}[\u00a0\u3000]/;
/** A language, and words that are not Inkhook's options. */
const CAPTIONED = /^(\S+) +([^\s"={}][^"={}]*)$/;
const OPTION =
  /(?:^|\s)(?:line_number|line_threshold|first_line|wrap|mark|language_attr|highlight):\S+|\s(?:linenos|showLineNumbers)\b(?!=)/g;

/** The words after a fence's language are its caption. */
function captions({ tokens }: StateCore): void {
  for (const token of tokens) {
    const match = token.type === "fence" && CAPTIONED.exec(token.info.replace(OPTION, "").trim());
    if (match) token.info = `${match[1]} title="${match[2]}"`;
  }
}

/** Hexo's code captions, and its headings whose marks are followed by a no-break or ideographic space. */
export function hexoSyntax(md: MarkdownIt): void {
  md.core.ruler.after("block", "code_captions", captions);
  md.block.ruler.after(
    "heading",
    "wide_heading",
    (state, line, endLine, silent) => {
      const start = (state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0);
      return WIDE_SPACE.test(state.src.slice(start, start + 7)) && looseHeading(state, line, endLine, silent);
    },
    { alt: ["paragraph", "reference", "blockquote"] },
  );
}
