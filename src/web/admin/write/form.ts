import { sharedPath } from "../../../content/sharing.js";
import { MAX_UPLOAD_BYTES } from "../../../editor/limits.js";
import { stateOf } from "../../../editor/push.js";
import { isEditedWhole } from "../../../editor/values.js";
import { labelOf } from "../../../pages/entries/view.js";
import { readablePath } from "../../../support/urls.js";
import type { Page, Visit } from "../section.js";
import { faultsOf } from "./faults.js";
import { pageFor, readableTime, type WriteParts } from "./parts.js";
import { pictureSyntax, type Typed, typedFor, typedFrom } from "./typed.js";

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
        other: !isEditedWhole(path) && linkTo("edit", typed.whole ? {} : { whole: "1" }),
      },
      places: path ? [] : await editor.sections(),
      timezone: edition.settings.timezone,
      language: entry?.lang ?? entry?.language ?? edition.settings.language,
      forScript: JSON.stringify({
        key: secrets.sign("autosave key", ""),
        // The blog's scripts can list the names of the browser's copies, so this one reveals no path.
        slot: secrets.sign("autosave slot", JSON.stringify([visit.path, entry?.identity ?? path, typed.whole])),
        isAnswer: visit.request.method === "POST",
        pictureSyntax: pictureSyntax(typed),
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
  // After a save, its notice has the warnings.
  const known = parts
    .live()
    .problems()
    .filter(({ file }) => file === opened.path && !visit.query.has("saved"));
  return formPage(visit, typed, parts, { faults: faultsOf(known, opened, typed) });
}
