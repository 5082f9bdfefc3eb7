import { type EditionStore, isFromFuture } from "../db/editions.js";
import type { Records } from "../db/records.js";

/**
 * Corrects the times that were recorded while the clock ran ahead. A URL with a future time counts as never public, so
 * it would neither redirect nor answer 410. Only a scheduled entry has a reason to hold one.
 */
export function correctFutureTimes(records: Records, editions: EditionStore): void {
  // An index that is behind does not know which entries are scheduled.
  if (!editions.live()?.settingsKey) return;
  const now = Date.now();
  const scheduled = new Set(editions.scheduled(now).map(({ identity, opensAt }) => `${identity} ${opensAt}`));
  const early = records.urlsHeldAfter(now).filter(({ identity, since }) => !scheduled.has(`${identity} ${since}`));
  if (early.length === 0 && !isFromFuture(editions.live())) return;

  // Their order decides which entry held a URL last, so each distinct time keeps its place.
  const times = [...new Set(early.map(({ since }) => since))];
  const corrected = new Map(times.map((since, index) => [since, now - times.length + index]));
  records.write(
    (writer) => {
      for (const { url, identity, since } of early) writer.holdUrl(url, identity, corrected.get(since) ?? now, now);
    },
    () => editions.resetChangedAt(now),
  );
}
