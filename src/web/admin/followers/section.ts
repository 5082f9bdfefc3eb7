import { createOutboxOwner } from "../../../followers/outbox/owner.js";
import type { Edition } from "../../../pages/edition.js";
import { NO_SMTP } from "../../../remote/mail.js";
import { utcMinute } from "../../../support/text.js";
import { readableUrl } from "../../../support/urls.js";
import { act } from "../actions.js";
import { noSuchPage, type Page, type SectionModule } from "../section.js";
import { outboxActions } from "./actions.js";
import { viewOf } from "./announcement.js";

const MAX_SHOWN = { open: 100, finished: 10, pauses: 20, failures: 20, recipients: 20 };

export const open: SectionModule["open"] = ({ cache, onAppDb, isReplica, sendsMail }) => {
  const owner = onAppDb(createOutboxOwner);
  const { live } = cache;
  const actions = outboxActions(owner, live, isReplica);

  function warningOf({ settings }: Edition): string | undefined {
    if (isReplica) return "This server is a replica, so it sends nothing.";
    return !sendsMail && (settings.newsletter || settings.replies?.notify)
      ? `No mail can be sent: ${NO_SMTP}.`
      : undefined;
  }

  function page(edition: Edition): Page {
    // Sorted by id, so that no action moves a row within its list.
    const all = owner
      .list(edition)
      .toSorted((a, b) => a.id - b.id)
      .map((one) => viewOf(edition, one, isReplica));
    const unfinished = all.filter(({ isFinished }) => !isFinished);
    const list = unfinished.slice(0, MAX_SHOWN.open);
    const context = {
      ...owner.audience(),
      settings: edition.settings,
      warning: warningOf(edition),
      list,
      unshown: unfinished.length - list.length,
      held: unfinished.filter(({ state }) => state === "held"),
      finished: all
        .filter(({ isFinished }) => isFinished)
        .slice(-MAX_SHOWN.finished)
        .reverse(),
      pauses: owner
        .pauses()
        .slice(0, MAX_SHOWN.pauses)
        .map((pause) => ({ ...pause, until: utcMinute(pause.until) })),
      failures: owner
        .failures()
        .slice(0, MAX_SHOWN.failures)
        .map(({ recipients, error, state, dueAt }) => ({
          error,
          count: recipients.length,
          recipients: recipients.slice(0, MAX_SHOWN.recipients).map((recipient) => readableUrl(recipient)),
          retry: state === "waiting" && utcMinute(Math.max(dueAt, Date.now())),
        })),
    };
    return { template: "followers.njk", title: "Followers", context, rows: list.length };
  }

  return {
    get({ path }) {
      if (path) throw noSuchPage();
      return cache.withLive(page);
    },
    post: (visit, form) => ({ seeOther: visit.href("followers"), notice: act(actions, visit, form) }),
  };
};
