import { posix } from "node:path";
import { isTable, type Table } from "../../content/front-matter/field.js";
import { at, listAt, merge, tableAt, textAt, textsAt } from "../data.js";
import { asFolder, foldersAbove, globs } from "../paths.js";

const ALWAYS_EXCLUDED = [
  "gemfiles",
  "Gemfile",
  "node_modules",
  "vendor/bundle/",
  "vendor/cache/",
  "vendor/gems/",
  "vendor/ruby/",
];
const POSTS = /^((?:[^/]+\/)*?)_(posts|drafts)\/(.*)$/s;

export const DATED_NAME = /^(\d{2,4}-\d\d?-\d\d?)-(.*)\.[^.]+$/s;

export const isPostType = (type: string): boolean => type === "posts" || type === "drafts";

/** A file that Jekyll reads. */
export interface JekyllFile {
  /** Below the source folder, and for a document below `collections_dir`. */
  inner: string;
  /** `posts`, `drafts`, another collection's name, or `pages`. */
  type: string;
  /** Below its collection's folder. */
  below: string;
  /** The folders above `_posts`, which are categories. */
  above: string[];
}

export function openFiles(config: Table) {
  const source = asFolder(textAt(config, "source") ?? "");
  const container = asFolder(textAt(config, "collections_dir") ?? "");
  const output = asFolder(textAt(config, "destination") ?? "_site");
  const collections: Table = Array.isArray(config.collections)
    ? Object.fromEntries(textsAt(config, "collections").map((name) => [name, {}]))
    : tableAt(config, "collections");
  const patternsAt = (key: string) =>
    (typeof config[key] === "string" ? config[key].split(/\s*,\s*/) : textsAt(config, key)).map((pattern) =>
      pattern.replace(/^\.?\//, ""),
    );
  function matcher(patterns: string[]): (path: string) => boolean {
    const matches = globs(patterns, true);
    return (path) => matches(path) || patterns.some((pattern) => pattern !== "" && `${path}/`.startsWith(pattern));
  }
  const included = patternsAt("include");
  const isIncluded = matcher(included);
  const isExcluded = matcher(
    [...patternsAt("exclude"), ...ALWAYS_EXCLUDED].filter((pattern) => !included.includes(pattern)),
  );

  /** Jekyll filters each folder of the path, and then the file. */
  function passes(top: string, below: string): boolean {
    return [
      ...foldersAbove(below)
        .slice(1)
        .map((folder) => folder.slice(0, -1)),
      below,
    ].every((path) => {
      const name = posix.basename(path);
      return !name.endsWith(".") && (isIncluded(name) || !(isExcluded(top + path) || /^[._#~]|~$/.test(name)));
    });
  }
  /** In a collection, Jekyll checks only how the whole path and the file's name begin. */
  const passesInCollection = (top: string, below: string, isPosts: boolean) =>
    isIncluded(posix.basename(below)) ||
    !(isExcluded(top + below) || (isPosts && isExcluded(below)) || /^[._#~]|\/[._#~][^/]*$|[~.]$/.test(below));

  function fileAt(path: string): JekyllFile | undefined {
    if (!path.startsWith(source) || (output !== "" && path.startsWith(output))) return undefined;
    const whole = path.slice(source.length);
    const inner = whole.startsWith(container) ? whole.slice(container.length) : undefined;
    const [, above = "", kind, rest = ""] = POSTS.exec(inner ?? "") ?? [];
    if (inner && kind) {
      const isRead =
        (above === "" || passes(container, above.slice(0, -1))) &&
        passesInCollection(`${container}${above}_${kind}/`, rest, true);
      return isRead ? { inner, type: kind, below: rest, above: above.split("/").filter(Boolean) } : undefined;
    }
    const [, label = "", below = ""] = /^_([^/]+)\/(.*)$/s.exec(inner ?? "") ?? [];
    if (inner && label !== "data" && Object.hasOwn(collections, label)) {
      const isWritten = at(collections, label, "output") === true && passesInCollection(`_${label}/`, below, false);
      return isWritten ? { inner, type: label, below, above: [] } : undefined;
    }
    return included.includes(whole) || passes("", whole)
      ? { inner: whole, type: "pages", below: whole, above: [] }
      : undefined;
  }

  const rules = listAt(config, "defaults").flatMap((rule) => {
    const values = at(rule, "values");
    const path = (textAt(rule, "scope", "path") ?? "").replace(/^\//, "");
    const bare = container && path.startsWith(container) ? path.slice(container.length) : path;
    const matches = bare.includes("*")
      ? globs([bare, `${bare.replace(/\/$/, "")}/**`])
      : (inner: string) => inner.startsWith(bare);
    const type = textAt(rule, "scope", "type")?.replace(/^(?:page|post|draft)$/, "$&s");
    return isTable(values) ? { values, matches, type, rank: 2 * path.length + Number(type !== undefined) } : [];
  });
  rules.sort((a, b) => a.rank - b.rank);

  return {
    source,
    collections,
    fileAt,
    /** Its `defaults`: a longer path wins, and then a rule that names a type. */
    defaultsOf: ({ inner, type }: JekyllFile): Table =>
      rules
        .filter((rule) => rule.matches(inner) && (rule.type ?? type) === type)
        .reduce((all, { values }) => merge(all, values), {}),
  };
}

export type Files = ReturnType<typeof openFiles>;
