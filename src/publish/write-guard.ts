import { decodeText } from "../content/decode.js";
import { formatOf } from "../content/formats.js";
import { isHidden } from "../content/layout.js";
import { error, inFile, type Problem } from "../content/problems.js";
import type { Snapshot, SnapshotFile } from "../content/snapshot.js";
import { findTemplateCode } from "../engines/tags/template-code.js";
import type { Layout } from "../plan/read-layout.js";
import { orElse } from "../support/errors.js";
import { shorten } from "../support/text.js";

const PICTURE = /\.(?:jpg|png|webp|gif)$/;

export interface GuardedChange {
  before: Snapshot;
  after: Snapshot;
  /** That of `before`, because reading the layout of `after` could already run what was written. */
  layout: Layout;
  /** Earlier versions of the entry, whose tags may stay. */
  earlier: Buffer[];
}

const differing = ({ files }: Snapshot, other: Snapshot) =>
  [...files.values()].filter(({ path, hash, type }) => {
    const same = other.files.get(path);
    return same?.hash !== hash || same.type !== type;
  });

async function findNewCode(
  file: SnapshotFile,
  { after, layout, earlier }: GuardedChange,
): Promise<Problem | undefined> {
  const { runsTemplates, tagsThatRun = (tags) => tags } = layout.rules;
  if (!runsTemplates) return undefined;
  const format = formatOf(file.path) ?? "html";
  const codeIn = (bytes: Buffer) => {
    const { text } = decodeText(bytes, layout.settings);
    const found = findTemplateCode(text, format, runsTemplates);
    const running = new Set(
      tagsThatRun(
        found.map((code) => code.text),
        text,
      ),
    );
    return found.filter((code) => running.has(code.text));
  };
  const known = new Set(earlier.flatMap((bytes) => orElse([], () => codeIn(bytes))).map(({ key }) => key));
  for await (const [, bytes] of after.read([file])) {
    const added = codeIn(bytes).find(({ key }) => !known.has(key));
    if (!added) continue;
    const fix = added.escape
      ? `put it ${added.escape} if it is text, or push the change with git`
      : "push the change with git";
    const message = `this blog's engine could run ${shorten(added.text, 60)} as a template, and a write key cannot add or change one; ${fix}`;
    return inFile(file.path, error(added.line, message));
  }
  return undefined;
}

/** A `write` key may change entries, add pictures and move an entry's files. Returns the first change that is not one of those. */
export async function findForbiddenChange(change: GuardedChange): Promise<Problem | undefined> {
  const { before, after, layout } = change;
  const gone = differing(before, after);
  const added = differing(after, before);
  const isEntry = ({ path }: SnapshotFile) =>
    before.files.has(path)
      ? layout.sources.has(path)
      : formatOf(path) !== undefined && !isHidden(path) && layout.roleOf(path).is !== "template";
  const isMoved = ({ hash }: SnapshotFile) =>
    gone.some((old) => old.hash === hash && layout.assets.has(old.path) && !after.files.has(old.path)) &&
    added.some((one) => one.hash === hash && !before.files.has(one.path));
  const isNewPicture = ({ path }: SnapshotFile) => PICTURE.test(path) && !before.files.has(path);

  const other = [...gone, ...added].find(
    (file) => file.type !== "file" || !(isEntry(file) || isNewPicture(file) || isMoved(file)),
  );
  if (other)
    return inFile(other.path, error(1, "a write key can change only entries and their pictures; push this with git"));
  for (const file of added.filter(isEntry)) {
    const problem = await findNewCode(file, change);
    if (problem) return problem;
  }
  return undefined;
}
