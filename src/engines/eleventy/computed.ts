import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { codeOf } from "../../content/front-matter/javascript.js";
import { UNKNOWN as UNKNOWN_TEXT } from "../../content/marker-characters.js";
import { tableAt } from "../data.js";
import { member } from "../script/members.js";
import { type Fields, isCallable, isFields, isUnknown, partly, toData, toScript, UNKNOWN } from "../script/values.js";
import type { Filters } from "../tags/nunjucks.js";
import type { Cascade } from "./cascade.js";
import type { EleventyConfig } from "./config.js";
import type { Evaluation } from "./scripts.js";

/** The keys that decide whether and where a page is published. */
const DECISIVE = ["draft", "permalink", "eleventyExcludeFromCollections"];

/** What a blog's code makes of a page. */
export interface Computed {
  /** The known values, which replace those in its data. */
  values: Table;
  /** Undefined if a preprocessor cannot be evaluated. */
  isDropped: boolean | undefined;
  /** Its `draft` and `permalink` are known. */
  isDecided: boolean;
}

/** The value at some keys in the last of the layers that has one. */
function nearest(layers: unknown[], keys: string[]): unknown {
  const valueIn = (layer: unknown) => keys.reduce((inner, key) => inner && member(inner, key), layer);
  return layers.map(valueIn).findLast((value) => value !== undefined);
}

function globalLayers({ argumentsOf, call }: Evaluation): unknown[] {
  return argumentsOf(/^addGlobalData$/).map(([key, given]) => {
    if (typeof key !== "string") return UNKNOWN;
    const value = isCallable(given) ? call(given) : given;
    return key.split(".").reduceRight((inner: unknown, name) => ({ [name]: inner }), value);
  });
}

/** Evaluates the preprocessors, `eleventyComputed` and a `permalink` that is a function. */
export function computePage(evaluation: Evaluation, cascade: Cascade, path: string, context: Table): Computed {
  const { argumentsOf, call, dataIn } = evaluation;
  const layers = [
    ...globalLayers(evaluation),
    ...cascade.scriptsOf(path).map(({ file, key }) => (key ? { [key]: dataIn(file) } : dataIn(file))),
  ];
  const unread = Object.fromEntries(cascade.unread.map((name) => [name, UNKNOWN]));
  const data: Fields = { ...unread, ...(toScript(context, true) as Fields) };
  data.page = partly(data.page as Fields);

  const verdicts = argumentsOf(/^addPreprocessor$/).flatMap(([, endings, work]) => {
    const names = [endings].flat().flatMap((one) => (typeof one === "string" ? one.split(/[,.\s]+/) : "*"));
    return names.includes("*") || names.includes(posix.extname(path).slice(1)) ? [call(work, data, UNKNOWN)] : [];
  });

  const rules = new Map<string, unknown>();
  if (codeOf(context.permalink) !== undefined) rules.set("permalink", nearest(layers, ["permalink"]) ?? UNKNOWN);
  for (const [key, written] of Object.entries(tableAt(context, "eleventyComputed"))) {
    const isTemplate = typeof written === "string" && /\{[{%]/.test(written) && key !== "permalink";
    const rule =
      codeOf(written) === undefined ? toScript(written) : (nearest(layers, ["eleventyComputed", key]) ?? UNKNOWN);
    rules.set(key, isTemplate ? UNKNOWN : rule);
  }
  // Eleventy finds the order in which the values depend on each other. Three rounds cover the usual chains.
  const results: Fields = Object.fromEntries([...rules.keys()].map((key) => [key, UNKNOWN]));
  for (let round = 0; round < 3 && DECISIVE.some((key) => isUnknown(results[key])); round += 1)
    for (const [key, rule] of rules)
      if (isUnknown(results[key]))
        results[key] = isCallable(rule) ? call(rule, { ...data, ...results, [key]: data[key] }) : rule;

  const values = Object.entries(results).map(([key, value]) => [key, toData(value)] as const);
  const isKnown = (key: string) =>
    !isUnknown(Object.hasOwn(results, key) ? results[key] : data[key]) && !isFields(results[key]);
  return {
    values: Object.fromEntries(values.filter(([, value]) => codeOf(value) === undefined)),
    isDropped: verdicts.includes(false) || (verdicts.some(isUnknown) ? undefined : false),
    isDecided: codeOf(context.eleventyComputed) === undefined && isKnown("draft") && isKnown("permalink"),
  };
}

/** The filters that the settings define, for permalinks and feeds. `builtIn` answers where one cannot be evaluated. */
export function withOwnFilters({ scripts, ownFilters }: EleventyConfig, builtIn: Filters): Filters {
  const filterOf =
    (name: string): Filters[string] =>
    (...args) => {
      const result = scripts?.evaluate(({ call, ownFilters }) =>
        call(ownFilters()[name], ...args.map((one) => toScript(one))),
      );
      if (/^(?:string|number|boolean)$/.test(typeof result) || result instanceof Date) return result;
      const fallback = Object.hasOwn(builtIn, name) ? builtIn[name] : undefined;
      return fallback ? fallback(...args) : Array.isArray(args[0]) ? args[0] : UNKNOWN_TEXT;
    };
  return { ...builtIn, ...Object.fromEntries(ownFilters.map((name) => [name, filterOf(name)])) };
}
