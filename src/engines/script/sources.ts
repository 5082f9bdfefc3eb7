import { posix } from "node:path";
import type { Program } from "acorn";
import { ContentError } from "../../content/problems.js";
import type { BlogFiles } from "../blog-files.js";
import { descendants, importedName, parse } from "./syntax.js";

const MAX_FILES = 400;
const MAX_LENGTH = 300_000;
const ENDINGS = ["", ".ts", ".js", ".mjs", ".cjs", ".mts", ".json", "/index.ts", "/index.js", "/index.mjs"];

/** A parsed file of the repository. */
export interface Source {
  file: string;
  program: Program;
  /** All of the file, which may hold more than its script. */
  text?: string;
  /** The file that each import names. A package has none. */
  imports: Map<string, string | undefined>;
  /** Set if it could not be parsed, in which case the program is empty. */
  error?: ContentError;
}

export type Sources = Map<string, Source>;

export interface Loader {
  /** The paths that an import which is not relative may stand for. */
  aliasesOf?(name: string): string[];
  /** Extracts the script from a file that holds more. */
  scriptOf?(file: string, text: string): string;
  /** Whether to read an imported file of another kind than JavaScript, TypeScript and JSON. */
  follows?(file: string, depth: number): boolean;
}

function parseFile(file: string, script: string | undefined): Pick<Source, "program" | "error"> {
  try {
    if (script === undefined || script.length > MAX_LENGTH)
      throw new ContentError("this script is a link or is too large to read; commit a shorter one");
    return {
      program: parse(file.endsWith(".json") ? `module.exports = ${script}` : script, !/\.[mc]?js(?:on)?$/.test(file)),
    };
  } catch (error) {
    if (!(error instanceof ContentError)) throw error;
    return { program: parse("", false), error };
  }
}

/** Parses some files, and the files of the repository that they import. */
export async function readSources(blogFiles: BlogFiles, first: string[], loader: Loader = {}): Promise<Sources> {
  const { aliasesOf, scriptOf = (_, text) => text, follows } = loader;
  const sources: Sources = new Map();
  const resolve = (name: string, from: string) =>
    (name.startsWith(".") ? [posix.join(from, "..", name)] : (aliasesOf?.(name) ?? []))
      .flatMap((path) => [...ENDINGS.map((ending) => path + ending), path.replace(/\.js$/, ".ts")])
      .find(blogFiles.has);

  let files = first;
  for (let depth = 1; files.length > 0; depth += 1) {
    const texts = await blogFiles.read(files);
    const imported = files.flatMap((file) => {
      const text = texts.get(file);
      const parsed = parseFile(file, text && scriptOf(file, text));
      const names = descendants(parsed.program).flatMap((node) => importedName(node) ?? []);
      const imports = new Map(names.map((name) => [name, resolve(name, file)]));
      sources.set(file, { file, text, imports, ...parsed });
      return [...imports.values()].flatMap((path) => path ?? []);
    });
    files = [...new Set(imported)]
      .filter((file) => !sources.has(file) && (/\.(?:[mc]?[jt]s|json)$/.test(file) || follows?.(file, depth)))
      .slice(0, Math.max(0, MAX_FILES - sources.size));
  }
  return sources;
}
