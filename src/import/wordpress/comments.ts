import { hash } from "node:crypto";
import type { ImportedReply } from "../../replies/import.js";
import { plainText } from "../markdown/tree.js";
import { detached } from "../text.js";
import { childrenOf, textOf, type XmlRecord } from "../xml-records.js";
import { withCodeEscaped } from "./code.js";
import { withParagraphs } from "./paragraphs.js";
import { timeOf } from "./records.js";
import { skippedAs } from "./visibility.js";

/** Other types are plugins' notes, such as a shop's order notes. */
const KINDS = new Map<string, ImportedReply["kind"]>([
  ["", "comment"],
  ["comment", "comment"],
  ["review", "comment"],
  ["pingback", "mention"],
  ["trackback", "mention"],
  ["webmention", "mention"],
  ["mention", "mention"],
  ["like", "like"],
  ["repost", "repost"],
]);

/** Merged exports can repeat ids, so a repeated id gets a hash of the comment's text. */
function sourcesOf(comments: XmlRecord[]): string[] {
  const taken = new Set<string>();
  return comments.map((comment) => {
    const id = textOf(comment, "wp:comment_id");
    const isRepeat = taken.size === taken.add(id).size;
    return detached(`wordpress:${id}${isRepeat ? `:${hash("sha1", textOf(comment, "wp:comment_content"))}` : ""}`);
  });
}

/** The approved comments and pingbacks. E-mail and IP addresses are not read. */
export async function* wordPressReplies(records: AsyncIterable<XmlRecord>): AsyncGenerator<ImportedReply> {
  const authors = new Set<string>();
  for await (const item of records) {
    if (item.name === "wp:author") authors.add(detached(textOf(item, "wp:author_id")));
    if (item.name !== "item" || skippedAs(item, [textOf(item, "wp:post_type")])) continue;
    const entries = detached([textOf(item, "link"), `/?p=${textOf(item, "wp:post_id")}`].filter(Boolean));
    const comments = childrenOf(item, "wp:comment");
    for (const [at, source] of sourcesOf(comments).entries()) {
      const comment = comments[at] as XmlRecord;
      const field = (name: string) => textOf(comment, `wp:comment_${name}`);
      const kind = KINDS.get(field("type"));
      const isComment = kind === "comment";
      yield {
        source,
        entries,
        kind: kind ?? "comment",
        author: plainText(field("author")).replace(/(?<=\S)@\S+\.\w+$/, ""),
        state: kind && field("approved") === "1" ? "approved" : "dropped",
        parent: Number(field("parent")) > 0 ? detached(`wordpress:${field("parent")}`) : undefined,
        ...(isComment ? { site: field("author_url") } : { url: field("author_url") }),
        html: `<p>${withParagraphs(withCodeEscaped(field("content").replace(/\r\n?/g, "\n")))}`,
        createdAt: timeOf(comment, "wp:comment_date_gmt") || timeOf(comment, "wp:comment_date") || 0,
        isOwner: isComment && Number(field("user_id")) > 0 && authors.has(field("user_id")),
      };
    }
  }
}
