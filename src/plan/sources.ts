import { documentKey } from "../content/document.js";
import type { Place } from "../content/layout.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import type { Rules } from "../engines/rules.js";

/** A source file, which may become an entry. `key` is its document's cache key. */
export interface Source {
  file: SnapshotFile;
  place: Place;
  key: string;
}

/** A snapshot's source files, by path. Most pushes ask for only a few, so each is made when it is first wanted. */
export function openSources({ files }: Snapshot, places: ReadonlyMap<string, Place>, rules: Rules) {
  const made = new Map<string, Source>();

  function get(path: string): Source | undefined {
    const place = made.has(path) ? undefined : places.get(path);
    if (place) {
      const file = files.get(path) as SnapshotFile;
      const key = documentKey(file.hash, place, rules.dialectOf(place)) + (rules.runsTags ? " untagged" : "");
      made.set(path, { file, place, key });
    }
    return made.get(path);
  }

  return {
    places,
    size: places.size,
    get,
    has: (path: string) => places.has(path),
    where(isWanted: (place: Place, path: string) => unknown): Source[] {
      const found: Source[] = [];
      places.forEach((place, path) => {
        if (isWanted(place, path)) found.push(get(path) as Source);
      });
      return found;
    },
  };
}

export type Sources = ReturnType<typeof openSources>;
