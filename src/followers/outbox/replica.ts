import type { AnnouncementStore } from "../../db/announcements.js";
import type { Edition } from "../../pages/edition.js";
import type { Client } from "../../remote/client.js";
import { MINUTE } from "../../support/durations.js";
import { SITE_MARK_HEADER } from "../../support/site-mark.js";

/** A proxy may balance requests across several servers. */
const PROBES = 4;

/**
 * A restored site may replace the original or be its replica. It is a replica while another site responds at its public
 * URL. If nothing responds, the last result stands. `mark` identifies this site.
 */
export function createReplicaCheck(store: AnnouncementStore, client: Client, mark: string) {
  let askedAt = 0;
  return async (edition: Edition, oldestAnswer = MINUTE): Promise<boolean> => {
    if (store.fact("restored at") === undefined) return false;
    if (Date.now() - askedAt >= oldestAnswer) {
      const ask = () =>
        client.fetch(edition.absolute("/-/health")).then(
          ({ headers }) => headers[SITE_MARK_HEADER],
          () => undefined,
        );
      const marks = (await Promise.all(Array.from({ length: PROBES }, ask))).filter(Boolean);
      if (marks.length > 0) store.setFact("is replica", String(marks.some((other) => other !== mark)));
      askedAt = Date.now();
    }
    return store.fact("is replica") === "true";
  };
}
