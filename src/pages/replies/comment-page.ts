import type { Words } from "../../content/settings/words.js";
import type { CatalogEntry } from "../../db/catalog.js";
import { PLACEHOLDER } from "../../db/replies.js";
import type { Edition } from "../edition.js";
import { entryView } from "../entries/view.js";
import { renderPage } from "../theme/render-page.js";
import { wordsOf } from "../theme/words.js";
import { formView, replyView, takesComments } from "./view.js";

/** What a reader has typed. */
export interface CommentDraft {
  name: string;
  site: string;
  text: string;
  parent: string;
}

export const EMPTY_DRAFT: CommentDraft = { name: "", site: "", text: "", parent: "" };

export const parentIdOf = ({ parent }: CommentDraft): number | null =>
  /^[1-9]\d{0,14}$/.test(parent) ? Number(parent) : null;

/** The form on its own page, for answering a comment or correcting a refused one. `comment_sent` shows no form. */
export function commentPage(
  edition: Edition,
  entry: CatalogEntry | undefined,
  draft: CommentDraft,
  said?: keyof Words,
) {
  const words = wordsOf(edition, entry?.language);
  const id = parentIdOf(draft);
  const shown = entry && id ? edition.replies?.shownAt(entry.identity) : undefined;
  const parent =
    id && shown && (shown.find((reply) => reply.id === id) ?? { ...PLACEHOLDER, id, createdAt: edition.now });
  const hasForm = entry && said !== "comment_sent" && takesComments(edition, entry);
  return renderPage(
    edition,
    "comment.njk",
    { title: words.comment_add, path: null, language: entry?.language, home: entry?.home },
    {
      entry: entry ? entryView(edition, entry) : null,
      form: hasForm ? formView(edition, entry) : null,
      parent: parent ? replyView(edition, parent, entry?.language) : null,
      draft,
      message: said && words[said],
    },
  );
}
