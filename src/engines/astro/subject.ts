import type { Table } from "../../content/front-matter/field.js";
import { member } from "../script/members.js";
import { type Fields, isFields, partly, toScript, UNKNOWN } from "../script/values.js";
import { type Collection, entryOf, globsWithExclusions } from "./collections.js";
import type { Route } from "./routes.js";
import { SHOWS, type World } from "./runtime.js";

/** The file that routes are evaluated for. */
export interface Subject {
  path: string;
  frontMatter: Table;
  collections: Collection[];
  /** The address of a page in src/pages/, as its module gives it. */
  moduleUrl: string | undefined;
  /** A time at which it is no longer scheduled. */
  now: number;
}

const matchers = new Map<string, (path: string) => boolean>();
const MAX_MATCHERS = 200;

export function matchesGlob(patterns: string[], path: string): boolean {
  if (matchers.size > MAX_MATCHERS) matchers.clear();
  const key = patterns.join("\n");
  const matches = matchers.get(key) ?? globsWithExclusions(patterns);
  matchers.set(key, matches);
  return matches(path);
}

export const asksFor = (route: Route, { path, collections }: Subject): boolean =>
  collections.some(
    ({ name }) => route.collections.has(name) || [...route.named].some((one) => one.startsWith(`${name}/`)),
  ) || route.globs.some((patterns) => matchesGlob(patterns, path));

/** A blog that has `count` copies of one file. `others` is what every other collection holds. */
export function worldOf({ path, frontMatter, collections, moduleUrl, now }: Subject, count: number, others: unknown[]) {
  /** The `data` of each copy, by which it is recognised after a route has wrapped it. */
  const marks = new Set<unknown>();
  function copies<T>(make: (suffix: string) => T): T[] {
    return Array.from({ length: count }, (_, at) => make(at === 0 ? "" : `-${at}`));
  }
  function entriesOf(name: string): unknown[] {
    const collection = collections.find((one) => one.name === name);
    if (!collection) return [...others];
    return copies((suffix) => {
      const entry = entryOf(collection, path.replace(/(?=\.\w+$)/, suffix), frontMatter);
      marks.add(entry.data);
      return entry;
    });
  }
  function moduleOf(suffix: string): [string, Fields] {
    // Outside a collection, a date is written to the module as JSON.
    const frontmatter = JSON.parse(JSON.stringify(toScript(frontMatter, true)));
    const file = path.replace(/(?=\.\w+$)/, suffix);
    marks.add(frontmatter);
    const Content = { [SHOWS]: frontmatter };
    return [
      file,
      partly({
        frontmatter,
        file: `/${file}`,
        url: moduleUrl,
        Content,
        default: Content,
        compiledContent: () => Content,
      }),
    ];
  }

  const world: World = {
    collection: entriesOf,
    glob: (patterns) =>
      matchesGlob(patterns, path) ? copies(moduleOf) : patterns.some((one) => /md/.test(one)) ? [] : undefined,
    entry: (name, id) => entriesOf(name).find((one) => isFields(one) && (one.slug ?? one.id) === id) ?? UNKNOWN,
    now,
  };

  /** Whether a value is the file, or an object around it. With `inLists`, a list that has it counts too. */
  function holdsFile(value: unknown, inLists: boolean, depth = 0): boolean {
    if (marks.has(value)) return true;
    if (depth > 4) return false;
    if (Array.isArray(value)) return inLists && value.some((item) => holdsFile(item, true, depth + 1));
    return isFields(value) && Object.values(value).some((inner) => holdsFile(inner, inLists, depth + 1));
  }
  /** The slug that a page which is rendered on demand would be asked for. */
  const slug = () =>
    collections
      .slice(0, 1)
      .map((one) => entryOf(one, path, frontMatter))
      .map((entry) => member(entry, "slug") ?? entry.id)[0];
  return { world, holdsFile, slug };
}
