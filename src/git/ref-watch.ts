import { existsSync, watch } from "node:fs";
import { join } from "node:path";

/** Long enough for a push's own post-update to come first. */
const SETTLE_MS = 2000;
/** Polling catches what a watcher misses, such as a branch in a subfolder, and retries a failed publish. */
const POLL_MS = 60_000;

/** Calls `maybeMoved` whenever a branch may have moved. Returns a function that stops watching. */
export function watchRefs(repository: string, maybeMoved: () => void): () => void {
  let settling: NodeJS.Timeout | undefined;
  const onEvent = () => {
    clearTimeout(settling);
    settling = setTimeout(maybeMoved, SETTLE_MS);
  };
  const folders = ["", "refs/heads", "reftable"].map((name) => join(repository, name)).filter(existsSync);
  const watchers = folders.flatMap((folder) => {
    try {
      return watch(folder, onEvent).on("error", () => {});
    } catch {
      // The system has run out of watchers, so only polling remains.
      return [];
    }
  });
  const polling = setInterval(maybeMoved, POLL_MS);
  return () => {
    clearInterval(polling);
    clearTimeout(settling);
    for (const watcher of watchers) watcher.close();
  };
}
