import { hash } from "node:crypto";
import type { Words } from "../content/settings/words.js";
import type { Db } from "../db/open.js";
import { createReplyStore, NETWORK } from "../db/replies.js";
import { createSecrets } from "../db/secrets.js";
import { type CommentDraft, parentIdOf } from "../pages/replies/comment-page.js";
import { FORM_PURPOSE } from "../pages/replies/view.js";
import { createInbox } from "./inbox.js";
import { commentHtml } from "./markdown.js";
import { cleanName, cleanText, MAX_NAME, MAX_TEXT, typedUrl } from "./text.js";

/** Why a comment is rejected: an HTTP status and the key of the theme's message. */
export type Refusal = [status: number, reason: keyof Words];

export interface CommentForm extends CommentDraft {
  entry: string;
  signature: string;
  /** A honeypot field, which people leave empty and bots fill in. */
  trap: string;
}

export function createComments(db: Db) {
  const inbox = createInbox(db);
  const replies = createReplyStore(db);
  const secrets = createSecrets(db);

  /** If the reply was deleted while its answer was being typed, the answer goes under a placeholder. */
  function parentFor(entry: string, id: number, createdAt: number): number | null {
    const answered = replies.find(id);
    if (answered) return answered.entry === entry && answered.state === "approved" ? id : null;
    const source = `deleted:${id}`;
    return replies.bySource(entry, source)?.id ?? replies.addPlaceholder({ entry, source, createdAt });
  }

  return {
    /** Validates the form. A failure here does not count against the sender's rate limit. */
    check({ entry, signature, trap, name, site, text }: CommentForm): Refusal | undefined {
      if (!secrets.isSigned(FORM_PURPOSE, entry, signature)) return [400, "comment_stale"];
      if (trap.trim() !== "") return [400, "comment_trapped"];
      if (cleanText(name) === "" || cleanText(text) === "") return [400, "comment_incomplete"];
      if (cleanText(name).length > MAX_NAME || cleanText(text).length > MAX_TEXT) return [413, "comment_too_long"];
      return site.trim() !== "" && !typedUrl(site.trim()) ? [400, "comment_bad_site"] : undefined;
    },

    submit(form: CommentForm, network: string): Refusal | undefined {
      const author = cleanName(form.name);
      const text = cleanText(form.text);
      const createdAt = Date.now();
      const site = typedUrl(form.site.trim());
      const answered = parentIdOf(form);
      // A form that is sent twice in a day is one comment.
      const same = JSON.stringify([author, site, text, answered, new Date(createdAt).toISOString().slice(0, 10)]);
      const comment = {
        ...({ entry: form.entry, kind: "comment", url: null, author, site, text, createdAt } as const),
        html: commentHtml(text),
        source: `comment:${hash("sha256", same).slice(0, 32)}`,
        sender: NETWORK + secrets.sign("network", network),
      };
      const receipt = replies.atomically(() => {
        const parent = answered && parentFor(form.entry, answered, createdAt);
        const outcome = inbox.receive({ ...comment, parent });
        replies.prune(parent);
        return outcome;
      });
      return receipt === "taken" ? undefined : receipt === "full" ? [429, "comment_busy"] : [403, "comment_blocked"];
    },
  };
}
