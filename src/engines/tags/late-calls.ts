import { succeeds } from "../../support/errors.js";
import { argumentsOf } from "./arguments.js";
import { type Call, TEMPLATE } from "./calls.js";
import { nunjucks } from "./nunjucks.js";

const FILTER = "inkhook_call";
export const LATE_CAPTURE = /\{% capture inkhook_call %\}/g;
const ARGUMENT = /(?:([\w-]+)\s*[=:]\s*(?!\/))?(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|([^\s,]+))/gs;
const VARIABLE = /^[a-z_][\w-]*(?:\.[\w-]+|\[[\w."'-]+\])*$/i;

/** A call whose result is not run as a template again. */
export const AS_DATA = { ...TEMPLATE, quote: (text: string) => text };

const isTable = (value: unknown): value is object =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
const textOf = (value: unknown) => (value === undefined || value === null || isTable(value) ? "" : String(value));

function withValues(call: Call, values: [key: string | undefined, value: unknown][]): Call {
  const named = values.flatMap(([key, value]) =>
    key ? [[key, value] as const] : isTable(value) ? Object.entries(value) : [],
  );
  return {
    ...call,
    positional: values.flatMap(([key, value]) => (key || isTable(value) ? [] : textOf(value))),
    named: new Map(
      named.flatMap(([key, value]) => (key === "__keywords" || !textOf(value) ? [] : [[key, textOf(value)]])),
    ),
  };
}

const parse = ({ words }: Call) =>
  [...words.matchAll(ARGUMENT)].map(([, key, double, single, bare]) => ({
    key,
    text: bare ?? (double ?? single ?? "").replace(/\\(["'])/g, "$1"),
    isVariable: bare !== undefined && VARIABLE.test(bare),
  }));

/** Reads arguments that are expressions, as far as they are literals. */
export const withLiterals = (call: Call): Call =>
  withValues(
    call,
    parse(call).map(({ key, text, isVariable }) => [key, isVariable ? "" : text]),
  );

/** Turns a tag into a use of a filter, so that it is handled when the template runs and its variables have values. */
export function createLateCalls(handle: (call: Call) => string) {
  const waiting: ((values: unknown[]) => Call)[] = [];
  const add = (complete: (values: unknown[]) => Call) => waiting.push(complete) - 1;
  return {
    filters: {
      [FILTER]: (number: unknown, ...values: unknown[]) => {
        const call = waiting[Number(number)]?.(values);
        return call ? handle(call) : "";
      },
    },

    /** For arguments that are Liquid's literals and variables. */
    liquid(call: Call): string {
      const all = parse(call);
      const variables = all.filter(({ isVariable }) => isVariable);
      const number = add((values) =>
        withValues(
          call,
          all.map((one) => [one.key, one.isVariable ? values[variables.indexOf(one)] : one.text]),
        ),
      );
      return `{{ ${number} | ${FILTER}: ${[...variables.map(({ text }) => text), "nil"].join(", ")} }}`;
    },

    /** For a Jekyll plugin, whose arguments are text with `{{ }}` in it. */
    liquidText(call: Call): string {
      const number = add(([words]) => ({ ...call, words: String(words), ...argumentsOf(String(words)) }));
      return `{% capture ${FILTER} %}${call.words}{% endcapture %}{{ ${number} | ${FILTER}: ${FILTER} }}`;
    },

    nunjucks(call: Call): string {
      const number = add((values) =>
        withValues(
          call,
          values.map((value) => [undefined, value]),
        ),
      );
      const tag = `{{ ${number} | ${FILTER}(${call.words}) | safe }}`;
      const compiles = succeeds(() => new (nunjucks().Template)(tag, undefined, undefined, true));
      return compiles ? tag : `{{ ${add(() => withLiterals(call))} | ${FILTER} | safe }}`;
    },
  };
}

/** Reads `{% include NAME … %}` or `{{ NAME(…) }}` as a call of NAME. */
export function callIn(tag: string, lineStart = ""): Call | undefined {
  const [, name, words = ""] =
    /^\{%-?\s*(?:include(?:_cached)?|render)\s+["']?([\w./-]+)["']?(?=[\s,%-])(.*?)-?%\}$/s.exec(tag) ??
    /^\{\{-?\s*([\w.]+)\((.*)\)[\s|\w]*-?\}\}$/s.exec(tag) ??
    [];
  if (!name) return undefined;
  return withLiterals({
    name: name.replace(/\.(?:html|liquid|njk|md)$/, ""),
    words: words.trim(),
    positional: [],
    named: new Map(),
    opening: tag,
    closing: "",
    offset: 0,
    lineStart,
    inner: undefined,
    body: () => "",
  });
}
