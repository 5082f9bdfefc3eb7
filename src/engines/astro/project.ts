import { posix } from "node:path";
import type { Table } from "../../content/front-matter/field.js";
import { error, inFile } from "../../content/problems.js";
import { orElse } from "../../support/errors.js";
import type { BlogFiles } from "../blog-files.js";
import { at, EngineSettingsError, tableAt, textAt, textsAt } from "../data.js";
import { asFolder } from "../paths.js";
import { bounded } from "../script/limits.js";
import { createRealm } from "../script/realm.js";
import { type Loader, readSources, type Sources } from "../script/sources.js";
import { descendants, nameOf, parse } from "../script/syntax.js";
import { isCallable, partly, toData } from "../script/values.js";
import { overridesOf, readAstroWind } from "./astrowind.js";
import { CONFIG_FILES } from "./config-files.js";

/** A page's layout, and a component of that layout, may be what renders its entry. */
const COMPONENT_DEPTH = 2;

/** The script of a component is between two lines of dashes. */
const SCRIPT = /^(\s*)---(.*?\n)[ \t]*---/s;
const scriptOf = (file: string, text: string) =>
  file.endsWith(".astro") ? (SCRIPT.exec(text)?.slice(1).join("") ?? "") : text;
export const markupOf = (text: string): string => text.replace(SCRIPT, "");

/** tsconfig.json may have comments and trailing commas, so it is read as a script. */
async function readAliases(blogFiles: BlogFiles): Promise<[string, string][]> {
  const [[file, text] = ["", ""]] = await blogFiles.read(["tsconfig.json", "jsconfig.json"]);
  const program = orElse(undefined, () => parse(`module.exports = ${text}`, false));
  const sources: Sources = new Map(program ? [[file, { file, program, imports: new Map() }]] : []);
  const options = tableAt(toData(bounded(() => createRealm(sources).exportOf(file, "default"))), "compilerOptions");
  const base = textAt(options, "baseUrl");
  const paths = Object.entries(tableAt(options, "paths")).flatMap(([name, targets]) =>
    textsAt(targets).map((target): [string, string] => [name, posix.join(base ?? "", target)]),
  );
  return [...paths, ["/*", "*"], ["*", posix.join(base ?? "", "*")]];
}

function expand(name: string, [pattern, target]: [string, string]): string[] {
  const [start = "", end] = pattern.split("*");
  if (end === undefined) return name === pattern ? [target] : [];
  const matches = name.startsWith(start) && name.endsWith(end);
  return matches ? [target.replace("*", () => name.slice(start.length, name.length - end.length))] : [];
}

/** A file that says what is private must be readable. */
export function requireParsed(sources: Sources, file: string | undefined): void {
  const thrown = sources.get(file ?? "")?.error;
  if (file && thrown) throw new EngineSettingsError(inFile(file, error(thrown.line, thrown.message)));
}

function evaluateConfig(sources: Sources, file: string): Table {
  const config = bounded(() => {
    const realm = createRealm(sources, {
      packageOf: (name) => (name === "astro/config" ? partly({ defineConfig: (given: unknown) => given }) : undefined),
      // A spread in this file usually adds an adapter for one kind of build.
      ignoresUnknownSpreads: true,
      globalsOf: () => ({ process: partly({ env: partly({ NODE_ENV: "production" }) }) }),
    });
    const exported = realm.exportOf(file, "default");
    return isCallable(exported) ? realm.call(exported, [{ command: "build", mode: "production" }]) : exported;
  });
  return tableAt(toData(config));
}

/** Reads astro.config and tsconfig.json. */
export async function openProject(blogFiles: BlogFiles) {
  const file = CONFIG_FILES.find(blogFiles.has) ?? "package.json";
  const aliases = await readAliases(blogFiles);
  const loader: Loader = {
    aliasesOf: (name) => aliases.flatMap((alias) => expand(name, alias)),
    scriptOf,
    follows: (path, depth) => path.endsWith(".astro") && depth <= COMPONENT_DEPTH,
  };
  const sources = await readSources(blogFiles, CONFIG_FILES.includes(file) ? [file] : [], loader);
  requireParsed(sources, file);
  const virtualConfig = await readAstroWind(blogFiles);
  const config = { ...overridesOf(virtualConfig), ...evaluateConfig(sources, file) };
  const program = sources.get(file)?.program;
  const packageText = (await blogFiles.read(["package.json"])).get("package.json") ?? "";
  const words = new Set(program ? descendants(program).map(nameOf) : []);
  const folder = (key: string, usual: string) => {
    const value = textAt(config, key) ?? (words.has(key) ? undefined : usual);
    return value === undefined ? undefined : asFolder(value);
  };
  return {
    file,
    config,
    /** The exports of `astrowind:config`. */
    virtualConfig,
    loader,
    /** The names and texts in the configuration, such as those of its plugins. */
    words,
    /** Astro's major version. */
    version: Number(/"astro"\s*:\s*"\D{0,2}(\d+)/.exec(packageText)?.[1] ?? Number.POSITIVE_INFINITY),
    site: textAt(config, "site"),
    base: posix.join("/", textAt(config, "base") ?? "").replace(/\/$/, ""),
    /** Both are unset if code computes them. */
    srcDir: folder("srcDir", "src"),
    publicDir: folder("publicDir", "public"),
    /** The prefixes that stand for a folder, as in `@assets/hoe.jpg`. */
    pathAliases: Object.fromEntries(
      aliases.flatMap(([name, target]) =>
        /^[^/*].*\/\*$/.test(name) && target.endsWith("*") ? [[name.slice(0, -1), target.slice(0, -1)]] : [],
      ),
    ),
    locales: [at(config, "i18n", "locales") ?? []].flat().flatMap((one) => textAt(one) ?? textAt(one, "path") ?? []),
  };
}

export type Project = Awaited<ReturnType<typeof openProject>>;

/** The address of a page as Astro builds it. `path` has no slash at its end. */
export function pageUrl({ config }: Project, path: string, isIndex = false): string {
  const format = textAt(config, "build", "format") ?? "directory";
  if (path === "") return "/";
  if (config.trailingSlash === "never") return path;
  return format === "directory" || (format === "preserve" && isIndex) ? `${path}/` : `${path}.html`;
}
