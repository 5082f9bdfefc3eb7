import type { Table } from "../../content/front-matter/field.js";
import { at } from "../data.js";
import type { Operand, Pipeline } from "../template-tree.js";

/** A key of front matter, and the value that keeps a page out. With no value, any that is set does. */
type Exclusion = [key: string, value?: string];

/** Which pages a feed's template shows. */
export interface PageChoice {
  /** The home page's feed has the posts, or else every page, unless it has only `sections`. */
  base: "posts" | "pages" | "none";
  /** The sections or types that the home page's feed adds. */
  sections?: string[];
  /** The sections or types that it leaves out. */
  omittedSections?: string[];
  exclusions: Exclusion[];
}

const unquoted = (word: Operand | undefined) => String(word).replace(/^["`]|["`]$/g, "");

/** The key of front matter that `.Params.hidden` or `"Layout"` reads. */
const keyOf = (word: Operand | undefined) =>
  /^\.?(?:Params\.([\w.]+)|(Layout))$/.exec(unquoted(word))?.slice(1).join("").toLowerCase();

/** The parts of `where PAGES KEY [OPERATOR] VALUE`. */
function whereIn([name, , key, ...rest]: Operand[]) {
  const [operator, value] = rest.length === 1 ? ["eq", ...rest] : rest;
  return name === "where" ? [{ key, operator: unquoted(operator), value }] : [];
}

/** What the condition of an `if` around an item excludes. */
function exclusionsIn(condition: Pipeline): Exclusion[] {
  const [name, ...operands] = condition[0] ?? [];
  if (Array.isArray(name)) return exclusionsIn(name);
  if (name === "and") return operands.flatMap((operand) => (Array.isArray(operand) ? exclusionsIn(operand) : []));
  const key = keyOf(operands[0]);
  if (key && name === "ne") return [[key, unquoted(operands[1])]];
  return key && name === "not" ? [[key]] : [];
}

/** The texts of `"a"` or `(slice "a" "b")`. */
const textsOf = (value: Operand | undefined): string[] =>
  [value].flat(2).flatMap((word) => (typeof word === "string" && /^["`]/.test(word) ? unquoted(word) : []));

/** `commands` select the pages of the loop, and `conditions` are those around an item in it. */
export function readPageChoice(commands: Operand[][], conditions: Pipeline[]): PageChoice {
  const filters = commands.flatMap(whereIn);
  const bySection = filters.filter(({ key }) => /^\.?(?:Section|Type)$/.test(unquoted(key)));
  const valuesWith = (operators: RegExp) =>
    bySection.filter(({ operator }) => operators.test(operator)).map(({ value }) => textsOf(value));
  const added = valuesWith(/^(?:==?|eq|in)$/);
  const omitted = valuesWith(/^(?:!=|<>|ne|not in)$/).filter(({ length }) => length > 0);
  const ofFilters = filters.flatMap(({ key: word, operator, value }): Exclusion[] => {
    const key = keyOf(word);
    return key && /^(?:!=|<>|ne)$/.test(operator) ? [[key, unquoted(value)]] : [];
  });
  const ofConditions = conditions.map(exclusionsIn);
  const hasEveryPage =
    commands.flat().some((word) => typeof word === "string" && word.endsWith(".RegularPages")) &&
    ofFilters.length + omitted.length === filters.length &&
    ofConditions.every(({ length }) => length > 0);
  // A list that is not written out is usually `mainSections`.
  const hasOnlyNamed = added.length > 0 && added.every(({ length }) => length > 0);
  return {
    base: hasEveryPage ? "pages" : hasOnlyNamed ? "none" : "posts",
    sections: added.flat(),
    omittedSections: omitted.flat(),
    exclusions: [...ofFilters, ...ofConditions.flat()],
  };
}

/** `names` are a page's section and its type. */
export function isInHomeFeed(
  { base, sections, omittedSections }: PageChoice,
  names: string[],
  isPost: boolean,
): boolean {
  const isAmong = (named: string[] = []) => names.some((name) => named.includes(name));
  return (base === "pages" || (base === "posts" && isPost) || isAmong(sections)) && !isAmong(omittedSections);
}

export const isExcluded = ({ exclusions }: PageChoice, data: Table): boolean =>
  exclusions.some(([key, value]) => {
    const own = at(data, ...key.split("."));
    return value === undefined ? Boolean(own) : String(own) === value;
  });
