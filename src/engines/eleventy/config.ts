import { posix } from "node:path";
import type { Table, Value } from "../../content/front-matter/field.js";
import { codeOf } from "../../content/front-matter/javascript.js";
import { inFile, warning } from "../../content/problems.js";
import type { Dialect } from "../../content/render/dialect.js";
import { countLines } from "../../support/text.js";
import type { BlogFiles } from "../blog-files.js";
import { at, listAt, merge, tableAt, textAt, textsAt } from "../data.js";
import { asFolder } from "../paths.js";
import { mayHideContent, nameOf, walk } from "./code.js";
import { readFlags } from "./flags.js";
import { exportedOptions, type Module, readModules } from "./modules.js";

export const CONFIG_FILES = [".eleventy.js", "eleventy.config.js", "eleventy.config.mjs", "eleventy.config.cjs"];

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
  isConditional: boolean;
}

function callsIn({ file, text, program, evaluate }: Module): MethodCall[] {
  const calls: MethodCall[] = [];
  walk().ancestor(program, {
    CallExpression({ callee, arguments: given }, _, ancestors) {
      const [method = "", owner] = nameOf(callee).split(".").reverse();
      calls.push({
        method: owner === "ignores" ? `ignores.${method}` : method,
        values: given.map(evaluate),
        file,
        line: countLines(text, callee.end) + 1,
        isConditional: ancestors.some(({ type }) =>
          /^(?:If|Switch)Statement$|^(?:Conditional|Logical)Expression$/.test(type),
        ),
      });
    },
  });
  return calls;
}

function dialectOf(modules: Module[], argumentsOf: (method: string) => Value[][]): Dialect {
  const valuesOf = (key: string) =>
    modules.flatMap(({ nodes, evaluate }) =>
      nodes.flatMap((node) => (node.type === "Property" && nameOf(node.key) === key ? [evaluate(node.value)] : [])),
    );
  const uses = (plugin: string) =>
    modules.some(({ imports }) => [...imports.keys()].some((name) => name.includes(plugin)));
  return {
    breaks: argumentsOf("setLibrary").length > 0 && valuesOf("breaks").includes(true),
    typographer: valuesOf("typographer").includes(true),
    headingIds: uses("markdown-it-anchor") && valuesOf("slugify").length === 0 ? "markdown-it-anchor" : "slugify",
    noIndentedCode: !argumentsOf("enable").some(([rules]) => textsAt(rules).includes("code")),
    definitionLists: uses("markdown-it-deflist"),
    emoji: uses("markdown-it-emoji"),
  };
}

/** Reads the settings without running them, from the options that they export and the methods that they call. */
export async function readEleventyConfig(blogFiles: BlogFiles) {
  const flags = await readFlags(blogFiles);
  const named = flags.ofAnyScript("config");
  const modules = await readModules(blogFiles, named ? posix.normalize(named) : CONFIG_FILES.find(blogFiles.has));
  const calls = modules.flatMap(callsIn);
  const argumentsOf = (method: string) => calls.filter((call) => call.method === method).map(({ values }) => values);
  const options = Object.entries(SETTERS)
    .flatMap(([method, keys]) => argumentsOf(method).map(([value = null]) => nested(keys, value)))
    .concat(exportedOptions(modules))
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
    dialect: dialectOf(modules, argumentsOf),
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
