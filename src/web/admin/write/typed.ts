import { randomUUID } from "node:crypto";
import { parseDate } from "../../../content/dates.js";
import { FORMATS, formatOf } from "../../../content/formats.js";
import type { OpenedEntry, SaveRequest, Values } from "../../../editor/model.js";
import { MEDIA_PATH } from "../../../editor/pictures.js";
import { stateOf } from "../../../editor/push.js";
import { fieldsIn, isEditedWhole } from "../../../editor/values.js";
import { orElse } from "../../../support/errors.js";
import { collapseSpaces, escapeHtml } from "../../../support/text.js";
import { localTime, type WriteParts } from "./parts.js";

const NAMES = [
  "path",
  "hash",
  "once",
  "whole",
  "revives",
  "section",
  "title",
  "body",
  "tags",
  "shownTags",
  "date",
  "shownDate",
  "slug",
  "description",
  "canShare",
  "share",
] as const;

const SEPARATOR = /[,，、]/;

/** The fields of the editor's form. If `whole` is set, `body` is the whole file. */
export type Typed = Record<(typeof NAMES)[number], string>;

export function typedFrom(form: URLSearchParams): Typed {
  const typed = Object.fromEntries(NAMES.map((name) => [name, form.get(name) ?? ""])) as Typed;
  return { ...typed, body: typed.body.replace(/\r\n?/g, "\n"), once: typed.once || randomUUID() };
}

/** Fills the form with a version of an entry, or with `changed` on top of it. */
export function typedFor(
  opened: OpenedEntry,
  changed: Pick<SaveRequest, "values" | "text">,
  { editor, live }: WriteParts,
): Typed {
  const { path, hash } = opened;
  const blank = { ...typedFrom(new URLSearchParams()), path, hash };
  if (changed.text !== undefined || isEditedWhole(path) || !fieldsIn(opened.text))
    return { ...blank, whole: "1", body: changed.text ?? opened.text };

  const edition = live();
  const entry = editor.entries.atPath(path);
  const { title, body, tags, slug, description, isShared, date } = { ...opened.values, ...changed.values };
  // A post with no date of its own shows the one that it has from its path or its history.
  const derived = entry?.date && !entry.draft ? localTime(edition, entry.date.time) : "";
  const shown = (written: string) =>
    orElse(derived, () => localTime(edition, parseDate(written, edition.settings.timezone).time));
  return {
    ...blank,
    ...{ title, body, slug, description, tags: tags.join(", ") },
    shownTags: JSON.stringify(opened.values.tags),
    date: shown(date),
    shownDate: shown(opened.values.date),
    canShare: entry && stateOf(entry) === "public" ? "" : "1",
    share: isShared ? "1" : "",
  };
}

/** Splits on commas, apart from those inside a tag that the entry had. */
function tagsIn({ tags, shownTags }: Typed): string[] {
  const shown: unknown = orElse([], () => JSON.parse(shownTags));
  const whole = [shown].flat().filter((tag): tag is string => typeof tag === "string" && SEPARATOR.test(tag));
  const found: string[] = [];
  for (let rest = tags.trim(); rest; ) {
    const tag = whole.find((one) => rest.startsWith(one)) ?? rest.split(SEPARATOR, 1)[0] ?? "";
    found.push(tag);
    rest = rest.slice(tag.length).replace(/^[\s,，、]+/, "");
  }
  return found;
}

/** `action` is the button that was pressed. */
export function requestFrom(typed: Typed, action: string | null): SaveRequest {
  const { path, hash, once, title, body, slug, description } = typed;
  const target = path
    ? { of: { path, hash }, revives: Boolean(typed.revives) }
    : { once, section: typed.section || undefined };
  if (typed.whole) return { ...target, text: body };
  const values: Partial<Values> = {
    ...{ title, body, slug, description },
    tags: tagsIn(typed),
    ...(typed.date !== typed.shownDate && { date: typed.date }),
    ...(typed.canShare && { isShared: Boolean(typed.share) }),
    // A new entry is public only if its author asks for that.
    ...((action === "publish" || action === "draft" || !path) && {
      isDraft: action !== "publish" && action !== "preview",
    }),
  };
  return { ...target, values };
}

/** How a picture is written in the entry's format. */
export function pictureSyntax({ path }: Typed): "markdown" | "rst" | "html" {
  const format = formatOf(path) ?? "markdown";
  return FORMATS[format].isMarkdown ? "markdown" : format === "rst" ? format : "html";
}

/** Adds the pictures that came with a form to the end of its text. */
export function withPictures(typed: Typed, form: URLSearchParams, { live }: WriteParts): Typed {
  const alt = collapseSpaces(form.get("alt") ?? "");
  const pictures = form.getAll("picture").map((name) => {
    const url = live().href(MEDIA_PATH + name);
    if (pictureSyntax(typed) === "rst") return `.. image:: ${url}\n   :alt: ${alt}`;
    return pictureSyntax(typed) === "markdown"
      ? `![${alt.replace(/[\\[\]<>`*_&${]/g, "\\$&")}](${url})`
      : `<img src="${url}" alt="${escapeHtml(alt)}">`;
  });
  return pictures.length > 0
    ? { ...typed, body: `${[typed.body.trimEnd(), ...pictures].join("\n\n").trimStart()}\n` }
    : typed;
}
