import { createReplyStore } from "../db/replies.js";
import { type ReplyQueries, replyQueries } from "../pages/replies/queries.js";
import { orElse } from "../support/errors.js";
import type { AppStores } from "./app-stores.js";

/** If app.db fails, pages are still served, without replies or a comment form. */
export function openShownReplies({ guarded }: AppStores) {
  const store = guarded(createReplyStore);
  const reader = guarded(replyQueries);
  let shown = orElse(0, () => store.revision());
  return {
    source: {
      shownAt: (entry) => orElse([], () => reader.shownAt(entry)),
      sign: (purpose, text) => orElse("", () => reader.sign(purpose, text)),
    } satisfies ReplyQueries,

    changedEntries(): Set<string> {
      const changes = orElse([], () => store.changesSince(shown));
      shown = changes.at(-1)?.revision ?? shown;
      return new Set(changes.map(({ entry }) => entry));
    },
  };
}
