import type { Announcement } from "../../db/announcements.js";
import type { Edition } from "../../pages/edition.js";
import { accountOf } from "../../pages/fediverse.js";
import { plural, utcMinute } from "../../support/text.js";
import { readablePath } from "../../support/urls.js";
import type { Stopped } from "./interruptions.js";
import type { OutboxOwner } from "./owner.js";
import { MAX_ANNOUNCED_AGE_DAYS, type Scanned } from "./scan.js";

const subjectOf = ({ kind, url }: Announcement) =>
  `${{ new: "", edit: "The edit of ", delete: "The deletion of " }[kind]}${readablePath(url) || "a purged entry"}`;

const stoppedText = (one: Stopped) =>
  `${subjectOf(one)} will not be sent ${one.wasPartlySent ? "to the remaining recipients" : "after all"}.`;

export function describeScan(
  owner: OutboxOwner,
  edition: Edition,
  { made, stopped, tooOld, unannounced, formerAccount, profileDueAt, move }: Scanned,
  now: number,
): string[] {
  const when = (time: number) => (time > now ? `at ${utcMinute(time)}` : "now");
  const going = made
    .filter(({ state }) => state === "waiting")
    .map((one) => {
      const hint = one.dueAt > now ? `; \`inkhook outbox cancel ${one.id}\` stops it` : "";
      return `${subjectOf(one)} will be sent to ${owner.audienceOf(edition, one)} ${when(one.dueAt)}${hint}.`;
    });
  const [first = ""] = tooOld;
  const old = tooOld.length === 1 ? `${readablePath(first)} is` : `${plural(tooOld.length, "entry", "entries")} are`;
  return [
    ...stopped.slice(0, 5).map(stoppedText),
    ...going,
    ...(unannounced.length > 2 ? [] : unannounced).map(
      (url) => `${readablePath(url)} has not been announced; see \`inkhook outbox announce\`.`,
    ),
    ...(profileDueAt ? [`The changed profile will be sent to the fediverse ${when(profileDueAt)}.`] : []),
    ...(move
      ? [
          `The followers on ${plural(move.servers, "fediverse server")} will be moved to @${accountOf(edition)} ${when(move.dueAt)}.`,
        ]
      : []),
    ...(formerAccount
      ? [
          `The account was @${formerAccount}. Servers that know it by that name may lose its followers; change it back to keep them.`,
        ]
      : []),
    ...(first
      ? [`${old} dated over ${MAX_ANNOUNCED_AGE_DAYS} days ago, and so not announced; see \`inkhook outbox announce\`.`]
      : []),
  ];
}

export const heldText = (count: number): string =>
  `${count === 1 ? "1 announcement is" : `${count} announcements are`} held. See \`inkhook outbox\`; then \`inkhook outbox send --held\`, or \`cancel --held\`.`;
