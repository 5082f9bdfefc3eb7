import { asBoolean, asText, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import type { Kind } from "./layout.js";
import { error, type Finding, warning } from "./problems.js";

export const HIDING_STATUS = /^(?:drafts?|hidden|private|pending|unpublished|skip|trash|future-draft|auto-draft)$/i;
const PUBLIC_STATUS = /^(?:publish(?:ed)?|public|live|final|done|finished|future|scheduled|unlisted)$/i;

const statusOf = ({ value }: Field) => (asText(value) ?? "").replace(/^["']|["']$/g, "");
const notBoolean = ({ key, value }: Field) => `\`${key}: ${asText(value) ?? "…"}\` is neither true nor false`;

/** Any one draft flag wins, even if another contradicts it. An unreadable flag is an error. */
export function isDraft(fields: FieldReader, kind: Kind, wasPublic: () => boolean, findings: Finding[]): boolean {
  const flag = (field: Field): boolean | null => {
    const value = asBoolean(field.value);
    if (value === null) findings.push(error(field.line, `${notBoolean(field)}; write one of them`));
    return value;
  };
  const hides = (field: Field): boolean => {
    const status = statusOf(field);
    if (HIDING_STATUS.test(status)) return true;
    // The `status` of a page or a project usually describes its subject, as in "maintained".
    const isAboutSubject = kind !== "post" && kind !== "episode" && /^status$/i.test(field.key);
    if (PUBLIC_STATUS.test(status) || isAboutSubject) return false;
    const staysPublic = wasPublic();
    const outcome = staysPublic
      ? "does not hide this entry, which is already published; write `draft: true` if it should"
      : `is not understood, so this is kept as a draft; write \`${field.key}: public\`, or rename the key`;
    findings.push(warning(field.line, `\`${field.key}: ${status}\` ${outcome}`));
    return !staysPublic;
  };
  const password = fields.first("password");
  if (password) findings.push(warning(password.line, "posts cannot have passwords, so this is kept as a draft"));

  const signs = [
    password !== undefined,
    ...fields.all("draft", "isdraft", "private").map((field) => flag(field) !== false),
    ...fields.all("published", "publish").map((field) => !holdsDate(field) && flag(field) !== true),
    ...fields.all("status", "visibility").map(hides),
  ];
  return signs.includes(true);
}

/** Any one flag makes an entry unlisted, including an unreadable one. */
export function isUnlisted(fields: FieldReader, findings: Finding[]): boolean {
  const flags = fields.all("unlisted", "hidden");
  for (const field of flags.filter(({ value }) => asBoolean(value) === null))
    findings.push(warning(field.line, `${notBoolean(field)}, so this entry is unlisted; write one of them`));
  return (
    flags.some(({ value }) => asBoolean(value) !== false) ||
    fields.all("status", "visibility").some((field) => /^unlisted$/i.test(statusOf(field)))
  );
}

/** Some engines write the date under `published`. */
export function holdsDate({ value }: Field): boolean {
  return /\d{4}/.test(asText(value) ?? "");
}
