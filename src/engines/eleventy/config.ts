import { posix } from "node:path";
import { isTable, type Table, type Value } from "../../content/front-matter/field.js";
import { codeOf, readScript } from "../../content/front-matter/javascript.js";
import { inFile, warning } from "../../content/problems.js";
import { lazyPackage } from "../../support/lazy.js";
import { countLines } from "../../support/text.js";
import { at, inSettingsFile, listAt, merge, tableAt, textAt, textsAt } from "../data.js";
import { asFolder } from "../paths.js";
import type { Repository } from "../repository.js";

const walk = lazyPackage<typeof import("acorn-walk")>("acorn-walk");

export const CONFIG_FILES = [".eleventy.js", "eleventy.config.js", "eleventy.config.mjs", "eleventy.config.cjs"];

const MOST_MODULES = 50;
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
const OPTIONS = ["dir", "templateFormats", "markdownTemplateEngine", "htmlTemplateEngine", "pathPrefix"];

const nested = (keys: string[], value: Value) => keys.reduceRight((inner, key) => ({ [key]: inner }), value) as Table;

const UNKNOWN_COPY =
  "only running this would tell what it copies, so those files are kept private; write the path out, with no condition around it";

/** Whether a function ignores its first parameter, or asks what kind of build this is. */
function mayHide(code: string): boolean {
  const [head, parameter] = /^(?:async\s*)?(?:function[\s\w]*\(|\(|(?=\w+\s*=>))\s*(\w*)/.exec(code) ?? [];
  if (head === undefined) return false;
  return (
    /process\.env/.test(code) ||
    !parameter ||
    !new RegExp(`\\b(?:${parameter}|arguments)\\b`).test(code.slice(head.length))
  );
}

/** The commands that build the site, which may name its settings file and its folders. */
export async function commandsOf(repository: Repository): Promise<string> {
  const text = (await repository.read(["package.json"])).get("package.json") ?? "";
  return [...text.matchAll(/"[^"\n]*\b(?:eleventy|11ty)\b[^"\n]*"/g)].join(" ").replaceAll('\\"', "");
}

export const flagIn = (commands: string, name: string): string | undefined =>
  new RegExp(`--${name}[= ]'?([^\\s"']+)`).exec(commands)?.[1];

/** What its settings say without being run: the options that they set, and the methods that they call. */
export async function readEleventyConfig(repository: Repository) {
  const commands = await commandsOf(repository);
  const named = flagIn(commands, "config");
  const queue = named ? [posix.normalize(named)] : CONFIG_FILES.filter(repository.has).slice(0, 1);
  const calls: { method: string; values: Value[]; file: string; line: number; isConditional: boolean }[] = [];
  let options: Table = {};
  let allText = "";

  for (let at = 0; at < Math.min(queue.length, MOST_MODULES); at += 1) {
    const file = queue[at] as string;
    const text = (await repository.read([file])).get(file) ?? "";
    allText += text;
    const { program, evaluate } = inSettingsFile(file, () => readScript(text));
    walk().fullAncestor(program, (node, _, ancestors) => {
      if (node.type === "ObjectExpression") {
        const table = evaluate(node) as Table;
        options = merge(
          options,
          Object.fromEntries(
            Object.entries(table).filter(([key, value]) => OPTIONS.includes(key) && (key !== "dir" || isTable(value))),
          ),
        );
      } else if (node.type === "CallExpression" && node.callee.type === "MemberExpression") {
        const method =
          /(?:\.(ignores))?\s*\.(\w+)$/
            .exec(text.slice(node.callee.start, node.callee.end))
            ?.slice(1)
            .filter(Boolean)
            .join(".") ?? "";
        const isConditional = ancestors.some(({ type }) =>
          /^(?:If|Switch)Statement$|^(?:Conditional|Logical)Expression$/.test(type),
        );
        calls.push({
          method,
          file,
          isConditional,
          line: countLines(text, node.callee.end) + 1,
          values: node.arguments.map(evaluate),
        });
        if (Object.hasOwn(SETTERS, method))
          options = merge(options, nested(SETTERS[method] ?? [], evaluate(node.arguments[0])));
      }
    });
    for (const [, name = ""] of text.matchAll(/(?:from|require\(|import\()\s*["'](\.{1,2}\/[^"']+)["']/g)) {
      const path = ["", ".js", ".cjs", "/index.js"]
        .map((ending) => posix.join(file, "..", name + ending))
        .find(repository.has);
      if (path && /js$/.test(path) && !queue.includes(path)) queue.push(path);
    }
  }

  const argumentsOf = (method: string) => calls.filter((call) => call.method === method).map(({ values }) => values);
  const input = asFolder(flagIn(commands, "input") ?? textAt(options, "dir", "input") ?? "");
  const inInput = (key: string, usual: string) => asFolder(input + (textAt(options, "dir", key) ?? usual));
  const engineOf = (key: string) => (options[key] === false ? "" : (textAt(options, key) ?? "liquid"));
  const formats = [
    flagIn(commands, "formats") ?? (textsAt(options, "templateFormats").join() || "md,html,liquid,njk"),
    ...argumentsOf("addTemplateFormats").flatMap(([added]) => textsAt(added)),
  ];
  const copyCalls = calls.filter(({ method }) => method === "addPassthroughCopy");
  const isKnownCopy = ({ values: [what, given], isConditional }: (typeof calls)[number]) =>
    !isConditional &&
    [what, given, at(given, "rename"), ...listAt(given, "filter")].every((value) => codeOf(value) === undefined);
  const ignores = argumentsOf("ignores.add").map(([pattern = null]) => pattern);
  return {
    file: queue[0] ?? "package.json",
    text: allText,
    input,
    output: asFolder(flagIn(commands, "output") ?? textAt(options, "dir", "output") ?? "_site"),
    includes: inInput("includes", "_includes"),
    layouts: inInput("layouts", textAt(options, "dir", "includes") ?? "_includes"),
    data: inInput("data", "_data"),
    formats: formats
      .join()
      .split(",")
      .map((format) => format.trim()),
    engines: { md: engineOf("markdownTemplateEngine"), html: engineOf("htmlTemplateEngine") },
    pathPrefix: posix
      .join("/", flagIn(commands, "pathprefix") ?? textAt(options, "pathPrefix") ?? "")
      .replace(/\/$/, ""),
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
      /^addPaired\w*Shortcode$/.test(method) && mayHide(codeOf(work) ?? "") ? String(name) : [],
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
