import { posix } from "node:path";
import type { Table, Value } from "../../content/front-matter/field.js";
import { codeOf } from "../../content/front-matter/javascript.js";
import { inFile, warning } from "../../content/problems.js";
import type { Dialect } from "../../content/render/dialect.js";
import { countLines } from "../../support/text.js";
import type { BlogFiles } from "../blog-files.js";
import { at, listAt, merge, tableAt, textAt, textsAt } from "../data.js";
import { asFolder } from "../paths.js";
import { nameOf } from "../script/syntax.js";
import { toData, UNKNOWN } from "../script/values.js";
import { mayHideContent, walk } from "./code.js";
import { CONFIG_FILES } from "./config-files.js";
import { readFlags } from "./flags.js";
import { anchorRuleOf } from "./heading-ids.js";
import { exportedOptions, type Module, readModules } from "./modules.js";
import { type Evaluation, openScripts, refine, siteOf } from "./scripts.js";

const MAX_CALLS = 200;

const SETTERS: Record<string, string[]> = {
  setInputDirectory: ["dir", "input"],
  setIncludesDirectory: ["dir", "includes"],
  setLayoutsDirectory: ["dir", "layouts"],
  setDataDirectory: ["dir", "data"],
  setOutputDirectory: ["dir", "output"],
  setTemplateFormats: ["templateFormats"],
  setMarkdownTemplateEngine: ["markdownTemplateEngine"],
  setHtmlTemplateEngine: ["htmlTemplateEngine"],
};

const nested = (keys: string[], value: Value) => keys.reduceRight((inner, key) => ({ [key]: inner }), value) as Table;

const UNKNOWN_COPY =
  "this copy is computed or conditional, so Inkhook cannot resolve it and its files are kept private; use a literal path, outside any condition";

interface MethodCall {
  method: string;
  values: Value[];
  file: string;
  line: number;
  site: string;
  isConditional: boolean;
}

function callsIn({ file, text, program, evaluate }: Module): MethodCall[] {
  const calls: MethodCall[] = [];
  walk().ancestor(program, {
    CallExpression(node, _, ancestors) {
      const { callee, arguments: given } = node;
      const [method = "", owner] = nameOf(callee).split(".").reverse();
      calls.push({
        method: owner === "ignores" ? `ignores.${method}` : method,
        values: given.map(evaluate),
        file,
        site: siteOf(file, node),
        line: countLines(text, callee.end) + 1,
        isConditional: ancestors.some(({ type }) =>
          /^(?:If|Switch)Statement$|^(?:Conditional|Logical)Expression$/.test(type),
        ),
      });
    },
  });
  return calls;
}

/** Replaces each written call with those that evaluating the settings makes there. */
function refineCalls(written: MethodCall[], { calls, passedOver }: Evaluation): MethodCall[] {
  const unsure = new Set(passedOver());
  const made = new Map<string, unknown[][]>();
  for (const { site, args } of calls) if (!made.get(site)?.push(args)) made.set(site, [args]);
  return written.flatMap((call) => {
    const evaluated = (made.get(call.site) ?? []).slice(0, MAX_CALLS).map((args) => ({
      ...call,
      values: listAt(toData(args)).map((value, at) => refine(call.values[at], value)),
      isConditional: false,
    }));
    const isComplete = evaluated.length > 0 && evaluated.length < MAX_CALLS && !unsure.has(call.site);
    return isComplete ? evaluated : [...evaluated, call];
  });
}

function dialectOf(modules: Module[], argumentsOf: (method: string) => Value[][], hasRulesOf03: boolean): Dialect {
  const valuesOf = (key: string) =>
    modules.flatMap(({ nodes, evaluate }) =>
      nodes.flatMap((node) => (node.type === "Property" && nameOf(node.key) === key ? [evaluate(node.value)] : [])),
    );
  const uses = (plugin: string) =>
    modules.some(({ imports }) => [...imports.keys()].some((name) => name.includes(plugin)));
  const hasIdPlugin = argumentsOf("addPlugin").some(([plugin]) => codeOf(plugin)?.includes("IdAttributePlugin"));
  return {
    breaks: argumentsOf("setLibrary").length > 0 && valuesOf("breaks").includes(true),
    typographer: valuesOf("typographer").includes(true),
    headingIds: uses("markdown-it-anchor") && valuesOf("slugify").length === 0 ? "markdown-it-anchor" : "slugify",
    noIndentedCode: !argumentsOf("enable").some(([rules]) => textsAt(rules).includes("code")),
    definitionLists: uses("markdown-it-deflist"),
    emoji: uses("markdown-it-emoji"),
    ...(hasRulesOf03 && uses("markdown-it-attrs") && { trailingAttributes: true }),
    ...(hasRulesOf03 && hasIdPlugin && !uses("markdown-it-anchor") && { headingIds: "id-attribute" }),
  };
}

/**
 * Reads the options that the settings export and the methods that they call, as they are written. From version 0.3,
 * what can be evaluated takes the place of what is written.
 */
