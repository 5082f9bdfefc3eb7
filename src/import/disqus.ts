import type { ImportedReply } from "../replies/import.js";
import { detached } from "./text.js";
import { childOf, textOf, type XmlRecord } from "./xml-records.js";

/** A Disqus export lists its threads, and then its posts. E-mail and IP addresses are not read. */
export async function* disqusReplies(records: AsyncIterable<XmlRecord>): AsyncGenerator<ImportedReply> {
  const threads = new Map<string, string[]>();
  const idOf = (record?: XmlRecord) => detached(record?.attributes["dsq:id"] ?? "");
  for await (const record of records) {
    if (record.name === "thread")
      threads.set(idOf(record), [textOf(record, "link"), textOf(record, "id")].filter(Boolean).map(detached));
    if (record.name !== "post") continue;
    const is = (flag: string) => /^(?:true|1)$/i.test(textOf(record, flag));
    const parent = childOf(record, "parent");
    const message = textOf(record, "message");
    const author = childOf(record, "author");
    const isHeld = childOf(record, "isApproved") && !is("isApproved");
    yield {
      source: `disqus:${idOf(record)}`,
      parent: parent && `disqus:${idOf(parent)}`,
      entries: threads.get(idOf(childOf(record, "thread"))) ?? [],
      state: is("isSpam") || is("isDeleted") ? "dropped" : isHeld ? "pending" : "approved",
      kind: "comment",
      author: textOf(author, "name") || textOf(author, "username"),
      site: textOf(author, "link"),
      // The oldest Disqus messages are plain text.
      html: /<(?:p|br)\b/i.test(message) ? message : `<p>${message.replaceAll("\n", "<br>")}</p>`,
      createdAt: Date.parse(textOf(record, "createdAt").replace(/(?<=T[\d:.]+)$/, "Z")) || 0,
    };
  }
}
