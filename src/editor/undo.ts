import type { CatalogEntry } from "../db/catalog.js";
import { labelFor } from "./change-entry.js";
import { noSuchEntry } from "./files.js";
import { type Edit, type OpenedEntry, SaveError, type Version } from "./model.js";
import type { EditParts } from "./parts.js";
import { stateOf } from "./push.js";
import { readValues, refuseFieldChanges, writeValues } from "./values.js";

/** Its pictures stay, so that it can be restored, and because other entries may use them. */
export async function deleteEntry({ path, hash }: Version, { files, tip }: EditParts): Promise<Edit> {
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
  const message = `Delete ${labelFor(current.values, current.path)}`;
  return { path: current.path, changes: [{ path: current.file.path }], message, earlier: [] };
}

/** Restoring never publishes: a version that was a draft stays one, and so does an entry that is not public now. */
export function restoresAsDraft({ values }: OpenedEntry, entry: CatalogEntry | undefined): boolean {
  return values.isDraft || (entry !== undefined && stateOf(entry) !== "public");
}

/** Brings back an earlier version. With no `hash`, it is the last one. */
export async function restoreEntry(path: string, hash: string | undefined, parts: EditParts): Promise<Edit> {
  const { files, tip, entries, writing } = parts;
  const history = await files.history(tip, path);
  const version = history.find((one) => one.hash === (hash ?? one.hash));
  if (!version) throw new SaveError("missing", `The history of ${path} has no such version.`);
  const present = await files.find(tip, path);
  const { mode, path: target } = present ?? { path: history[0]?.path ?? path, mode: undefined };
  const old = await files.read(version);
  const entry = entries.atPath(target.normalize());
  const isHidden = present?.hash !== version.hash && restoresAsDraft(old, entry);
  const needsFlag = isHidden && !readValues(old.text, target).isDraft;
  if (needsFlag) refuseFieldChanges(target, "that version would publish it, so restore it with git");
  const text = needsFlag ? writeValues(old.text, { isDraft: true }, [], writing) : old.text;
  const content = old.encode(text);
  const isSame = present && (present.hash === version.hash || content.equals(await parts.versions.read(present.hash)));
  return {
    path: target.normalize(),
    text,
    changes: isSame ? [] : [{ path: target, mode, content }],
    message: `Restore ${labelFor(old.values, path)}`,
    earlier: [version.hash],
  };
}
