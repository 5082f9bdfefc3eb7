export type Value = string | number | boolean | null | Value[] | { [key: string]: Value };

export type Table = { [key: string]: Value };

/** One key of the front matter. Keys can repeat, so front matter is a list of these. */
export interface Field {
  key: string;
  value: Value;
  line: number;
  /** Set for a `date` in quotes, which some engines read in another time zone. */
  isQuoted?: true;
}

/** `Redirect-From`, `redirect_from` and `redirectFrom` are one key. */
export function canonicalKey(key: string): string {
  return key.toLowerCase().replace(/[-_\s]/g, "");
}

export function isTable(value: Value | undefined): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const PROSE_KEYS = new Set(["title", "subject", "subtitle", "description", "summary", "excerpt"]);

/** Keys that hold a sentence, where `:`, `#` and brackets are punctuation. */
export function holdsProse(key: string): boolean {
  return PROSE_KEYS.has(canonicalKey(key));
}

export function holdsText(key: string): boolean {
  return holdsProse(key) || /^(?:tags?|categor(?:y|ies)|taxonomies|slug|authors?)$/.test(canonicalKey(key));
}

/** The first of these keys inside a field that is a table, as a field on the same line. */
export function innerField(field: Field | undefined, ...keys: string[]): Field | undefined {
  if (!field || !isTable(field.value)) return undefined;
  const table = field.value;
  const key = keys.find((name) => (table[name] ?? "") !== "");
  return key === undefined ? undefined : { key, value: table[key] ?? null, line: field.line };
}

/** Keys that hold a file's name, where `#` and brackets are part of it. */
export function holdsFileName(key: string): boolean {
  return /^(?:audio|enclosure|transcript|chapters|artwork|cover|(?:cover|featured|og)?image)$/.test(canonicalKey(key));
}
