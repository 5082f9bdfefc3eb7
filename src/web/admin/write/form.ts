import { sharedPath } from "../../../content/sharing.js";
import { MAX_UPLOAD_BYTES } from "../../../editor/limits.js";
import { stateOf } from "../../../editor/push.js";
import { labelOf } from "../../../pages/entries/view.js";
import { readablePath } from "../../../support/urls.js";
import type { Page, Visit } from "../section.js";
import { faultsOf } from "./faults.js";
import { pageFor, readableTime, type WriteParts } from "./parts.js";
import { isMarkdown, type Typed, typedFor, typedFrom } from "./typed.js";

/** Names the browser's copy of a form. The blog's scripts can list such names, so it reveals no path. */
export const autosaveSlot = ({ path, whole }: Typed, visit: Visit, { secrets }: WriteParts): string =>
  secrets.sign("autosave slot", JSON.stringify([visit.path, path, whole]));

export async function formPage(visit: Visit, typed: Typed, parts: WriteParts, more: object = {}): Promise<Page> {
  const { editor, live, secrets } = parts;
  const edition = live();
  const { path } = typed;
  const entry = path ? editor.entries.atPath(path) : undefined;
  const state = entry && stateOf(entry);
  const shareToken = entry?.isShared && state !== "public" && editor.records.liveFileAt(path)?.shareToken;
  const isNote = visit.path === "note";
  const linkTo = (name: string, query = {}) => pageFor(visit, name, { path, ...query });
  const heading = path ? "Edit" : isNote ? "New note" : "New post";
  return {
    template: "write/form.njk",
    title: entry ? `Edit ${labelOf(entry)}` : heading,
    script: "editor",
    context: {
      heading,
      form: typed,
      action: pageFor(visit, visit.path, path ? { path } : {}),
      isNote,
      state,
      address: entry && { text: readablePath(entry.url), href: edition.href(entry.url) },
      opensAt: entry && readableTime(edition, entry.opensAt),
      sharedAt: shareToken && edition.absolute(sharedPath(shareToken)),
      links: path && {
        history: linkTo("history"),
        delete: linkTo("delete"),
        other: linkTo("edit", typed.whole ? {} : { whole: "1" }),
      },
      places: path ? [] : await editor.sections(),
      timezone: edition.settings.timezone,
      language: entry?.lang ?? entry?.language ?? edition.settings.language,
      forScript: JSON.stringify({
        key: secrets.sign("autosave key", ""),
        slot: autosaveSlot(typed, visit, parts),
        isAnswer: visit.request.method === "POST",
        isMarkdown: isMarkdown(typed),
        maxUpload: MAX_UPLOAD_BYTES,
        uploadUrl: pageFor(visit, "upload"),
        pingUrl: visit.href("assets/app.webmanifest"),
        now: readableTime(edition, Date.now()).replace(" ", "T"),
      }),
      ...more,
    },
  };
}

/** A phone's share menu puts a title, a text and a link in the query. */
export async function newPage(visit: Visit, parts: WriteParts): Promise<Page> {
  const shared = ["title", "text", "url"].map((name) => visit.query.get(name)?.trim()).filter(Boolean);
  const section = visit.path === "note" ? await parts.editor.noteSection() : undefined;
  const fields = { body: [...new Set(shared)].join("\n\n"), section: section ?? "", canShare: "1" };
  return formPage(visit, typedFrom(new URLSearchParams(fields)), parts);
}

export async function editPage(visit: Visit, parts: WriteParts): Promise<Page> {
  const opened = await parts.editor.open(visit.query.get("path") ?? "");
  const typed = typedFor(opened, visit.query.has("whole") ? { text: opened.text } : {}, parts);
  const known = parts
    .live()
    .problems()
    .filter(({ file }) => file === opened.path);
  return formPage(visit, typed, parts, { faults: faultsOf(known, opened, typed) });
}
