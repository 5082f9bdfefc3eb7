import { createSecrets } from "../../../db/secrets.js";
import { SaveError } from "../../../editor/model.js";
import { MEDIA_PATH } from "../../../editor/pictures.js";
import { causeOf, HttpError, isDiskFull } from "../../../support/errors.js";
import { editorOf } from "../../editor.js";
import { NO_STORE } from "../../http/headers.js";
import { warmUpIndexer } from "../../warm-up.js";
import type { Answer, Page, SectionModule, Visit } from "../section.js";
import { editPage, formPage, newPage } from "./form.js";
import { deletePage, historyPage, remove, restore } from "./history.js";
import { listPage } from "./list.js";
import { pageFor, type WriteParts } from "./parts.js";
import { sendPreview } from "./preview.js";
import { STATUSES, save } from "./save.js";
import { typedFrom, withPictures } from "./typed.js";

const PAGES = new Map<string, (visit: Visit, parts: WriteParts) => Page | Promise<Page>>([
  ["", listPage],
  ["post", newPage],
  ["note", newPage],
  ["edit", editPage],
  ["history", historyPage],
  ["delete", deletePage],
]);
const ACTIONS = new Map([
  ["history", restore],
  ["delete", remove],
]);
const FORMS = ["post", "note", "edit"];

export const open: SectionModule["open"] = (given) => {
  const { cache, guards, onFailure } = given;
  const editor = editorOf(given);
  const { live } = cache;
  const parts: WriteParts = { editor, guards, live, onFailure, secrets: given.onAppDb(createSecrets) };

  /** Every page warns of a rollback, before anything is typed. */
  function withRollback<T extends Answer>(answer: T): T {
    if (!answer || !("template" in answer)) return answer;
    const { commit, branchTip } = editor.records.head();
    return commit === branchTip
      ? answer
      : { ...answer, context: { ...answer.context, rolledBackTo: commit?.slice(0, 7) } };
  }

  async function get(visit: Visit): Promise<Page> {
    const page = PAGES.get(visit.path);
    if (!page) throw new HttpError(404, "There is no such admin page");
    if (editor.whyUnavailable)
      return { template: "write/message.njk", title: "No editor here", context: { text: editor.whyUnavailable } };
    if (FORMS.includes(visit.path)) warmUpIndexer(given);
    try {
      return withRollback(await page(visit, parts));
    } catch (error) {
      if (!(error instanceof SaveError)) throw error;
      const path = visit.query.get("path") ?? "";
      const isDeleted = error.failure === "missing" && visit.path !== "history" && editor.entries.latestPathOf(path);
      const context = {
        text: error.message,
        isLinked: true,
        history: isDeleted && pageFor(visit, "history", { path }),
      };
      return {
        template: "write/message.njk",
        title: "This cannot be opened",
        status: STATUSES[error.failure],
        context,
      };
    }
  }

  const typedIn = (form: URLSearchParams) => withPictures(typedFrom(form), form, parts);
  const picturesLeftOut = (form: URLSearchParams) => [
    ...form.getAll("refused"),
    ...form.getAll("unsent").flatMap((name) => (name ? `Choose ${name} again, because it was not kept.` : [])),
  ];

  async function keep(visit: Visit, form: URLSearchParams): Promise<Page> {
    if (!FORMS.includes(visit.path)) return get(visit);
    const leftOut = picturesLeftOut(form);
    return withRollback(
      await formPage(visit, typedIn(form), parts, {
        leftOut,
        pressed: form.get("do"),
        alt: leftOut.length > 0 ? form.get("alt") : "",
      }),
    );
  }

  async function post(visit: Visit, form: URLSearchParams): Promise<Answer> {
    const [refusal] = picturesLeftOut(form);
    if (visit.path === "upload") {
      const name = form.get("picture");
      if (!name) throw new HttpError(400, refusal ?? "Choose a picture");
      return void visit.response.set(NO_STORE).json({ url: live().href(MEDIA_PATH + name) });
    }
    if (FORMS.includes(visit.path)) {
      if (form.get("do") === "preview") return sendPreview(visit, typedIn(form), parts);
      if (refusal) return { ...(await keep(visit, form)), status: 400, problem: "Nothing was saved yet." };
      return withRollback(await save(visit, form, typedIn(form), parts));
    }
    const act = ACTIONS.get(visit.path);
    if (!act) throw new HttpError(405, "This page has no form", { Allow: "GET, HEAD" });
    guards.spendAs(visit.key, "save");
    return act(visit, form, parts).catch(async (error) => {
      if (!(error instanceof SaveError)) throw error;
      return { ...(await get(visit)), status: STATUSES[error.failure], problem: error.message };
    });
  }

  return {
    get,
    post,
    keep,

    /** A picture that fails must not take the form's text with it. */
    async receive({ key }, { filename, chunks }, form): Promise<void> {
      if (!filename || editor.whyUnavailable) return;
      try {
        guards.spendAs(key, "draft");
        form.append("picture", await editor.uploads.add(chunks, filename));
      } catch (error) {
        const isExpected = isDiskFull(error) || (error instanceof HttpError && error.status === 429);
        if (!(error instanceof SaveError || isExpected)) throw error;
        form.append("refused", isExpected ? `${filename} was not added: ${causeOf(error)}.` : causeOf(error));
      }
    },
  };
};
