import type { Show } from "../entry.js";
import type { FieldReader } from "../fields.js";
import { innerField } from "../front-matter/field.js";
import type { Finding } from "../problems.js";
import { readCategories } from "./categories.js";
import { readLanguage } from "./language.js";
import { readExplicit, readOptional } from "./shared-fields.js";

const EMAIL = /^(?:mailto:|[^<>]*<)?([^\s@<>,;:]+@[^\s@<>,;:.]+(?:\.[^\s@<>,;:.]+)+)>?$/i;

export function readShow(fields: FieldReader, findings: Finding[]): Show {
  const email = fields.first("email", "owneremail") ?? innerField(fields.first("owner"), "email");
  const asType = (text: string) => (/^(?:episodic|serial)$/i.test(text) ? text.toLowerCase() : null);
  return {
    categories: readCategories(fields.all("category", "categories"), findings),
    explicit: readExplicit(fields, findings) ?? false,
    email: readOptional(email, (text) => EMAIL.exec(text)?.[1] ?? null, "one address like me@example.org", findings),
    language: readLanguage(fields.first("language", "lang"), findings),
    serial: readOptional(fields.first("type"), asType, "`episodic` or `serial`", findings) === "serial",
  };
}
