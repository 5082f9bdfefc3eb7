import { asBoolean, asText, type FieldReader } from "./fields.js";
import type { Field } from "./front-matter/field.js";
import { error, type Finding, warning } from "./problems.js";

const HIDING_STATUS = /^(?:drafts?|hidden|private|pending|unpublished|skip|trash|future-draft|auto-draft)$/i;
const PUBLIC_STATUS = /^(?:publish(?:ed)?|public|live|final|done|finished|future|scheduled)$/i;

/** Any one sign makes a draft, even against another, and a sign that cannot be read is an error. */
export function isDraft(fields: FieldReader, isPost: boolean, findings: Finding[]): boolean {
  const flag = (field: Field): boolean | null => {
    const value = asBoolean(field.value);
    const message = `\`${field.key}: ${asText(field.value)}\` is neither true nor false; write one of them`;
    if (value === null) findings.push(error(field.line, message));
    return value;
  };
  const hides = ({ key, value, line }: Field): boolean => {
    const status = (asText(value) ?? "").replace(/^["']|["']$/g, "");
    if (isPost && !HIDING_STATUS.test(status) && !PUBLIC_STATUS.test(status)) {
      findings.push(warning(line, `\`${key}: ${status}\` does not hide this post; write \`draft: true\` if it should`));
    }
    return HIDING_STATUS.test(status);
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

/** Some engines write the date under `published`. */
export function holdsDate({ value }: Field): boolean {
  return /\d{4}/.test(asText(value) ?? "");
}
