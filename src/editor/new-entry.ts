import { posix } from "node:path";
import { minuteStem, stemFor } from "../content/post-location.js";
import { postSectionsOf } from "../content/sections.js";
import { DAY } from "../support/durations.js";
import { fingerprint } from "../support/hash.js";
import { changeEntry, isFuture, labelFor, otherFields } from "./change-entry.js";
import { type Edit, SaveError, type SaveRequest, type Values } from "./model.js";
import type { EditParts } from "./parts.js";
import { postLocation } from "./paths.js";
import { createPictureLinker } from "./pictures.js";
import { NO_VALUES, openingWords, readValues, writeValues } from "./values.js";

/** A browser's Back button restores the form with its `once`, and the author may then write something else in it. */
const markOf = (once: string, { title, body }: Values) =>
  `Inkhook-Request: ${fingerprint(JSON.stringify([once, title || body.trim().slice(0, 30)]))}`;

/** Finds the first free name, and then skips `clashes` more, whose addresses have turned out to be taken. */
async function choosePath(values: Values, section: string | undefined, clashes: number, parts: EditParts) {
  const { writing, live, now, versions, tip } = parts;
  if (section && !postSectionsOf(live.settings).includes(section))
    throw new SaveError("invalid", `This blog has no section "${section}". Choose another.`);
  const day = (values.date || now).slice(0, 10);
  const isUnnamed = section && !values.title && !values.slug;
  const { folder, isDated } = section
    ? { folder: writing.root + section, isDated: !isUnnamed }
    : postLocation(parts, day);
  const first = isUnnamed
    ? minuteStem(now)
    : stemFor(values.slug || values.title || openingWords(values.body, 6) || "note");
  for (let number = 1, skipped = 0; ; number += 1) {
    const stem = number === 1 ? first : `${first}-${number}`;
    const name = posix.join(folder, isDated ? `${day}-${stem}` : stem);
    if ((await versions.filesAt(tip, [`${name}.md`, name])).length > 0 || skipped++ < clashes) continue;
    // Without the key, some engines would take the address from the title.
    const needsKey = !writing.lacksSlugKey && (number > 1 || isUnnamed || values.slug);
    return { path: `${name}.md`, slug: needsKey ? stem : "" };
  }
}

export async function newEntry(request: SaveRequest, clashes: number, parts: EditParts): Promise<Edit> {
  const { writing, now, versions, tip } = parts;
  const given = request.text === undefined ? request.values : { ...readValues(request.text, ""), date: "" };
  const values = { ...NO_VALUES, ...given };
  if (!values.title && !values.body.trim() && otherFields(request.fields).length === 0)
    throw new SaveError("invalid", "There is nothing to save yet. Write some text, or add a picture.");

  const mark = request.once ? markOf(request.once, values) : "";
  const first = mark ? await versions.addedWith(tip, mark, request.onceWithinMs ?? 30 * DAY) : undefined;
  if (first && (await parts.files.find(tip, first.path, true))) {
    const { date, slug, title, ...others } = values;
    const again = { ...others, ...(title && { title }), ...(date && { date }), ...(slug && { slug }) };
    return changeEntry({ ...request, values: again }, await parts.files.read(first), parts);
  }

  const { path, slug } = await choosePath(values, request.section, clashes, parts);
  const pictures = createPictureLinker(path, parts);
  const filled = {
    ...values,
    slug,
    title: values.title || (writing.needsTitle ? openingWords(values.body, 8) || "Note" : ""),
    // A draft gets its date when it is published.
    date: values.date || (values.isDraft ? "" : now),
  };
  const text =
    pictures.link(request.text) ??
    writeValues("", pictures.link(filled), otherFields(pictures.link(request.fields)), writing);
  return {
    path,
    text,
    changes: [{ path, content: Buffer.from(text) }, ...(await pictures.changes())],
    message: `${values.isDraft ? "Draft" : "Add"} ${labelFor(values, path)}\n\n${mark}`,
    earlier: [],
    isHidden: values.isDraft || isFuture(values.date, parts),
    isNew: true,
  };
}
