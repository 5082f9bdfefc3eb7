import { posix } from "node:path";
import { minuteStem, stemFor } from "../content/post-location.js";
import { DAY } from "../support/durations.js";
import { fingerprint } from "../support/hash.js";
import { changeEntry, isFuture, labelFor, otherFields } from "./change-entry.js";
import { type Edit, SaveError, type SaveRequest, type Values } from "./model.js";
import type { EditParts } from "./parts.js";
import { checkedSlug, placesOf, postLocation } from "./paths.js";
import { createPictureLinker } from "./pictures.js";
import { NO_VALUES, openingWords, readValues, writeValues } from "./values.js";

/** A form that was sent already may be filled with something else, which must not replace the first entry. */
const markOf = (once: string, { title, body }: Values) =>
  `Inkhook-Request: ${fingerprint(JSON.stringify([once, title || body.trim().slice(0, 30)]))}`;

/** Finds the first free name, and then skips `clashes` more, whose addresses have turned out to be taken. */
async function choosePath(values: Values, section: string | undefined, clashes: number, parts: EditParts) {
  const { writing, now, versions, tip, entries } = parts;
  const day = (values.date || now).slice(0, 10);
  const place = placesOf(parts, day).find(({ name }) => name === section);
  if (section && !place) throw new SaveError("invalid", `This blog has no section "${section}". Choose another.`);
  const isUntitled = !values.title && !values.slug;
  const isUnnamed = isUntitled && place?.namesByMinute;
  const { folder, isDated } = isUnnamed ? { ...place, isDated: false } : (place ?? postLocation(parts, day));
  const ofWords = values.slug
    ? checkedSlug(values.slug)
    : stemFor(values.title || openingWords(values.body, 6) || "note");
  const first = isUnnamed ? minuteStem(now) : ofWords;
  for (let number = 1, skipped = 0; ; number += 1) {
    const stem = number === 1 ? first : `${first}-${number}`;
    const name = posix.join(folder, isDated ? `${day}-${stem}` : stem);
    // A note that happens to get a deleted one's name is another entry, and must not get its address.
    if (isUntitled && entries.latestPathOf(`${name}.md`)) continue;
    if ((await versions.filesAt(tip, [`${name}.md`, name])).length > 0 || skipped++ < clashes) continue;
    // Without the key, some engines would take the address from the title.
    const needsKey = !writing.lacksSlugKey && (writing.needsSlugKey || number > 1 || isUnnamed || values.slug);
    return { path: `${name}.md`, slug: needsKey ? stem : "" };
  }
}

export async function newEntry(request: SaveRequest, clashes: number, parts: EditParts): Promise<Edit> {
  const { writing, now, versions, tip } = parts;
  const given =
    request.text === undefined ? request.values : { ...readValues(request.text, ""), date: "", isDraft: true };
  const values = { ...NO_VALUES, ...given };
  if (!values.title && !values.body.trim() && otherFields(request.fields).length === 0)
    throw new SaveError("invalid", "There is nothing to save yet. Write some text, or add a picture.");

  const mark = request.once ? markOf(request.once, values) : "";
  const first = mark ? await versions.addedWith(tip, mark, request.onceWithinMs ?? 30 * DAY) : undefined;
  if (first && (await parts.files.find(tip, first.path))) {
    const { date, slug, title, isDraft, ...others } = values;
    const created = await parts.files.read(first);
    // What this request asked for the first time may have been changed since, and is not asked for again.
    const state = isDraft === created.values.isDraft ? {} : { isDraft };
    const again = { ...others, ...state, ...(title && { title }), ...(date && { date }), ...(slug && { slug }) };
    return changeEntry({ ...request, values: again }, created, parts);
  }

  const { path, slug } = await choosePath(values, request.section, clashes, parts);
  const pictures = createPictureLinker(path, parts);
  const filled = {
    ...values,
    slug,
    title: values.title || (writing.needsTitle ? openingWords(values.body, 8) || "Note" : ""),
    // A draft gets its date when it is published.
    date: values.date || (values.isDraft && !writing.requiredDate ? "" : now),
  };
  // A whole file says nothing of the drafts folder that it may have come from, so it starts as a draft.
  const text =
    request.text === undefined
      ? writeValues("", pictures.link(filled), otherFields(pictures.link(request.fields)), writing)
      : writeValues(pictures.link(request.text), { isDraft: true }, [], writing);
  return {
    path,
    text,
    changes: [{ path, content: Buffer.from(text) }, ...(await pictures.changes())],
    message: `${values.isDraft ? "Draft" : "Add"} ${labelFor(values, path)}\n\n${mark}`,
    earlier: [],
    isHidden: values.isDraft || isFuture(values.date, parts),
    isPublishing: !values.isDraft,
    isNew: true,
  };
}
