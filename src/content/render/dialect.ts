import { oncePer } from "../../support/lazy.js";
import type { TextHints } from "../decode.js";
import type { HeadingIdRule } from "./heading-ids.js";

/** The options for reading a blog's text. All but the first three imitate other engines. */
export interface Dialect extends TextHints {
  breaks: boolean;
  typographer: boolean;
  /** What version 0.3 added: diagrams, galleries, players, embeds, attributes and bare LaTeX environments. */
  rich?: boolean;
  /** Obsidian's wikilinks, embeds, comments, highlights, callouts and tags. */
  obsidian?: boolean;
  /** It also makes an ellipsis of three dots, and leaves the front matter alone. */
  enginesTypographer?: boolean;
  /** That of the file's place. */
  defaultTitle?: string;
  headingIds?: HeadingIdRule;
  /** Raw HTML is left out, as Hugo leaves it out. */
  dropsHtml?: boolean;
  definitionLists?: boolean;
  emoji?: boolean;
  /** remark-directive's `:::note`, which the engine runs as it runs tags. */
  directives?: boolean;
  /** The engine may publish an entry without its body, so every body goes through it. */
  mayHideBodies?: boolean;
  /** Python-Markdown's `!!! note`. */
  admonitions?: boolean;
  /** As with markdown-it-attrs, a list of attributes may end any paragraph, item or cell. */
  trailingAttributes?: boolean;
  noIndentedCode?: boolean;
  /** Indented code may name its language in a first line such as `:::python`. */
  codeMarks?: boolean;
  /** `<!-- toc -->` marks the place of a table of contents. */
  tocComment?: boolean;
  /** `#Title`, with no space. */
  looseHeadings?: boolean;
  /**
   * What kramdown and Python-Markdown share: abbreviations, HTML blocks that end with their element, `markdown="1"`,
   * emphasis beside any punctuation, and spaces in a link's URL.
   */
  extra?: boolean;
  /** A whole HTML page has its front matter in its head. */
  htmlPages?: boolean;
  /** Tables with no header, `{::comment}`, and `{: #id}` under a heading. */
  kramdown?: boolean;
  /** A caption after a fence's language, and any kind of space after a heading's marks. */
  hexo?: boolean;
}

/** The dialect's part of a document's cache key. */
export const dialectKey = oncePer(({ breaks, typographer, defaultTitle, ...others }: Dialect): string => {
  const names = Object.entries(others).flatMap(([name, value]) => (value === true ? name : value || []));
  if (defaultTitle) names.push(`title=${defaultTitle}`);
  return [`${Number(breaks)}${Number(typographer)}`, ...names.sort()].join(",");
});
