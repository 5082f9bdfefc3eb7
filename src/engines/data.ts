import { posix } from "node:path";
import { type Field, isTable, type Table, type Value } from "../content/front-matter/field.js";
import { readScript } from "../content/front-matter/javascript.js";
import { splitFrontMatter } from "../content/front-matter/split.js";
import { parseToml, readToml } from "../content/front-matter/toml.js";
import { readYaml, yaml } from "../content/front-matter/yaml.js";
import { ContentError, error, type Problem } from "../content/problems.js";
import { isSystemError } from "../support/errors.js";

/** A file is unreadable, and it may say what the engine keeps private. */
export class EngineSettingsError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function inSettingsFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    throw thrown instanceof ContentError
      ? new EngineSettingsError({ file, ...error(thrown.line, thrown.message) })
      : thrown;
  }
}

export const tableOf = (fields: Field[]): Table => Object.fromEntries(fields.map(({ key, value }) => [key, value]));
export const fieldsOf = (table: Table): Field[] =>
  Object.entries(table).map(([key, value]) => ({ key, value, line: 1 }));

/** A settings file in TOML, YAML or JSON. */
export const readConfig = (path: string, text = ""): Table =>
  inSettingsFile(path, () =>
    tableOf(path.endsWith(".toml") ? readToml(text, 1) : readYaml(text.replace(/^(?:---|\.\.\.)[ \t]*$/gm, ""), 1)),
  );

/** Reads front matter that other files inherit. */
export const readFrontMatter = (path: string, text: string): Table =>
  inSettingsFile(path, () => tableOf(splitFrontMatter(text).fields ?? []));

/** The files of a data folder, nested as their folders are. One that cannot be read is left out. */
export function readDataFolder(folder: string, files: Map<string, string>): Table {
  let data: Table = {};
  for (const [path, text] of files) {
    const { dir, name, ext } = posix.parse(path.slice(folder.length));
    try {
      const value: Value =
        ext === ".toml"
          ? parseToml(text)
          : /js$/.test(ext)
            ? readScript(text).exported
            : yaml().parse(text, { uniqueKeys: false, merge: true, logLevel: "error" });
      data = merge(
        data,
        [...dir.split("/").filter(Boolean), name].reduceRight((inner, key) => ({ [key]: inner }), value) as Table,
      );
    } catch (thrown) {
      if (isSystemError(thrown)) throw thrown;
    }
  }
  return data;
}

export function at(value: Value | undefined, ...keys: string[]): Value | undefined {
  return keys.reduce((inner, key) => (isTable(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined), value);
}

export function tableAt(value: Value | undefined, ...keys: string[]): Table {
  const found = at(value, ...keys);
  return isTable(found) ? found : {};
}

/** Undefined for anything but a number or some text. */
export function textAt(value: Value | undefined, ...keys: string[]): string | undefined {
  const found = at(value, ...keys);
  return (typeof found === "string" && found !== "") || typeof found === "number" ? String(found) : undefined;
}

/** One value counts as a list of one. */
export const listAt = (value: Value | undefined, ...keys: string[]): Value[] => [at(value, ...keys) ?? []].flat();

export const textsAt = (value: Value | undefined, ...keys: string[]): string[] =>
  listAt(value, ...keys)
    .flat()
    .flatMap((item) => textAt(item) ?? []);

export const numberAt = (value: Value | undefined, ...keys: string[]): number | undefined => {
  const number = Number(textAt(value, ...keys));
  return number >= 1 ? Math.floor(number) : undefined;
};

/** Tables within tables are merged, and the later wins. */
export function merge(earlier: Table, later: Table): Table {
  const merged = Object.entries(later).map(([key, value]) => {
    const old = at(earlier, key);
    return [key, isTable(old) && isTable(value) ? merge(old, value) : value];
  });
  return { ...earlier, ...Object.fromEntries(merged) };
}

export function withLowerKeys(table: Table): Table {
  const lower = (value: Value): Value =>
    Array.isArray(value) ? value.map(lower) : isTable(value) ? withLowerKeys(value) : value;
  return Object.fromEntries(Object.entries(table).map(([key, value]) => [key.toLowerCase(), lower(value)]));
}

/** Removes the unset values. */
export const setOnly = (values: Record<string, Value | undefined>): Table =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined && value !== null)) as Table;
