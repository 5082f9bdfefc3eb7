import type { Entry } from "./entry.js";
import type { FieldReader } from "./fields.js";
import { type Finding, warning } from "./problems.js";

const IRI = /^[a-z][a-z0-9+.-]*:(?:[^\s\p{Cc}<>"{}|\\^`%]|%[0-9a-f]{2})*$/iu;
const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** Imported Ghost ids are accepted, because subscribers already have them. */
const GHOST_ID = /^[0-9a-f]{24}$/;

/** An invalid id is still sent as written, because subscribers may already have it. */
export function checkFeedId({ kind, guid }: Pick<Entry, "kind" | "guid">, fields: FieldReader): Finding[] {
  const field = fields.first("guid", "id");
  if (!field || guid === null) return [];
  const written = `\`${field.key}: ${guid}\``;
  if (kind === "post" && ![IRI, UUID, GHOST_ID].some((form) => form.test(guid))) {
    const fix = `remove it or write one like \`${field.key}: tag:example.org,2026:name\``;
    const message = `${written} is not a valid Atom id; ${fix}, but note that subscribers who have this post would get it again`;
    return [warning(field.line, message)];
  }
  if (kind === "show" && !UUID.test(guid))
    return [warning(field.line, `${written} is not a valid podcast guid; enter the show's UUID, or remove this line`)];
  return [];
}
