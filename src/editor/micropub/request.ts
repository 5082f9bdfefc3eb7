import { isDeepStrictEqual } from "node:util";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { readFieldName } from "./field-name.js";
import { invalid, type Properties, readLists, textOf, withoutEmpty } from "./properties.js";
import { uploadNameAt } from "./upload-name.js";

/** Micropub, section 3.4. */
export interface Update {
  replace: Map<string, Value[]>;
  add: Map<string, Value[]>;
  /** The names of whole properties, or single values. */
  delete: string[] | Map<string, Value[]>;
}

export type Command =
  | { action: "create"; properties: Properties }
  | { action: "update"; url: string; update: Update }
  | { action: "delete" | "undelete"; url: string };

/** Micropub, section 3.2. */
const RESERVED = ["h", "action", "url"];

function listsIn(request: Table, key: string): Map<string, Value[]> {
  const table = request[key] ?? {};
  if (!isTable(table)) throw invalid(`The value of ${key} must be an object whose values are arrays.`);
  // Older clients leave out the prefix.
  const { slug, ...others } = table;
  return readLists(slug === undefined ? others : { "mp-slug": slug, ...others });
}

/** Some clients put commands such as `mp-slug` beside the properties, instead of among them. */
function commandsBeside(request: Table): Map<string, Value[]> {
  const found = Object.entries(request).filter(([name]) => name === "slug" || name.startsWith("mp-"));
  return listsIn({ found: Object.fromEntries(found.map(([name, value]) => [name, [value].flat()])) }, "found");
}

function readUpdate(request: Table): Update {
  if (!request.replace && !request.add && !request.delete) throw invalid("An update needs replace, add or delete.");
  const names = request.delete;
  const isNames = Array.isArray(names) && names.every((name) => typeof name === "string");
  return {
    replace: listsIn(request, "replace"),
    add: listsIn(request, "add"),
    delete: isNames ? names : listsIn(request, "delete"),
  };
}

export function commandOfJson(request: Value): Command {
  if (!isTable(request)) throw invalid("The request must be a JSON object.");
  const { action = "create", type = "h-entry", url } = request;
  if (action === "create") {
    if (![type].flat().includes("h-entry")) throw invalid("Only the type h-entry is supported.");
    return { action, properties: withoutEmpty([...commandsBeside(request), ...listsIn(request, "properties")]) };
  }
  if (action !== "update" && action !== "delete" && action !== "undelete")
    throw invalid("The action must be update, delete or undelete.");
  if (typeof url !== "string" || !url) throw invalid(`The action ${action} needs the post's url.`);
  return action === "update" ? { action, url, update: readUpdate(request) } : { action, url };
}

export function commandOfForm(form: URLSearchParams): Command {
  const action = form.get("action") || "create";
  if (action === "update") throw invalid("An update must be sent as JSON.");
  const items = new Map<string, { index: number; value: Value }[]>();
  for (const [field, text] of form) {
    const { name, index, isHtml } = readFieldName(field);
    const list = items.get(name) ?? [];
    list.push({ index: index ?? list.length, value: isHtml ? { html: text } : text });
    items.set(name, list);
  }
  // A form cannot nest values, so clients send the photos' descriptions in a list of their own.
  const alts = new Map(items.get("mp-photo-alt")?.map(({ index, value }) => [index, value]));
  for (const photo of items.get("photo") ?? []) {
    const alt = alts.get(photo.index);
    if (photo.value && alt) photo.value = { value: photo.value, alt };
  }
  const lists = new Map(
    [...items].map(([name, list]) => [name, list.sort((a, b) => a.index - b.index).map(({ value }) => value)]),
  );
  for (const name of RESERVED) lists.delete(name);
  const type = `h-${form.get("h") || "entry"}`;
  return commandOfJson({ action, url: form.get("url"), type, properties: Object.fromEntries(lists) });
}

/** A photo is known by its URL, whatever its description, and an upload by either of its URLs. */
function keyOf(name: string, value: Value): Value {
  if (name !== "photo") return isTable(value) && typeof value.value === "string" ? value.value : value;
  const url = textOf(name, value, ["url"]);
  return uploadNameAt(url) ?? url;
}

/** Adding a value that is there already changes nothing, so a client can safely repeat an update. */
function withAdded(name: string, present: Value[], added: Value[]): Value[] {
  const values = [...present];
  const keys = values.map((value) => keyOf(name, value));
  for (const value of added) {
    const key = keyOf(name, value);
    const at = keys.findIndex((other) => isDeepStrictEqual(key, other));
    if (at === -1) {
      values.push(value);
      keys.push(key);
    } else if (name === "photo" && isTable(value) && value.alt)
      values[at] = { value: textOf(name, values[at], ["url"]), alt: value.alt };
  }
  return values;
}

function without(name: string, present: Value[], removed: Value[]): Value[] {
  const keys = removed.map((value) => keyOf(name, value));
  return present.filter((value) => {
    const key = keyOf(name, value);
    return !keys.some((other) => isDeepStrictEqual(key, other));
  });
}

export function applyUpdate(before: Properties, update: Update): Properties {
  const after = new Map([...before, ...update.replace]);
  for (const [name, values] of update.add) after.set(name, withAdded(name, after.get(name) ?? [], values));
  if (Array.isArray(update.delete)) for (const name of update.delete) after.delete(name);
  else for (const [name, values] of update.delete) after.set(name, without(name, after.get(name) ?? [], values));
  return withoutEmpty(after);
}
