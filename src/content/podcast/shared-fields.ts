import { isExternal, splitSuffix } from "../../support/urls.js";
import type { Entry } from "../entry.js";
import { asBoolean, asText, type FieldReader } from "../fields.js";
import { IMAGE_KEYS } from "../file-names.js";
import type { Field } from "../front-matter/field.js";
import { type Finding, warning } from "../problems.js";

export const MAX_DESCRIPTION_BYTES = 4000;
export const MAX_NAME_LENGTH = 255;
export const ARTWORK_RULE =
  "Apple Podcasts requires artwork to be a square JPEG or PNG of 1400 to 3000 pixels, in RGB with no alpha channel";

/** Reads an optional field. A value that `parse` rejects is ignored with a warning. */
export function readOptional<T>(
  field: Field | undefined,
  parse: (text: string) => T | null,
  advice: string,
  findings: Finding[],
): T | null {
  if (!field) return null;
  const text = asText(field.value) ?? "";
  const value = parse(text);
  if (value === null) {
    const message = `Apple Podcasts does not accept \`${field.key}: ${text}\`, so it is ignored; write ${advice}`;
    findings.push(warning(field.line, message));
  }
  return value;
}

/** `clean` and `explicit` are Apple's earlier words for it. */
export function readExplicit(fields: FieldReader, findings: Finding[]): boolean | null {
  const parse = (text: string) => asBoolean(text.replace(/^clean$/i, "false").replace(/^explicit$/i, "true"));
  return readOptional(fields.first("explicit"), parse, "`true` or `false`", findings);
}

/** Checks the fields that shows and episodes share against Apple's rules. */
export function checkSharedFields(entry: Entry, fields: FieldReader): Finding[] {
  const { kind, title, description, summary, authors, image } = entry;
  const findings: Finding[] = [];
  const warn = (keys: string[], message: string) => findings.push(warning(fields.first(...keys)?.line ?? 1, message));
  const tooLong = (what: string, limit: string) =>
    `the ${what} is over Apple Podcasts' limit of ${limit}, so the feed cuts it; shorten it`;

  if (title === null) warn([], `this ${kind} has no title, which Apple Podcasts requires; add \`title\``);
  else if (title.length > MAX_NAME_LENGTH)
    warn(["title", "subject"], tooLong("title", `${MAX_NAME_LENGTH} characters`));
  if (kind === "show" && !description && !summary)
    warn([], "this show has no description, which Apple Podcasts requires; add `description`");
  if (Buffer.byteLength(description ?? "") > MAX_DESCRIPTION_BYTES)
    warn(["description", "summary", "excerpt", "subtitle"], tooLong("description", `${MAX_DESCRIPTION_BYTES} bytes`));
  if (kind === "show" && authors.join(", ").length > MAX_NAME_LENGTH)
    warn(["authors", "author"], tooLong("author", `${MAX_NAME_LENGTH} characters`));
  if (kind === "show" && image === null)
    warn([], "this show has no artwork, which Apple Podcasts requires; add `image: cover.jpg`");
  // A local file is measured when it is linked.
  if (image !== null && isExternal(image) && !/\.(?:jpe?g|png)$/i.test(splitSuffix(image)[0]))
    warn(IMAGE_KEYS, `${ARTWORK_RULE}; give a URL that ends in .jpg or .png`);
  return findings;
}
