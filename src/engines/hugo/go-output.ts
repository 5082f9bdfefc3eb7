import type { Table } from "../../content/front-matter/field.js";
import { BODY_START, SOURCE_LINK, UNKNOWN } from "../../content/marker-characters.js";
import { escapeHtml } from "../../support/text.js";
import { at } from "../data.js";
import type { Call } from "../tags/calls.js";
import { isSecret } from "../tags/names.js";
import { type Action, literalOf, type Operand, type Pipeline, type TemplateNode } from "../template-tree.js";
import { CARRYING, FUNCTIONS, Html, isTrue, textOf } from "./go-functions.js";

const MAX_DEPTH = 5;

export interface Surroundings {
  siteParams: Table;
  pageParams: Table;
  partial(name: string): TemplateNode[] | undefined;
}

const isUnknown = (value: unknown) => textOf(value).includes(UNKNOWN);

/** A setting that is missing here may come from the theme, so it is not known. */
const paramIn =
  (params: Table) =>
  (...keys: string[]) => {
    const value = keys.some(isSecret) ? undefined : at(params, ...keys.map((key) => key.toLowerCase()));
    return value === undefined || typeof value === "object" ? UNKNOWN : value;
  };

/** What `.` is in a shortcode's template. Any other field is not known. */
class Fields {
  constructor(readonly known: Record<string, unknown>) {}
  toString(): string {
    return UNKNOWN;
  }
}

class Params extends Fields {
  constructor(readonly get: (...keys: string[]) => unknown) {
    super({});
  }
}

function contextOf({ name, named, positional, inner }: Call, { siteParams, pageParams }: Surroundings) {
  const given = new Map([...named].map(([key, value]) => [key, isSecret(key) ? UNKNOWN : value]));
  const unnamed = positional.map((value) => (isSecret(name) ? UNKNOWN : value));
  const body = inner?.trim() ? new Html(BODY_START) : "";
  const stored = new Map<unknown, unknown>();
  const store = new Fields({
    Set: (key: unknown, value: unknown) => void stored.set(key, value),
    Get: (key: unknown) => stored.get(key),
  });
  const site = new Fields({ Params: new Params(paramIn(siteParams)), BaseURL: `/${SOURCE_LINK}` });
  const RenderString = (...values: unknown[]) => CARRYING.markdownify?.(values.at(-1));
  const dot = new Fields({
    Get: (key: unknown) =>
      isUnknown(key) ? UNKNOWN : ((typeof key === "number" ? unnamed[key] : given.get(textOf(key))) ?? ""),
    Params: given.size > 0 ? given : unnamed,
    IsNamedParams: given.size > 0,
    Inner: body,
    InnerDeindent: body,
    Name: name,
    Scratch: store,
    Store: store,
    Site: site,
    Page: new Fields({ Site: site, Params: new Params(paramIn(pageParams)), RenderString }),
  });
  return { dot, site };
}

function fieldOf(from: unknown, [key, ...rest]: string[]): unknown {
  if (key === undefined) return from;
  if (from instanceof Params) return from.get(key, ...rest);
  if (from instanceof Map) return fieldOf(from.get(key), rest);
  return from instanceof Fields && Object.hasOwn(from.known, key) ? fieldOf(from.known[key], rest) : UNKNOWN;
}

/**
 * Works out what a shortcode's template prints for one call, as far as the call and the settings decide that.
 * The result has BODY_START for the body, and UNKNOWN for whatever needs Hugo.
 * It has both branches of a condition that could not be decided, unless `skipsDoubts` is set.
 */
export function outputOf(
  template: TemplateNode[],
  call: Call,
  surroundings: Surroundings,
  skipsDoubts = false,
): string {
  const context = contextOf(call, surroundings);

  function run(root: TemplateNode[], argument: unknown, depth: number): unknown {
    const variables = new Map<string, unknown>([
      ["$", argument],
      ["site", context.site],
    ]);
    /** How many of the enclosing conditions could not be decided. */
    let doubts = 0;
    let returned: { value: unknown } | undefined;

    function operandOf(operand: Operand, dot: unknown): unknown {
      if (typeof operand !== "string") return resultOf(operand, dot);
      if (/^-?\d/.test(operand)) return Number(operand);
      if (/^(?:true|false|nil)$/.test(operand)) return operand === "nil" ? undefined : operand === "true";
      const [head = "", ...keys] = operand.split(".");
      const from = head === "" ? dot : variables.has(head) ? variables.get(head) : UNKNOWN;
      return literalOf(operand) ?? fieldOf(from, keys.filter(Boolean));
    }

    function apply(head: Operand, values: unknown[], dot: unknown): unknown {
      const name = typeof head === "string" ? head : "";
      if (name === "return") returned = { value: doubts > 0 || returned ? UNKNOWN : values[0] };
      if (name === "partial" || name === "partialCached") {
        const nodes = depth < MAX_DEPTH && surroundings.partial(textOf(values[0]));
        return nodes ? run(nodes, values[1], depth + 1) : UNKNOWN;
      }
      if (Object.hasOwn(CARRYING, name)) return CARRYING[name]?.(...values);
      if (Object.hasOwn(FUNCTIONS, name)) {
        const readsBody =
          !/^(?:not|and|or|cond|eq|ne)$/.test(name) && values.some((value) => textOf(value).includes(BODY_START));
        return readsBody || values.some(isUnknown) ? UNKNOWN : FUNCTIONS[name]?.(...values);
      }
      const value = operandOf(head, dot);
      if (typeof value !== "function") return values.length > 0 ? UNKNOWN : value;
      return value(...(doubts > 0 && name.endsWith(".Set") ? [values[0], UNKNOWN] : values));
    }

    function resultOf(pipeline: Pipeline, dot: unknown): unknown {
      let piped: unknown[] = [];
      for (const [head = "nil", ...rest] of pipeline)
        piped = [apply(head, [...rest.map((one) => operandOf(one, dot)), ...piped], dot)];
      return piped[0];
    }

    function act({ keyword, variable, pipeline, body, otherwise }: Action, dot: unknown): string {
      if (keyword === "define" || keyword === "block") return UNKNOWN;
      const value = resultOf(pipeline, dot);
      if (variable) variables.set(variable, doubts > 0 && variables.has(variable) ? UNKNOWN : value);
      if (!keyword) return variable ? "" : value instanceof Html ? value.text : escapeHtml(textOf(value));
      if (isUnknown(value) || (keyword === "range" && isTrue(value) && !Array.isArray(value))) {
        doubts += 1;
        const both = print(body, keyword === "if" ? dot : UNKNOWN) + print(otherwise, dot);
        doubts -= 1;
        return both.trim() && UNKNOWN + (skipsDoubts ? "" : both);
      }
      if (!isTrue(value)) return print(otherwise, dot);
      if (keyword !== "range") return print(body, keyword === "with" ? value : dot);
      return (value as unknown[])
        .map((item) => {
          if (variable) variables.set(variable, item);
          return print(body, item);
        })
        .join("");
    }

    const print = (nodes: TemplateNode[], dot: unknown): string =>
      nodes.map((node) => (typeof node === "string" ? node : act(node, dot))).join("");
    const printed = print(root, argument);
    return returned ? returned.value : new Html(printed);
  }
  // Templates put a slash after the site's address, or leave it out.
  return textOf(run(template, context.dot, 0)).replace(new RegExp(`${SOURCE_LINK}/?`, "g"), "");
}
