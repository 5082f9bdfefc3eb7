import { parseDate } from "../content/dates.js";
import { stemFor } from "../content/post-location.js";
import { orElse } from "../support/errors.js";
import type { Values } from "./model.js";
import type { EditParts } from "./parts.js";
import { isSame } from "./values.js";

export async function mergeText(mine: string, base: string, theirs: string, { committer }: EditParts) {
  if (theirs === base || theirs === mine) return { isClean: true, text: mine };
  if (mine === base) return { isClean: true, text: theirs };
  const ended = (text: string) => text && `${text.trimEnd()}\n`;
  return committer.merge(ended(mine), ended(base), ended(theirs));
}

/** Finds what the author changed in `base`, and what of that is still to be changed in `theirs`. */
export async function mergeValues(mine: Partial<Values>, base: Values, theirs: Values, parts: EditParts) {
  const timeOf = (date: string) => orElse(date, () => String(parseDate(date, parts.live.settings.timezone).time));
  const agree = (name: keyof Values, a: Partial<Values>, b: Values) =>
    isSame(a[name], b[name]) ||
    (name === "date" && timeOf(a.date ?? "") === timeOf(b.date)) ||
    (name === "slug" && a === mine && Boolean(a.slug) && stemFor(a.slug ?? "") === b.slug);
  const names = (Object.keys(mine) as (keyof Values)[]).filter(
    (name) => !agree(name, mine, base) && !agree(name, mine, theirs),
  );
  // An emptied date means the present, so a repeated request finds the date that the first one wrote.
  const isRepeated = (name: keyof Values) => name === "date" && mine.date === "" && !agree(name, base, theirs);
  const wanted = names.filter((name) => !isRepeated(name));
  const changed: Partial<Values> = Object.fromEntries(wanted.map((name) => [name, mine[name]]));
  const clashing = wanted.filter((name) => name !== "body" && !agree(name, base, theirs));
  const body = changed.body === undefined ? undefined : await mergeText(changed.body, base.body, theirs.body, parts);
  return {
    changed: { ...changed, ...(body && { body: body.text }) },
    clashing,
    isClean: clashing.length === 0 && body?.isClean !== false,
  };
}
