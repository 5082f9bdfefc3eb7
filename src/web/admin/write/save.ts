import { ConflictError, RefusedError, type Saved, SaveError, type SaveFailure } from "../../../editor/model.js";
import { stateOf } from "../../../editor/push.js";
import { HttpError, messageOf } from "../../../support/errors.js";
import type { Answer, Page, Visit } from "../section.js";
import { faultsOf } from "./faults.js";
import { formPage } from "./form.js";
import { noticeOf, pageFor, readableTime, type WriteParts } from "./parts.js";
import { requestFrom, type Typed, typedFor } from "./typed.js";

export const STATUSES: Record<SaveFailure, number> = {
  invalid: 400,
  forbidden: 403,
  missing: 404,
  conflict: 409,
  rollback: 409,
  unavailable: 503,
};

const PUBLISHED_MEANWHILE =
  "Nothing was saved, because this draft was published meanwhile. Save to make your changes public too, or unpublish it.";

function whatHappened(
  { state, isChanged, path }: Saved,
  before: string | undefined,
  { editor, live }: WriteParts,
): string {
  const opensAt = () => readableTime(live(), editor.entries.atPath(path)?.opensAt ?? 0);
  if (state === "scheduled") return `Scheduled for ${opensAt()}.`;
  if (state === "draft") return before === "public" ? "Unpublished. It is a draft now." : "Saved as a draft.";
  // After a double tap, the browser shows the answer to the second request, which found nothing left to do.
  if (before === "public") return isChanged ? "Saved. The change is live." : "Saved. This version is live.";
  return "Published.";
}

/** Shows the form again, with all that was typed and with what stopped it. */
async function pageAfter(
  error: unknown,
  typed: Typed,
  pressed: string | null,
  visit: Visit,
  parts: WriteParts,
): Promise<Page> {
  const status = error instanceof SaveError ? STATUSES[error.failure] : error instanceof HttpError ? error.status : 500;
  const page = async (shown: Typed, problem: string, more?: object) => ({
    ...(await formPage(visit, shown, parts, { pressed, ...more })),
    status,
    problem,
  });
  if (error instanceof RefusedError)
    return page(typed, "Nothing was saved yet. Fix this, and save again.", {
      faults: faultsOf(error.problems, error.edit, typed),
    });
  if (error instanceof ConflictError) {
    const { current, merged, fields } = error;
    const shown = { ...typedFor(current, merged, parts), once: typed.once };
    const hasMarkers = /^<<<<<<< yours$/m.test(shown.body);
    const fix = hasMarkers
      ? "The text has both versions, between <<<<<<< and >>>>>>>. Keep what you want, and save again."
      : "";
    const clashing = fields.filter((name) => name !== "isDraft");
    const theirs = clashing.map((name) => ({ name, value: [current.values[name]].flat().join(", ") }));
    return page(shown, `${fields.includes("isDraft") ? PUBLISHED_MEANWHILE : error.message} ${fix}`, { theirs });
  }
  if (error instanceof SaveError && error.failure === "missing") {
    if (!typed.revives && parts.editor.entries.latestPathOf(typed.path))
      return page({ ...typed, revives: "1" }, `${typed.path} was deleted meanwhile. Save again to bring it back.`);
    const asNew = { ...typed, path: "", hash: "", shownDate: "", revives: "" };
    return page(asNew, `${error.message} You can save this as a new entry.`);
  }
  if (error instanceof SaveError) return page(typed, error.message);
  if (!(error instanceof HttpError)) parts.onFailure(error);
  const cause = error instanceof HttpError ? messageOf(error) : "The server failed, and its log says why";
  return page(typed, `This may not have been saved. ${cause}. Your text is still here.`);
}

export async function save(visit: Visit, form: URLSearchParams, typed: Typed, parts: WriteParts): Promise<Answer> {
  const { editor, guards, live } = parts;
  const before = typed.path ? editor.entries.atPath(typed.path) : undefined;
  try {
    guards.spendAs(visit.key, "save");
    const request = { ...requestFrom(typed, form.get("do")), endsRollback: form.has("endsRollback") };
    const saved = await editor.save(visit.key.name, request);
    const forget = { saved: typed.once };
    const next =
      visit.path === "note" && !typed.share
        ? pageFor(visit, "", forget)
        : pageFor(visit, "edit", { path: saved.path, ...(typed.whole && { whole: "1" }), ...forget });
    return { seeOther: next, notice: noticeOf(whatHappened(saved, before && stateOf(before), parts), saved, live()) };
  } catch (error) {
    return pageAfter(error, typed, form.get("do"), visit, parts);
  }
}
