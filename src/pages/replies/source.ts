import type { Db } from "../../db/open.js";
import { createReplyStore, type StoredReply } from "../../db/replies.js";
import { createSecrets } from "../../db/secrets.js";

/** What pages need of app.db. */
export interface ReplySource {
  shownAt(entry: string): StoredReply[];
  sign(purpose: string, text: string): string;
}

export const replySource = (db: Db): ReplySource => ({
  shownAt: createReplyStore(db).shownAt,
  sign: createSecrets(db).sign,
});

const SAMPLE = { state: "approved", source: "", target: null, sender: null, isOwner: false, createdAt: 0 } as const;
const WORDS = { author: "A", site: "https://example.org/", url: "https://example.org/", text: "A", html: "<p>A</p>" };

/** One reply of each shape, to check the author's templates with. */
export const SAMPLE_REPLIES: ReplySource = {
  shownAt: (entry) =>
    (["comment", "reply", "like", "repost", "mention"] as const).map((kind, at) => ({
      ...{ ...SAMPLE, ...WORDS, entry, kind },
      ...{ id: at + 1, parent: kind === "reply" ? 1 : null },
    })),
  sign: () => "",
};