export async function readEleventyConfig(blogFiles: BlogFiles, hasRulesOf03: boolean) {
  const flags = await readFlags(blogFiles);
  const named = flags.ofAnyScript("config");
  const modules = await readModules(blogFiles, named ? posix.normalize(named) : CONFIG_FILES.find(blogFiles.has));
  const written = { calls: modules.flatMap(callsIn), options: exportedOptions(modules) };
  const scripts = hasRulesOf03 ? await openScripts(blogFiles, modules[0]?.file) : undefined;
  const evaluated = scripts?.evaluate((evaluation) => ({
    calls: refineCalls(written.calls, evaluation),
    options: merge(written.options, tableAt(refine(written.options, toData(evaluation.options)))),
    headingIds: anchorRuleOf(evaluation, flags.packageText),
    filters: Object.keys(evaluation.ownFilters()),
  }));
  const known = evaluated === UNKNOWN ? undefined : evaluated;
  const { calls, options: exported } = known ?? written;
  const argumentsOf = (method: string) => calls.filter((call) => call.method === method).map(({ values }) => values);
  const options = Object.entries(SETTERS)
    .flatMap(([method, keys]) => argumentsOf(method).map(([value = null]) => nested(keys, value)))
    .concat(exported)
    .reduce(merge);
  const input = asFolder(flags.ofAnyScript("input") ?? textAt(options, "dir", "input") ?? "");
  const inInput = (key: string, usual: string) => asFolder(input + (textAt(options, "dir", key) ?? usual));
  const engineOf = (key: string) => (options[key] === false ? "" : (textAt(options, key) ?? "liquid"));
  const formats = [
    flags.ofAnyScript("formats") ?? (textsAt(options, "templateFormats").join() || "md,html,liquid,njk"),
    ...argumentsOf("addTemplateFormats").flatMap(([added]) => textsAt(added)),
  ];
  const copyCalls = calls.filter(({ method }) => method === "addPassthroughCopy");
  const isKnownCopy = ({ values: [what, given], isConditional }: MethodCall) =>
    !isConditional &&
    [what, given, at(given, "rename"), ...listAt(given, "filter")].every((value) => codeOf(value) === undefined);
  const ignores = argumentsOf("ignores.add").map(([pattern = null]) => pattern);
  return {
    /** Unset for a site from before version 0.3. */
    scripts,
    ownFilters: known?.filters ?? [],
    dialect: {
      ...dialectOf(modules, argumentsOf, hasRulesOf03),
      ...(known?.headingIds && { headingIds: known.headingIds }),
    },
    input,
    output: asFolder(flags.ofAnyScript("output") ?? textAt(options, "dir", "output") ?? "_site"),
    includes: inInput("includes", "_includes"),
    layouts: inInput("layouts", textAt(options, "dir", "includes") ?? "_includes"),
    data: inInput("data", "_data"),
    formats: formats
      .join()
      .split(",")
      .map((format) => format.trim()),
    engines: { md: engineOf("markdownTemplateEngine"), html: engineOf("htmlTemplateEngine") },
    pathPrefix: posix.join("/", flags.ofBuild("pathprefix") ?? textAt(options, "pathPrefix") ?? "").replace(/\/$/, ""),
    ignores: textsAt(ignores),
    /** Code decides which files are read. */
    hasUnknownInput: [at(options, "dir"), at(options, "dir", "input"), ...ignores].some(
      (value) => codeOf(value) !== undefined,
    ),
    readsGitIgnore: !argumentsOf("setUseGitIgnore").some(([flag]) => flag === false),
    copies: copyCalls.filter(isKnownCopy).flatMap(({ values: [what, given] }) => {
      const targets = typeof what === "string" ? [[what, null] as const] : Object.entries(tableAt(what));
      return targets.map(([from, to]) => ({
        from,
        to: typeof to === "string" ? to : null,
        filters: textsAt(given, "filter"),
      }));
    }),
    problems: copyCalls
      .filter((call) => !isKnownCopy(call))
      .map(({ file, line }) => inFile(file, warning(line, UNKNOWN_COPY))),
    layoutAliases: new Map(argumentsOf("addLayoutAlias").map(([alias, path]) => [String(alias), String(path)])),
    /** The paired shortcodes that may keep what they hold from readers. */
    hidingShortcodes: calls.flatMap(({ method, values: [name, work] }) =>
      /^addPaired\w*Shortcode$/.test(method) && mayHideContent(codeOf(work) ?? "") ? String(name) : [],
    ),
    /** The code of each preprocessor, which may drop a page. */
    preprocessors: argumentsOf("addPreprocessor").flatMap(([, , work]) => codeOf(work) ?? []),
    globalData: argumentsOf("addGlobalData").reduce(
      (all: Table, [key, value = null]) => merge(all, nested(String(key).split("."), value)),
      {},
    ),
    ownCollections: argumentsOf("addCollection").flatMap(([name]) => textsAt(name)),
    feedPlugins: argumentsOf("addPlugin").flatMap(([plugin, given]) =>
      /feed/i.test(codeOf(plugin) ?? "") && at(given, "collection") ? [tableAt(given)] : [],
    ),
  };
}

export type EleventyConfig = Awaited<ReturnType<typeof readEleventyConfig>>;
