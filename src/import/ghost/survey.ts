import type { ReadOptions } from "../blog/model.js";
import { detached } from "../text.js";
import { fieldOf, isOn, isRow, type Row, rowsOfParts } from "./rows.js";

/** The columns that are kept from each table. None contains email addresses, password hashes or keys. */
const COLUMNS: Record<string, string[]> = {
  users: ["name", "slug"],
  tags: ["name", "slug", "visibility"],
  posts_meta: ["meta_description", "feature_image_alt", "feature_image_caption", "email_only"],
};
const SETTINGS =
  /^(?:title|description|locale|lang|default_locale|defaultLang|timezone|active_timezone|activeTimezone|navigation|permalinks|og_image|is_private|isPrivate)$/;
export const TYPESETTER = /mathjax|katex/i;
const RELATIONS: Record<string, string> = { posts_tags: "tag_id", posts_authors: "author_id" };

/** The first pass over an export reads the tables that posts refer to, which may come before or after them. */
export async function survey({ parts }: ReadOptions) {
  const rows = new Map<string, Row>();
  const related = new Map<string, [order: number, id: string][]>();
  const settings: Row = {};
  /** Injected code may contain keys, so the code itself is not kept. */
  const injection = { exists: false, typesets: false };
  let meta: Row = {};
  let count = 0;
  const tables = ["meta", "settings", "posts", ...Object.keys(COLUMNS), ...Object.keys(RELATIONS)];

  for await (const { table, row } of rowsOfParts(parts, tables)) {
    const columns = COLUMNS[table];
    const relation = RELATIONS[table];
    const key = detached(`${table} ${fieldOf(row, table.startsWith("posts_") ? "post_id" : "id")}`);
    if (table === "posts") count += 1;
    else if (table === "meta") meta = row;
    else if (columns)
      rows.set(key, detached(Object.fromEntries(columns.flatMap((name) => (row[name] ? [[name, row[name]]] : [])))));
    else if (relation)
      related.set(key, [...(related.get(key) ?? []), [Number(row.sort_order) || 0, detached(fieldOf(row, relation))]]);
    else if (/^(?:codeinjection|ghost)_(?:head|foot)$/.test(fieldOf(row, "key"))) {
      injection.exists ||= fieldOf(row, "value").trim() !== "";
      injection.typesets ||= TYPESETTER.test(fieldOf(row, "value"));
    } else if (SETTINGS.test(fieldOf(row, "key"))) settings[fieldOf(row, "key")] = detached(row.value);
  }

  const relatedTo = (relation: string, table: string, id: string): Row[] =>
    (related.get(`${relation} ${id}`) ?? [])
      .sort(([a], [b]) => a - b)
      .flatMap(([, other]) => [rows.get(`${table} ${other}`)].filter(isRow));
  return {
    count,
    settings,
    injection,
    /** Setting names differ between versions of Ghost. */
    setting: (...names: string[]) => names.map((name) => fieldOf(settings, name)).find(Boolean) ?? "",
    isPrivate: isOn(settings.is_private) || isOn(settings.isPrivate),
    /** Before version 1, Ghost used database versions such as "009". */
    isBeforeOne: /^0/.test(fieldOf(meta, "version")),
    exportedAt: Number(meta.exported_on) || 0,
    metaOf: (post: Row) => rows.get(`posts_meta ${fieldOf(post, "id")}`),
    tagsOf: (post: Row) => relatedTo("posts_tags", "tags", fieldOf(post, "id")),
    authorsOf(post: Row): Row[] {
      const several = relatedTo("posts_authors", "users", fieldOf(post, "id"));
      return several.length > 0 ? several : [rows.get(`users ${fieldOf(post, "author_id")}`)].filter(isRow);
    },
    all: (table: string): Row[] => [...rows].flatMap(([key, row]) => (key.startsWith(`${table} `) ? [row] : [])),
  };
}

export type Survey = Awaited<ReturnType<typeof survey>>;
