import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { textsAt } from "../data.js";
import { globs } from "../paths.js";
import { type Fields, isUnknown, partly, toScript, UNKNOWN } from "../script/values.js";
import type { EleventyConfig } from "./config.js";
import type { Evaluation } from "./scripts.js";

/** A page as a collection holds it. */
export interface Item {
  url: string;
  date: Date;
  inputPath?: string;
  data: Table;
  isPost: boolean;
}

/** Evaluates code that selects from `count` copies of a page, and returns how many it keeps. */
function countKept(
  { scripts }: EleventyConfig,
  { url, date, inputPath, data }: Item,
  count: number,
  select: (evaluation: Evaluation, copies: () => unknown[]) => unknown,
): number | undefined {
  const kept = scripts?.evaluate(
    (evaluation) => {
      const page = partly({ url, date: new Date(date), inputPath });
      const item = partly({ ...page, page, data: toScript(data, true) as Fields });
      const items = select(evaluation, () => Array.from({ length: count }, () => ({ ...item })));
      return Array.isArray(items) && !items.some(isUnknown) ? Math.min(items.length, count) : UNKNOWN;
      // Inkhook schedules a post itself, so the code's own test of the date must pass.
    },
    Math.max(Date.now(), date.getTime() + 1),
  );
  return typeof kept === "number" ? kept : undefined;
}

/** How many of `count` copies of a page a collection holds. */
export function countIn(config: EleventyConfig, name: string, item: Item, count: number): number {
  const excluded = item.data.eleventyExcludeFromCollections;
  if (excluded === true || textsAt(excluded).includes(name)) return 0;
  const tags = textsAt(item.data, "tags");
  if (name === "all" || !config.ownCollections.includes(name)) return name === "all" || tags.includes(name) ? count : 0;

  const kept = countKept(config, item, count, ({ argumentsOf, call }, copies) => {
    const choosing =
      (test: (names: string[]) => boolean) =>
      (...given: unknown[]) => {
        const names = given.flat();
        if (!names.every((one) => typeof one === "string")) return UNKNOWN;
        return test(names) ? copies() : [];
      };
    const byTags = choosing((names) => names.every((tag) => tag === "all" || tags.includes(tag)));
    const api = partly({
      getAll: copies,
      getAllSorted: copies,
      getFilteredByTag: byTags,
      getFilteredByTags: byTags,
      getFilteredByGlob: choosing((names) => globs(names.map(posix.normalize))(posix.normalize(item.inputPath ?? ""))),
    });
    return call(argumentsOf(/^addCollection$/).findLast(([own]) => own === name)?.[1], api);
  });
  // A custom collection usually holds the posts.
  return kept ?? (item.isPost ? count : 0);
}

/** How many of `count` copies of a page one of the blog's own filters keeps. */
export const countAfterFilter = (config: EleventyConfig, name: string, args: unknown[], item: Item, count: number) =>
  countKept(config, item, count, ({ call, ownFilters }, copies) =>
    call(ownFilters()[name], copies(), ...args.map((one) => toScript(one))),
  );
