import { type Request, type Response, Router } from "express";
import { type CommentDraft, commentPage, EMPTY_DRAFT } from "../../pages/replies/comment-page.js";
import { commentPageUrl, takesComments } from "../../pages/replies/view.js";
import { wordsOf } from "../../pages/theme/words.js";
import { type CommentForm, createComments, type Refusal } from "../../replies/comments.js";
import { HttpError } from "../../support/errors.js";
import type { FeatureParts } from "../feature-parts.js";
import { queryOf, readForm } from "../http/form.js";
import { seeOther, sendPrivatePage } from "../http/private-page.js";

/**
 * This fits a comment that is too long, at nine bytes per Chinese character, so that it can be shown to its author
 * again.
 */
const MAX_BYTES = 256 * 1024;
const COME_BACK = { "Retry-After": "60" };

export function routes({ cache, guards, onAppDb, onFailure }: FeatureParts): Router {
  const comments = onAppDb(createComments);

  function refuse(request: Request, response: Response, id: string, draft: CommentDraft, [status, reason]: Refusal) {
    const headers = status === 429 ? COME_BACK : {};
    const html = cache.withLive((edition) => {
      // During a flood no page is rendered, but the reader still gets their text back.
      if (guards.wait(request, "search") > 0 || guards.waitForAll("form") > 0)
        throw new HttpError(status, `${wordsOf(edition)[reason]}\n\n${draft.text}`, headers);
      return commentPage(edition, edition.catalog.entryWithIdentity(id), draft, reason);
    });
    sendPrivatePage(request, response, status, html, headers);
  }

  function take(request: Request, form: CommentForm): Refusal | undefined {
    try {
      const refusal = comments.check(form);
      if (refusal) return refusal;
      if (guards.wait(request, "comment") > 0 || guards.waitForAll("form") > 0) return [429, "comment_busy"];
      return comments.submit(form, guards.clientOf(request));
    } catch (error) {
      onFailure(error, "/-/comment");
      return [503, "comment_busy"];
    }
  }

  return Router()
    .get("/-/comment", (request, response) => {
      guards.spend(request, "search");
      const query = queryOf(request);
      const [status, html] = cache.withLive((edition) => {
        const entry = edition.catalog.entryWithIdentity(query.get("entry") ?? "");
        const isOpen = entry && takesComments(edition, entry);
        const said = !isOpen ? "comment_closed" : query.has("sent") ? "comment_sent" : undefined;
        const draft = { ...EMPTY_DRAFT, parent: query.get("parent") ?? "" };
        return [entry ? 200 : 404, commentPage(edition, entry, draft, said)] as const;
      });
      sendPrivatePage(request, response, status, html);
    })
    .post("/-/comment", async (request, response) => {
      const fields = await readForm(request, MAX_BYTES);
      const { entry: id = "", signature = "", subject: trap = "" } = fields;
      const { name = "", site = "", text = "", parent = "" } = fields;
      const draft = { name, site, text, parent };
      const thanks = cache.withLive((edition) => {
        const entry = edition.catalog.entryWithIdentity(id);
        return entry && takesComments(edition, entry) && commentPageUrl(edition, entry, { sent: "1" });
      });
      const refusal: Refusal | undefined = thanks
        ? take(request, { ...draft, entry: id, signature, trap })
        : [403, "comment_closed"];
      if (refusal) refuse(request, response, id, draft, refusal);
      else seeOther(response, thanks || "/");
    });
}
