import { hash } from "node:crypto";
import type { Words } from "../content/settings/words.js";
import type { Db } from "../db/open.js";
import { createReplyStore, NETWORK } from "../db/replies.js";
import { createSecrets } from "../db/secrets.js";
import type { CommentDraft } from "../pages/replies/comment-page.js";
import { FORM_PURPOSE } from "../pages/replies/view.js";
import { createInbox } from "./inbox.js";
import { commentHtml } from "./markdown.js";
import { cleanName, cleanText, MOST_NAME, MOST_TEXT, typedUrl } from "./text.js";

/** Why a comment is not taken: its status, and the theme's word for it. */
export type Refusal = [status: number, reason: keyof Words];

export interface CommentForm extends CommentDraft {
  entry: string;
  signature: string;
  /** People leave it empty, and robots fill it. */
  trap: string;
}

export function createComments(db: Db) {
  const [inbox, replies, secrets] = [createInbox(db), createReplyStore(db), createSecrets(db)];

  return {
    /** What is wrong with the form itself. Finding it costs the sender none of its allowance. */
    check({ entry, signature, trap, name, site, text }: CommentForm): Refusal | undefined {
      if (!secrets.isSigned(FORM_PURPOSE, entry, signature)) return [400, "comment_stale"];
      if (trap.trim() !== "") return [400, "comment_trapped"];
      if (cleanText(name) === "" || cleanText(text) === "") return [400, "comment_incomplete"];
      if (cleanText(name).length > MOST_NAME || cleanText(text).length > MOST_TEXT) return [413, "comment_too_long"];
      return site.trim() !== "" && !typedUrl(site.trim()) ? [400, "comment_bad_site"] : undefined;
    },

    /** Stores a checked form. `network` is where it came from. */
    submit(form: CommentForm, network: string): Refusal | undefined {
      const [author, text, createdAt] = [cleanName(form.name), cleanText(form.text), Date.now()];
      const answered = replies.find(Number(form.parent) || 0);
      const parent = answered?.entry === form.entry && answered.state === "approved" ? answered.id : null;
      const site = typedUrl(form.site.trim());
      // A form that is sent twice in a day is one comment.
      const same = JSON.stringify([author, site, text, parent, new Date(createdAt).toISOString().slice(0, 10)]);
      const receipt = inbox.receive({
        ...{ entry: form.entry, parent, kind: "comment", url: null, author, site, text, createdAt },
        html: commentHtml(text),
        source: `comment:${hash("sha256", same).slice(0, 32)}`,
        sender: NETWORK + secrets.sign("network", network),
      });
      return receipt === "taken" ? undefined : receipt === "full" ? [429, "comment_busy"] : [403, "comment_blocked"];
    },
  };
}
