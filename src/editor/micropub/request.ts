import { isDeepStrictEqual } from "node:util";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { invalid, type Properties, readLists, withoutEmpty } from "./properties.js";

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
  return readLists(table);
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
    return { action, properties: withoutEmpty(listsIn(request, "properties")) };
  }
  if (action !== "update" && action !== "delete" && action !== "undelete")
    throw invalid("The action must be update, delete or undelete.");
  if (typeof url !== "string" || !url) throw invalid(`The action ${action} needs the post's url.`);
  return action === "update" ? { action, url, update: readUpdate(request) } : { action, url };
}

export function commandOfForm(form: URLSearchParams): Command {
  const action = form.get("action") || "create";
  if (action === "update") throw invalid("An update must be sent as JSON.");
  const lists = new Map<string, Value[]>();
  for (const [field, value] of form) {
    const name = field.replace(/\[\]$/, "");
    if (!lists.has(name)) lists.set(name, []);
    lists.get(name)?.push(value);
  }
  // A form cannot nest values, so clients send the photos' descriptions in a list of their own.
  const alts = lists.get("mp-photo-alt") ?? [];
  const photos = (lists.get("photo") ?? []).map((value, at) => (value && alts[at] ? { value, alt: alts[at] } : value));
  lists.set("photo", photos);
  for (const name of RESERVED) lists.delete(name);
  const type = `h-${form.get("h") || "entry"}`;
  return commandOfJson({ action, url: form.get("url"), type, properties: Object.fromEntries(lists) });
}

/** Adding a value that is there already changes nothing, so a client can safely repeat an update. */
export function applyUpdate(before: Properties, update: Update): Properties {
  const after = new Map([...before, ...update.replace]);
  const except = (values: Value[] = [], others: Value[] = []) =>
    values.filter((value) => !others.some((other) => isDeepStrictEqual(value, other) || isUrlOf(value, other)));
  for (const [name, values] of update.add)
    after.set(name, [...(after.get(name) ?? []), ...except(values, after.get(name))]);
  if (Array.isArray(update.delete)) for (const name of update.delete) after.delete(name);
  else for (const [name, values] of update.delete) after.set(name, except(after.get(name), values));
  return withoutEmpty(after);
}

/** A photo with a description can be named by its URL alone. */
const isUrlOf = (photo: Value, url: Value) => isTable(photo) && photo.value === url;
