import { UserError } from "../../support/errors.js";
import { numberIn } from "./paging.js";
import type { Notice, Visit } from "./section.js";

/** `isStale` means that nothing was done, because the page was out of date, as it is for the second of two taps. */
export type Outcome = Notice & { isStale?: boolean };

export type Actions = Record<string, (form: URLSearchParams) => Outcome>;

/** A form names its rows with `id`, or with the checkboxes `selected`. */
export const idsIn = (fields: URLSearchParams): number[] => [
  ...new Set(fields.getAll(fields.has("id") ? "id" : "selected").map((id) => Number(id) || 0)),
];

/** Runs the action that a form names. Its notice is for the row that the form's address names. */
export function act(actions: Actions, { isFormer, query }: Visit, form: URLSearchParams): Notice {
  const name = form.get("do") ?? "";
  const action = Object.hasOwn(actions, name) && actions[name];
  if (!action) throw new UserError("unknown action; use the buttons on this page");
  const { isStale, ...notice } = action(form);
  // A script reads the status, not the notice.
  if (isStale && isFormer) throw new UserError(notice.text.replace(/^\w/, (first) => first.toLowerCase()).slice(0, -1));
  return { ...notice, row: numberIn(query, "row") };
}
