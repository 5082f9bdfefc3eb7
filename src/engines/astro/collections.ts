import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { slugPackages } from "../../content/slug.js";
import { textAt } from "../data.js";
import { asFolder, globs, withoutExtension } from "../paths.js";
import { bounded } from "../script/limits.js";
import { createRealm } from "../script/realm.js";
import type { Sources } from "../script/sources.js";
import { type Fields, isCallable, isFields, isUnknown, MORE, partly, toScript, UNKNOWN } from "../script/values.js";
import { createZod, image, NO_SCHEMA, reference, type Schema, schemaOf } from "./schema.js";

export const contentConfigsIn = (srcDir: string): string[] =>
  ["content.config", "content/config"].flatMap((name) =>
    ["ts", "mjs", "js", "mts"].map((ending) => `${srcDir}${name}.${ending}`),
  );

export interface Collection {
  name: string;
  folder: string;
  /** Tests a path below the folder. */
  matches(inner: string): boolean;
  /** Unset if it cannot be evaluated. */
  schema: Schema | undefined;
  /** A collection of Astro 4 and earlier, whose entries have a `slug` as well as an `id`. */
  isLegacy: boolean;
  /** Code that cannot be evaluated chooses its files. */
  isInDoubt: boolean;
  /** Its `generateId` option. */
  idOf?(inner: string, data: unknown): unknown;
  /** The same collection, with functions whose realm has steps left. */
  renewed?(): Collection | undefined;
}

/** Matches as Vite and Astro do, where a pattern that starts with `!` excludes. */
export function globsWithExclusions(patterns: string[]): (path: string) => boolean {
  const isWanted = globs(patterns.filter((pattern) => !pattern.startsWith("!")));
  const isExcluded = globs(patterns.flatMap((pattern) => (pattern.startsWith("!") ? pattern.slice(1) : [])));
  return (path) => isWanted(path) && !isExcluded(path);
}

export const hasUnderscore = (inner: string): boolean => /(?:^|\/)_/.test(inner);

/** The packages that a content configuration imports. Routes may import that file too. */
export function contentPackage(name: string, queries: Fields = {}): unknown {
  if (name === "astro:content")
    return partly({ defineCollection: (given: unknown) => given, z: createZod(), reference, ...queries });
  if (name === "astro/loaders") return partly({ glob: (options: unknown) => ({ glob: options }) });
  return /^(?:astro\/zod|astro:schema|zod)$/.test(name) ? { ...createZod(), z: createZod() } : undefined;
}

/** The collections that the configuration defines, followed by the other folders of src/content/. */
export function readCollections(
  sources: Sources,
  file: string | undefined,
  srcDir: string,
  paths: string[],
  env: Fields,
): Collection[] {
  const content = `${srcDir}content/`;
  const inFolder = (name: string, isInDoubt: boolean): Collection => ({
    name,
    folder: `${content}${name}/`,
    matches: (inner) => !hasUnderscore(inner),
    schema: NO_SCHEMA,
    isLegacy: true,
    isInDoubt,
  });

  function evaluate() {
    const realm = createRealm(sources, { packageOf: contentPackage, globalsOf: () => env });
    const all = file ? realm.exportOf(file, "collections") : {};
    if (!isFields(all)) return UNKNOWN;
    const defined = Object.entries(all).map(([name, given]): Collection => {
      if (!isFields(given) || given[MORE]) return inFolder(name, true);
      const written = isCallable(given.schema) ? realm.call(given.schema, [{ image }]) : given.schema;
      const schema = written === undefined ? NO_SCHEMA : schemaOf(written).shape && schemaOf(written);
      const own = { ...inFolder(name, false), schema, renewed: () => renew(name) };
      if (given.loader === undefined) return own;
      const options = isFields(given.loader) ? given.loader.glob : undefined;
      const { pattern, base = ".", generateId } = isFields(options) && !options[MORE] ? options : ({} as Fields);
      const patterns = [pattern].flat();
      if (typeof base !== "string" || !patterns.every((one) => typeof one === "string")) return inFolder(name, true);
      return {
        ...own,
        folder: asFolder(base),
        matches: globsWithExclusions(patterns.map((one) => one.replace(/^(!?)\.\//, "$1"))),
        isLegacy: false,
        ...(generateId !== undefined && {
          idOf: (entry, data) => realm.call(generateId, [{ entry, data, base: UNKNOWN }]),
        }),
      };
    });
    return { defined, isPartial: Boolean(all[MORE]), realm };
  }
  const read = bounded(evaluate);
  let latest = read;
  function renew(name: string): Collection | undefined {
    if (latest !== UNKNOWN && latest.realm.isWorn()) latest = evaluate();
    return latest === UNKNOWN ? undefined : latest.defined.find((one) => one.name === name);
  }
  const { defined, isPartial } = read === UNKNOWN ? { defined: [], isPartial: true } : read;
  const folders = paths.flatMap((path) =>
    path.startsWith(content) ? (/^([^/_][^/]*)\//.exec(path.slice(content.length))?.[1] ?? []) : [],
  );
  const isTaken = (name: string) =>
    defined.some(
      (one) =>
        one.name === name || `${content}${name}/`.startsWith(one.folder) || one.folder.startsWith(`${content}${name}/`),
    );
  return [
    ...defined,
    ...[...new Set(folders)].filter((name) => !isTaken(name)).map((name) => inFolder(name, isPartial)),
  ];
}

export const holds = ({ folder, matches }: Collection, path: string): boolean =>
  path.startsWith(folder) && matches(path.slice(folder.length));

/** The id or slug of a file that has no `slug` in its front matter. */
export const slugOf = (inner: string): string =>
  withoutExtension(inner)
    .split("/")
    .map((part) => slugPackages.github().slug(part))
    .join("/")
    .replace(/\/index$/, "");

/** A file as `getCollection` gives it. */
export function entryOf(collection: Collection, path: string, frontMatter: Table): Fields {
  const { name, folder, schema, isLegacy, idOf } = collection.renewed?.() ?? collection;
  const inner = path.slice(folder.length);
  const slug = idOf ? idOf(inner, toScript(frontMatter, true)) : (textAt(frontMatter, "slug") ?? slugOf(inner));
  const parsed = schema?.parse(toScript(frontMatter));
  // A schema that is not known may give any key a default.
  const data = parsed && !isUnknown(parsed) ? parsed : partly(toScript(frontMatter, true) as Fields);
  const common = { collection: name, data, body: UNKNOWN, rendered: UNKNOWN, filePath: posix.normalize(path) };
  return isLegacy ? { ...common, id: inner, slug } : { ...common, id: slug };
}
