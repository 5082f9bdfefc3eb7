import type { DescribedAnnouncement } from "../../../followers/outbox/owner.js";
import type { Edition } from "../../../pages/edition.js";
import { utcMinute } from "../../../support/text.js";
import { rowName } from "../entry-name.js";

const KINDS = { new: "New entry", edit: "Edit", delete: "Deletion" };

/** An announcement as the owner sees it. One that is due counts as being sent, because the next tick releases it. */
export function viewOf(edition: Edition, announcement: DescribedAnnouncement, isReplica: boolean) {
  const { id, kind, state, entry, title, due, audience, sent, waiting, failed, skipped } = announcement;
  const time = utcMinute(Date.parse(due));
  const isStarting = state === "waiting" && !isReplica && Date.parse(due) <= Date.now();
  const to = audience ? ` to ${audience}` : "";
  const counts = Object.entries({ sent, waiting, failed, "left out": skipped })
    .flatMap(([name, count]) => (count > 0 ? `${count} ${name}` : []))
    .join(", ");
  const progress: Record<string, string> = {
    held: `Held until you send it${to}`,
    waiting: isStarting ? `Being sent${to}` : `Waiting until ${time} to go${to}`,
    sending: `Being sent since ${time}: ${counts}`,
    incomplete: `This did not reach everyone: ${counts}`,
    sent: `Sent at ${time}: ${counts || "there were no recipients"}`,
    cancelled: counts ? `Cancelled: ${counts}` : "Cancelled",
  };
  return {
    id,
    state: isStarting ? "starting" : state,
    kind: KINDS[kind],
    name: rowName(edition, entry, title) || "A purged entry",
    href: title === null ? null : entry,
    progress: progress[state],
    to,
    waiting,
    missed: failed + skipped,
    sent,
    isFinished: state === "sent" || state === "cancelled",
  };
}

export type AnnouncementView = ReturnType<typeof viewOf>;
