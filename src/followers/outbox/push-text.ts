import type { Announcement } from "../../db/announcements.js";
import type { Edition } from "../../pages/edition.js";
import { plural, utcMinute } from "../../support/text.js";
import { readablePath } from "../../support/urls.js";
import type { OutboxOwner } from "./owner.js";
import { OLDEST_NEWS_DAYS, type Scanned } from "./scan.js";

const subjectOf = ({ kind, url }: Announcement) =>
  `${{ new: "", edit: "The edit of ", delete: "The deletion of " }[kind]}${readablePath(url)}`;

/** What a push says of the outbox: what will go out, to how many, and when. */
export function describeScan(
  owner: OutboxOwner,
  edition: Edition,
  { made, stopped, tooOld, passedOver, formerAccount }: Scanned,
  now: number,
): string[] {
  const going = made
    .filter(({ state }) => state === "waiting")
    .map((one) => {
      const when = one.dueAt > now ? `at ${utcMinute(one.dueAt)}; \`inkhook outbox cancel ${one.id}\` stops it` : "now";
      return `${subjectOf(one)} goes out to ${owner.audienceOf(edition, one)} ${when}.`;
    });
  const [first = ""] = tooOld;
  const old = tooOld.length === 1 ? `${readablePath(first)} is` : `${plural(tooOld.length, "entry", "entries")} are`;
  return [
    ...stopped.slice(0, 5).map((one) => `${subjectOf(one)} will not go out after all.`),
    ...going,
    ...(passedOver.length > 2 ? [] : passedOver).map(
      (url) => `${readablePath(url)} has not been announced; see \`inkhook outbox announce\`.`,
    ),
    ...(formerAccount
      ? [
          `The account was @${formerAccount}. Servers that know it by that name may lose its followers; change it back to keep them.`,
        ]
      : []),
    ...(first
      ? [`${old} dated over ${OLDEST_NEWS_DAYS} days ago, and so not announced; see \`inkhook outbox announce\`.`]
      : []),
  ];
}

export const heldText = (count: number): string =>
  `${count === 1 ? "1 announcement is" : `${count} announcements are`} held. See \`inkhook outbox\`; then \`inkhook outbox send --held\`, or \`cancel --held\`.`;
