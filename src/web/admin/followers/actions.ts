import type { OutboxOwner } from "../../../followers/outbox/owner.js";
import type { Edition } from "../../../pages/edition.js";
import { UserError } from "../../../support/errors.js";
import { plural } from "../../../support/text.js";
import { type Actions, idsIn, type Outcome } from "../actions.js";
import { type AnnouncementView, viewOf } from "./announcement.js";

const nameOf = ([first, ...others]: AnnouncementView[]) =>
  others.length > 0 ? `${others.length + 1} announcements` : `the announcement of “${first?.name}”`;

export function outboxActions(owner: OutboxOwner, live: () => Edition, isReplica: boolean): Actions {
  function named(form: URLSearchParams): AnnouncementView[] {
    const all = idsIn(form).map((id) => viewOf(live(), owner.describe(live(), id), isReplica));
    if (all.length === 0) throw new UserError("the form names no announcement");
    return all;
  }

  function describeSending(chosen: AnnouncementView[]): Outcome {
    const [first] = chosen;
    const name = nameOf(chosen);
    if (isReplica) return { text: `Queued ${name}, but this server is a replica and sends nothing.` };
    if (chosen.every(({ state }) => state === "starting")) return { text: `Already sending ${name}.` };
    if (!first || chosen.length > 1) return { text: `Sending ${name} now.` };
    const remaining = plural(first.waiting + first.missed, "remaining recipient");
    return { text: `Sending ${name} now${first.to || ` to ${remaining}`}.` };
  }

  return {
    send(form) {
      const all = named(form);
      const chosen = all.filter(({ isFinished, missed }) => !isFinished || missed > 0);
      if (chosen.length === 0) {
        const isSent = all.every(({ state }) => state === "sent");
        const text = isSent
          ? `Already sent ${nameOf(all)}.`
          : `It is too late to send ${nameOf(all)} after cancelling.`;
        return { text, isStale: true };
      }
      owner.send(chosen.map(({ id }) => id));
      return describeSending(chosen);
    },

    cancel(form) {
      const all = named(form);
      if (all.every(({ state }) => state === "cancelled")) return { text: `Already cancelled ${nameOf(all)}.` };
      const chosen = all.filter(({ isFinished, state }) => !isFinished && state !== "incomplete");
      if (chosen.length === 0)
        return { text: `Already sent ${nameOf(all)}, so it is too late to cancel.`, isStale: true };
      owner.cancel(chosen.map(({ id }) => id));
      const sent = chosen.reduce((sum, one) => sum + one.sent, 0);
      const details = [
        ...(sent > 0 ? [`${plural(sent, "message was", "messages were")} sent before that.`] : []),
        ...(chosen.length < all.length ? [`${plural(all.length - chosen.length, "other")} had already ended.`] : []),
      ];
      return { text: `Cancelled ${nameOf(chosen)}.`, details };
    },
  };
}
