import { SaveError } from "../../../editor/model.js";
import { restoresAsDraft } from "../../../editor/undo.js";
import { openingWords } from "../../../editor/values.js";
import type { Answer, Page, Visit } from "../section.js";
import { noticeOf, pageFor, readableTime, type WriteParts } from "./parts.js";

const MAX_DIFF_LINES = 2000;
const KINDS: Record<string, string> = { "+": "added", "-": "removed", "@": "gap" };

/** Lists an entry's versions, or shows what restoring one of them would change. */
export async function historyPage(visit: Visit, { editor, live }: WriteParts): Promise<Page> {
  const path = visit.query.get("path") ?? "";
  const history = await editor.history(path);
  const [last] = history;
  if (!last) throw new SaveError("missing", `The live branch has no history of ${path}.`);
  const current = last.isDeletion ? undefined : await editor.open(path);
  const versions = history.map((version) => ({
    ...version,
    when: readableTime(live(), version.time),
    isCurrent: version.hash === current?.hash && version === last,
    href: pageFor(visit, "history", { path, version: version.hash }),
  }));
  const hash = visit.query.get("version") ?? (current ? undefined : last.hash);
  const chosen =
    versions.find((one) => one.hash === hash && !one.isDeletion) ?? versions.find((one) => one.hash === hash);
  const opened = chosen && (await editor.openEarlier({ path, hash: chosen.hash }));
  const lines = current && chosen ? await editor.difference(current.hash, chosen.hash) : [];
  return {
    template: "write/history.njk",
    title: "History",
    context: {
      path: last.path,
      versions,
      chosen: opened && {
        ...chosen,
        text: opened.text,
        isDraft: restoresAsDraft(opened, current && editor.entries.atPath(current.path)),
        isSame: chosen.hash === current?.hash,
      },
      difference: lines.slice(0, MAX_DIFF_LINES).map((line) => ({ kind: KINDS[line.charAt(0)], text: line.slice(1) })),
      editAt: current && pageFor(visit, "edit", { path: current.path }),
    },
  };
}

export async function restore(visit: Visit, form: URLSearchParams, { editor, live }: WriteParts): Promise<Answer> {
  const confirmed = { endsRollback: form.has("endsRollback") };
  const saved = await editor.restore(visit.key.name, visit.query.get("path") ?? "", form.get("hash") ?? "", confirmed);
  const text = `Restored. It is ${{ public: "live", draft: "a draft", scheduled: "scheduled" }[saved.state]}.`;
  return { seeOther: pageFor(visit, "edit", { path: saved.path }), notice: noticeOf(text, saved, live()) };
}

export async function deletePage(visit: Visit, { editor }: WriteParts): Promise<Page> {
  const { path, hash, values } = await editor.open(visit.query.get("path") ?? "");
  const label = values.title || openingWords(values.body, 8) || path;
  return {
    template: "write/delete.njk",
    title: "Delete",
    context: { path, hash, label, editAt: pageFor(visit, "edit", { path }) },
  };
}

export async function remove(visit: Visit, form: URLSearchParams, { editor, live }: WriteParts): Promise<Answer> {
  const of = { path: form.get("path") ?? "", hash: form.get("hash") ?? "" };
  const saved = await editor.remove(visit.key.name, { of, endsRollback: form.has("endsRollback") });
  const link = { text: "Undo", href: pageFor(visit, "history", { path: saved.path }) };
  return { seeOther: pageFor(visit, ""), notice: { ...noticeOf(`Deleted ${saved.path}.`, saved, live()), link } };
}
