import type { Table } from "../../content/front-matter/field.js";
import { at } from "../data.js";
import type { Operand, Pipeline } from "../template-tree.js";

/** A key of front matter, and the value that keeps a page out. With no value, any that is set does. */
type Exclusion = [key: string, value?: string];

/** Which pages a feed's template shows. */
export interface PageChoice {
  /** The sections of the home page's feed. Empty for the posts, and unset for every page. */
  sections?: string[];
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

/** `commands` select the pages of the loop, and `conditions` are those around an item in it. */
export function readPageChoice(commands: Operand[][], conditions: Pipeline[]): PageChoice {
  const filters = commands.flatMap(whereIn);
  const sections = filters.flatMap(({ key, operator, value }) =>
    /^\.?(?:Section|Type)$/.test(unquoted(key)) && /^(?:==?|eq)$/.test(operator) && String(value).startsWith('"')
      ? unquoted(value)
      : [],
  );
  const ofFilters = filters.flatMap(({ key: word, operator, value }): Exclusion[] => {
    const key = keyOf(word);
    return key && /^(?:!=|<>|ne)$/.test(operator) ? [[key, unquoted(value)]] : [];
  });
  const ofConditions = conditions.map(exclusionsIn);
  const hasEveryPage =
    commands.flat().some((word) => typeof word === "string" && word.endsWith(".RegularPages")) &&
    ofFilters.length === filters.length &&
    ofConditions.every(({ length }) => length > 0);
  return { ...(!hasEveryPage && { sections }), exclusions: [...ofFilters, ...ofConditions.flat()] };
}

export const isExcluded = (data: Table, exclusions: Exclusion[]): boolean =>
  exclusions.some(([key, value]) => {
    const own = at(data, ...key.split("."));
    return value === undefined ? Boolean(own) : String(own) === value;
  });
