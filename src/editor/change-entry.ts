import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { dateInPath, parseDate } from "../content/dates.js";
import { isInDrafts } from "../content/layout.js";
import { orElse } from "../support/errors.js";
import { printable, shorten } from "../support/text.js";
import type { EntryFile } from "./files.js";
import { mergeText, mergeValues } from "./merge.js";
import { ConflictError, type Edit, type OpenedEntry, type SaveRequest, type Values, type Version } from "./model.js";
import type { EditParts } from "./parts.js";
import { checkedSlug, moveOwnFiles, outOfDrafts, postLocation, renamed } from "./paths.js";
import { createPictureLinker } from "./pictures.js";
import type { FieldChange } from "./source/fields.js";
import { fieldNamed, NO_VALUES, openingWords, readValues, refuseFieldChanges, writeValues } from "./values.js";

/** Names an entry in a commit's subject. */
export function labelFor({ title, body }: Pick<Values, "title" | "body">, path: string): string {
  const words = title || openingWords(body, 8);
  return printable(words ? `"${shorten(words, 56)}"` : path);
}

export const otherFields = (fields: SaveRequest["fields"] = {}): FieldChange[] =>
  Object.entries(fields).map(([key, value]) => ({ path: [key], value }));

export const isFuture = (date: string | null | undefined, { live }: EditParts): boolean =>
  orElse(false, () => parseDate(date ?? "", live.settings.timezone).time > Date.now() + 5000);

/** A post that goes public for the first time is dated now, unless it has a date or its file's name schedules it. */
function needsDate({ path, values }: EntryFile, parts: EditParts): boolean {
  const entry = parts.entries.atPath(path);
  if (values.date || isFuture(dateInPath(path), parts) || (entry && parts.wasEverPublic(entry.identity))) return false;
  // A translation has the date of its original.
  if (entry?.language) return false;
  return entry?.kind !== "page" || posix.dirname(path) === postLocation(parts, parts.now.slice(0, 10)).folder;
}

/** Adds what follows from the author's changes: a date, a flag, or another path. */
function completed(changed: Partial<Values>, wantsDraft: boolean | undefined, current: EntryFile, parts: EditParts) {
  const { writing, now } = parts;
  const isFlagged = readValues(current.text, "").isDraft;
  const wasDraft = parts.entries.atPath(current.path)?.draft ?? current.values.isDraft;
  const isPublishing = wantsDraft === false && (wasDraft || current.values.isDraft);
  const values = { ...changed };
  const flags: FieldChange[] = [];
  let { path } = current;

  if (isPublishing || (wantsDraft && !wasDraft)) values.isDraft = wantsDraft;
  // Its folder's defaults hide it.
  if (isPublishing && !isFlagged && !isInDrafts(path))
    flags.push({ path: [writing.draftFlag.key], value: writing.draftFlag.shown });
  const losesDate = changed.date === "" && !(wantsDraft ?? wasDraft);
  if (losesDate || (isPublishing && !changed.date && needsDate(current, parts))) values.date = now;
  if (isPublishing && isInDrafts(path)) {
    const day = orElse(now, () => parseDate(values.date || current.values.date, parts.live.settings.timezone).iso);
    path = outOfDrafts(path, day.slice(0, 10), parts);
  }
  const slug = changed.slug && checkedSlug(changed.slug);
  if (slug) values.slug = writing.lacksSlugKey ? undefined : slug;
  if (slug && writing.lacksSlugKey) path = renamed(path, slug, writing);
  return { values, flags, path, isPublishing, slug };
}

/** `edited` is the version that the author saw. It is merged with any later change. */
export async function changeEntry(
  request: SaveRequest,
  edited: Version | OpenedEntry,
  parts: EditParts,
): Promise<Edit> {
  const { files, tip, writing } = parts;
  const isRevived = request.revives && !(await files.find(tip, edited.path));
  const current = await (isRevived ? files.openDeleted : files.open)(tip, edited.path);
  const known =
    edited.hash === current.hash ? current : "text" in edited ? edited : await files.openEarlier(tip, edited);
  // If the history was rewritten, nothing tells whose change a difference is, so each one is a conflict.
  const base = known ?? { text: "", values: NO_VALUES, fields: {} };
  const pictures = createPictureLinker(current.path, parts);
  const { isDraft, ...given } = pictures.link(request.values ?? {});
  let { path } = current;
  let text: string;
  let verb = "Edit";
  let wishes: Pick<Edit, "isHidden" | "isPublishing" | "slug"> = {};

  if (request.text === undefined) {
    refuseFieldChanges(path);
    const { changed, clashing, isClean } = await mergeValues(given, base.values, current.values, parts);
    const fields = Object.entries(pictures.link(request.fields ?? {})).filter(
      ([key, value]) => !isDeepStrictEqual(value, fieldNamed(base, key)),
    );
    // The author was editing a draft, and means neither to publish these words nor to withdraw a public post.
    const isTouched = isDraft ?? Object.keys(changed).length > 0;
    if (base.values.isDraft && !current.values.isDraft && isTouched) clashing.push("isDraft");
    const hasClashingField = fields.some(
      ([key]) => !isDeepStrictEqual(fieldNamed(base, key), fieldNamed(current, key)),
    );
    if (!isClean || clashing.length > 0 || hasClashingField) {
      const body = pictures.unlink(changed.body ?? current.values.body);
      throw new ConflictError(current, { values: { ...current.values, ...changed, body } }, clashing);
    }
    const whole = completed(changed, isDraft, current, parts);
    text = writeValues(
      current.text,
      whole.values,
      [...whole.flags, ...otherFields(Object.fromEntries(fields))],
      writing,
    );
    path = whole.path;
    verb = whole.isPublishing ? "Publish" : whole.values.isDraft ? "Unpublish" : verb;
    const isHidden = isDraft || isFuture(changed.date ?? (whole.isPublishing ? current.values.date : ""), parts);
    wishes = { isHidden, isPublishing: whole.isPublishing, slug: whole.slug };
  } else {
    const merged = await mergeText(pictures.link(request.text), base.text, current.text, parts);
    if (!merged.isClean) throw new ConflictError(current, { text: pictures.unlink(merged.text) }, []);
    text = merged.text;
  }

  const { file } = current;
  const isMoved = path !== current.path;
  const written = { path: isMoved ? path : file.path, mode: file.mode, content: current.encode(text) };
  const moved = isMoved ? [{ path: file.path }, ...(await moveOwnFiles(current.path, path, parts))] : [];
  return {
    path,
    text,
    changes:
      isMoved || isRevived || text !== current.text ? [written, ...moved, ...(await pictures.changes(path))] : [],
    message: `${verb} ${labelFor(readValues(text, path), path)}`,
    earlier: [current.hash],
    ...wishes,
  };
}
