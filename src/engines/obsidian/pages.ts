import { posix } from "node:path";
import { parseDate } from "../../content/dates.js";
import { isDraft } from "../../content/draft.js";
import { readDate } from "../../content/entry-dates.js";
import { asList, createFieldReader, type FieldReader } from "../../content/fields.js";
import type { Field } from "../../content/front-matter/field.js";
import { cleanPath, sitePath } from "../../content/permalink.js";
import { type Finding, warning } from "../../content/problems.js";
import { aliasesFor } from "../../content/query-addresses.js";
import type { ReadPage } from "../../content/reading.js";
import { segment, slugify } from "../../content/slug.js";
import { withoutExtension } from "../paths.js";

const HOME = /^(?:index|home)\.md$/i;
const PAGES = /^pages\//i;

/** `C#` and `C++` must not share the address of `C`. */
const slugOf = (name: string) =>
  slugify(name.replace(/(?<=\p{L})#/gu, " sharp ").replace(/(?<=\p{L})\+\+/gu, " plus plus ")) ||
  segment(name) ||
  "untitled";

function urlOf(inner: string, fields: FieldReader): string {
  const permalink = fields.text("permalink");
  if (permalink) return cleanPath(sitePath(permalink).replace(/(?<!\.html?)$/, "/"));
  if (HOME.test(inner)) return "/";
  const parts = withoutExtension(inner.replace(PAGES, ""))
    .replace(/(?:^|\/)index$/i, "")
    .split("/")
    .filter(Boolean)
    .map(slugOf);
  const slug = segment(fields.text("slug") ?? "");
  return cleanPath(`${posix.join(...(slug ? [...parts.slice(0, -1), slug] : parts))}/`);
}

/** A date is often written as a link to its daily note. */
function withoutBrackets(field: Field): Field {
  const day = /^\[\[(\d{4}-\d\d-\d\d)(?:\|.*)?\]\]$/.exec(String(field.value))?.[1];
  return day ? { ...field, value: day } : field;
}

export function createNoteReader(zone: string): ReadPage {
  return ({ place, fields: written, firstSeen }, findings) => {
    const { inner, isPrivate = false } = place;
    const fields = createFieldReader(written.map(withoutBrackets));
    const url = urlOf(inner, fields);
    const isPage = url === "/" || PAGES.test(inner) || /^about\.md$/i.test(inner);
    // Obsidian gives no property a meaning, so a date that cannot be read does not refuse the push.
    const ofDate: Finding[] = [];
    const date = readDate(fields, [inner], zone, ofDate);
    findings.push(...ofDate.map(({ line, message }) => warning(line, message)));
    return {
      kind: isPage ? "page" : "post",
      url,
      // In Obsidian, `aliases` are other names of a note, and not addresses.
      aliases: fields.all("redirectfrom").flatMap(({ value }) => asList(value, /,\s*/).flatMap(aliasesFor)),
      date: date ?? (isPage ? null : parseDate(firstSeen, zone)),
      // A note's `status` describes its subject, as a page's does.
      draft: isPrivate || isDraft(fields, "page", () => false, findings),
      opensAt: Math.max(0, date?.time ?? 0),
      guid: fields.text("guid"),
      labels: fields
        .all("tags", "tag")
        .flatMap(({ value }) => asList(value, /[,\s]+/))
        .map((tag) => tag.replace(/^#(?=.)/, "")),
    };
  };
}
