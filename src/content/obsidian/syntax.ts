import type { MarkdownIt, Token } from "markdown-it";
import { lazyPackage } from "../../support/lazy.js";
import type { Collector } from "../render/collector.js";
import { marker } from "../render/markers.js";
import { blockIds, embedsAsBlocks } from "./blocks.js";
import { callouts } from "./callouts.js";
import { hashtags, leftComments, markdownLinks, taskMarks, wikilinks } from "./inline.js";

const highlights = lazyPackage<(md: MarkdownIt) => void>("markdown-it-mark");

/** Obsidian's syntax. Its comments are removed earlier, before tags and shortcodes are run. */
export function obsidianSyntax(md: MarkdownIt): void {
  md.use(highlights());
  md.inline.ruler.before("link", "wikilinks", wikilinks);
  md.inline.ruler.before("link", "hashtags", hashtags);
  md.inline.ruler.before("link", "left_comments", leftComments);
  md.core.ruler.after("block", "task_marks", taskMarks);
  md.core.ruler.after("block", "block_ids", blockIds);
  md.core.ruler.after("alerts", "callouts", callouts);
  md.core.ruler.after("inline", "markdown_links", markdownLinks);
  md.core.ruler.after("markdown_links", "embeds_as_blocks", embedsAsBlocks);

  const on = (type: string, render: (token: Token, collector: Collector) => string) => {
    md.renderer.rules[type] = (tokens, at, _, env) => render(tokens[at] as Token, env?.collector as Collector);
  };
  on("note_embed", ({ content }, collector) => {
    collector.url(content, "link");
    return marker("note", content);
  });
  on("callout_title_open", ({ content }, { text }) => {
    text.enter("summary");
    return content;
  });
  on("callout_title_close", ({ content }, { text }) => {
    text.leave("summary");
    text.add(" ");
    return content;
  });
}
