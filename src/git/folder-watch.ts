import { type FSWatcher, readdirSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { isHidden } from "../content/layout.js";

/** Saving a file in an editor causes several events. */
const SETTLE_MS = 60;

/**
 * Calls `changed` after anything under `root` changes. Each folder has its own watch: Node's recursive one would
 * enter .git and node_modules, and on Linux loses a file that an editor replaces.
 */
export function watchFolder(root: string, changed: () => void): void {
  const watchers = new Map<string, FSWatcher>();
  let timer: NodeJS.Timeout | undefined;

  function onEvent(_: string, name: string | null): void {
    if (name && isHidden(name)) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      watchAll();
      changed();
    }, SETTLE_MS);
  }

  function watchAll(): void {
    const unseen = new Set(watchers.keys());
    const visit = (folder: string) => {
      try {
        const { ino, birthtimeMs } = statSync(folder);
        const key = `${ino} ${birthtimeMs} ${folder}`;
        if (!unseen.delete(key))
          watchers.set(
            key,
            watch(folder, onEvent).on("error", () => {}),
          );
        for (const entry of readdirSync(folder, { withFileTypes: true })) {
          if (entry.isDirectory() && !isHidden(entry.name)) visit(join(folder, entry.name));
        }
      } catch {
        // The folder was just deleted, and its parent's watcher reports that.
      }
    };
    visit(root);
    for (const key of unseen) {
      watchers.get(key)?.close();
      watchers.delete(key);
    }
  }
  watchAll();
}
