import { looseKey } from "../content/routes.js";
import { fingerprint } from "../support/hash.js";
import { labelFor } from "./change-entry.js";
import { noSuchEntry } from "./files.js";
import { type Edit, SaveError, type Version } from "./model.js";
import type { EditParts } from "./parts.js";

/** The records have no URL for an entry that was never public, so the commit that deletes it has this line. */
export const deletionMark = (url: string): string => `Inkhook-Address: ${fingerprint(looseKey(url))}`;

/** Its pictures stay, so that it can be restored, and because other entries may use them. */
export async function deleteEntry({ path, hash }: Version, parts: EditParts): Promise<Edit> {
  const { files, tip, entries } = parts;
  if (!(await files.find(tip, path))) {
    if ((await files.history(tip, path)).length === 0) throw noSuchEntry(path);
    return { path, changes: [], message: "", earlier: [] };
  }
  const current = await files.open(tip, path);
  if (current.hash !== hash)
    throw new SaveError(
      "conflict",
      `${current.path} was not deleted, because it was changed meanwhile. Look at it again first.`,
    );
  const entry = entries.atPath(current.path);
  const mark = entry && !parts.wasEverPublic(entry.identity) ? deletionMark(entry.url) : "";
  const message = `Delete ${labelFor(current.values, current.path)}\n\n${mark}`;
  return { path: current.path, changes: [{ path: current.file.path }], message, earlier: [] };
}

/** Brings back an earlier version, byte for byte. With no `hash`, it is the last one. */
export async function restoreEntry(path: string, hash: string | undefined, { files, tip }: EditParts): Promise<Edit> {
  const history = await files.history(tip, path);
  const version = history.find((one) => one.hash === (hash ?? one.hash));
  if (!version) throw new SaveError("missing", `The history of ${path} has no such version.`);
  const present = await files.find(tip, path);
  const target = present ?? { path: history[0]?.path ?? path, mode: undefined };
  const { text, values } = await files.read(version);
  return {
    path: target.path.normalize(),
    text,
    changes: present?.hash === version.hash ? [] : [{ path: target.path, mode: target.mode, hash: version.hash }],
    message: `Restore ${labelFor(values, path)}`,
    earlier: [version.hash],
  };
}
