import { momentAt } from "../../content/dates.js";
import { showsReplies } from "../../content/settings/features.js";
import type { CatalogEntry } from "../../db/catalog.js";
import type { StoredReply } from "../../db/replies.js";
import type { Edition } from "../edition.js";
import { safe } from "../theme/templates.js";
import { wordsOf } from "../theme/words.js";

export const FORM_PURPOSE = "comment form";

/** Hugo's themes say `comments`, `comment` or `disableComments`; Jekyll's and Hexo's say `comments`. */
export function isOpenToReplies({ meta }: CatalogEntry): boolean {
  const isOff = (value: unknown) => /^(?:false|no|off|0|closed|disabled|none)$/i.test(String(value));
  return !isOff(meta.comments ?? meta.comment) && meta.disablecomments !== true;
}

export const takesComments = (edition: Edition, entry: CatalogEntry): boolean =>
  Boolean(edition.settings.replies?.comments) && isOpenToReplies(entry) && !edition.isStatic && !edition.isPreview;

export const commentPageUrl = (edition: Edition, entry: CatalogEntry, more: Record<string, string> = {}): string =>
  `${edition.href("/-/comment")}?${new URLSearchParams({ entry: entry.identity, ...more })}`;

/** The form is the same for every reader, so that the page can be cached. */
export const formView = (edition: Edition, entry: CatalogEntry) => ({
  action: edition.href("/-/comment"),
  entry: entry.identity,
  signature: edition.replies?.sign(FORM_PURPOSE, entry.identity),
});

/** A placeholder has a label as its author, so that it makes sense in a template that does not handle placeholders. */
export function replyView(
  edition: Edition,
  reply: Omit<StoredReply, "entry" | "source" | "parent">,
  language: string | undefined,
) {
  const { id, kind, site, url, text, html, isOwner, isDeleted, createdAt } = reply;
  const author = isDeleted ? wordsOf(edition, language).comment_deleted : reply.author;
  const date = momentAt(createdAt, edition.settings.timezone).iso;
  return { id, kind, author, site, url, text, html: safe(html), is_owner: isOwner, is_deleted: isDeleted, date };
}

/** A placeholder is shown only if an answer below it is shown. */
function withoutBarePlaceholders(replies: StoredReply[]): StoredReply[] {
  const byId = new Map(replies.map((reply) => [reply.id, reply]));
  const kept = new Set<StoredReply>();
  for (const reply of replies.filter(({ isDeleted }) => !isDeleted))
    for (let next: StoredReply | undefined = reply; next && !kept.has(next); next = byId.get(next.parent ?? 0))
      kept.add(next);
  return replies.filter((reply) => kept.has(reply));
}

/** In reading order: each reply, and then its answers. */
function inThreads(replies: StoredReply[]): { reply: StoredReply; depth: number; parent?: StoredReply }[] {
  const byId = new Map(replies.map((reply) => [reply.id, reply]));
  const answers = new Map<number | null, StoredReply[]>();
  for (const reply of replies) {
    const parent = byId.has(reply.parent ?? 0) ? reply.parent : null;
    answers.get(parent)?.push(reply) ?? answers.set(parent, [reply]);
  }
  const below = (parent: StoredReply | undefined, depth: number) =>
    (answers.get(parent?.id ?? null) ?? []).map((reply) => ({ reply, depth, parent })).reverse();
  const ordered = [] as ReturnType<typeof below>;
  const waiting = below(undefined, 0);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    ordered.push(next);
    waiting.push(...below(next.reply, next.depth + 1));
  }
  return ordered;
}

/** An entry's `replies`, as docs/replies.md describes it. It is null if there is nothing to show and no form. */
export function repliesView(edition: Edition, entry: CatalogEntry) {
  if (!edition.replies || !showsReplies(edition.settings)) return null;
  const approved = edition.replies.shownAt(entry.identity);
  const ids = new Set(approved.map(({ id }) => id));
  // If a reply was edited and awaits approval again, the owner's answer to it is hidden too.
  const shown = withoutBarePlaceholders(
    approved.filter(({ isOwner, parent }) => !isOwner || parent === null || ids.has(parent)),
  );
  const form = takesComments(edition, entry) ? formView(edition, entry) : undefined;
  if (shown.length === 0 && !form?.signature) return null;
  const view = (reply: StoredReply) => replyView(edition, reply, entry.language);
  const ofKind = (kind: string) => shown.filter((reply) => reply.kind === kind).map(view);
  const answered = new Set(shown.map(({ parent }) => parent));
  const isTalk = ({ id, kind }: StoredReply) => kind === "comment" || kind === "reply" || answered.has(id);
  return {
    comments: inThreads(shown.filter(isTalk)).map(({ reply, depth, parent }) => ({
      ...view(reply),
      depth,
      parent: parent ? { id: parent.id, author: view(parent).author } : null,
      answer_url: form && !reply.isDeleted ? commentPageUrl(edition, entry, { parent: String(reply.id) }) : null,
    })),
    likes: ofKind("like"),
    reposts: ofKind("repost"),
    mentions: ofKind("mention").filter(({ id }) => !answered.has(id)),
    form: form?.signature ? form : null,
  };
}
