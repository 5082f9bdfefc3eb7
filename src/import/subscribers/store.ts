import { writeInBatches } from "../../db/batches.js";
import type { Db } from "../../db/open.js";
import { createSubscriberStore } from "../../db/subscribers.js";
import type { ImportedSubscriber } from "./read.js";

/** Stores an imported list. It can be interrupted and run again. */
export async function storeSubscribers(db: Db, found: ImportedSubscriber[]) {
  const store = createSubscriberStore(db);
  const counts = { added: 0, left: 0, known: 0 };

  function write({ address, hasLeft, since }: ImportedSubscriber): void {
    const known = store.find(address);
    const now = Date.now();
    counts[hasLeft ? "left" : known && known.state !== "pending" ? "known" : "added"] += 1;
    if (!known) store.add(address, hasLeft ? "unsubscribed" : "subscribed", since ?? now);
    else if (hasLeft) {
      const hasResubscribed = known.confirmToken !== null && known.since > (since ?? now);
      if (known.state === "subscribed" && !hasResubscribed) store.setState(known.address, "unsubscribed", now);
    } else if (known.state === "pending") store.setState(known.address, "subscribed", since ?? now);
    // This corrects the dates of an earlier import that could not read them.
    else if (known.state === "subscribed" && known.confirmToken === null) store.backdate(known.address, since ?? now);
  }

  // Unsubscribed rows go first, because a file may list an address twice.
  const ordered = found.toSorted((a, b) => Number(b.hasLeft) - Number(a.hasLeft));
  await writeInBatches(db, ordered, write);
  return counts;
}
