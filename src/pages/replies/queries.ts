import type { Db } from "../../db/open.js";
import { createReplyStore, PLACEHOLDER, REPLY_KINDS, type StoredReply } from "../../db/replies.js";
import { createSecrets } from "../../db/secrets.js";

/** The queries that pages make on app.db. */
export interface ReplyQueries {
  shownAt(entry: string): StoredReply[];
  sign(purpose: string, text: string): string;
}

export const replyQueries = (db: Db): ReplyQueries => ({
  shownAt: createReplyStore(db).shownAt,
  sign: createSecrets(db).sign,
});

const SAMPLE = { ...PLACEHOLDER, source: "", createdAt: 0 };
const WORDS = { author: "A", site: "https://example.org/", url: "https://example.org/", text: "A", html: "<p>A</p>" };

/** One reply of each shape, to check the author's templates with. */
export const SAMPLE_REPLIES: ReplyQueries = {
  shownAt: (entry) => [
    ...REPLY_KINDS.map((kind, at) => ({
      ...{ ...SAMPLE, ...WORDS, entry, kind, isDeleted: false },
      ...{ id: at + 1, parent: kind === "reply" ? REPLY_KINDS.length + 1 : null },
    })),
    { ...SAMPLE, entry, id: REPLY_KINDS.length + 1, parent: 1 },
  ],
  sign: () => "",
};
