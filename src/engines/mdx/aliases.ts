import { posix } from "node:path";
import { orElse } from "../../support/errors.js";
import { foldersAbove } from "../paths.js";
import { bounded } from "../script/limits.js";
import { createRealm } from "../script/realm.js";
import { parse } from "../script/syntax.js";
import { isRecord, textOf } from "./values.js";

/** The `paths` of a tsconfig.json, which may have comments, as pairs of a pattern and a path from its folder. */
function aliasesIn(text: string): [pattern: string, target: string][] {
  const file = "tsconfig.json";
  const program = orElse(undefined, () => parse(`module.exports = ${text}`, false));
  const sources = new Map(program && [[file, { file, program, imports: new Map() }]]);
  const config = bounded(() => createRealm(sources).exportOf(file, "default"));
  const options = isRecord(config) ? config.compilerOptions : undefined;
  if (!isRecord(options) || !isRecord(options.paths)) return [];
  return Object.entries(options.paths)
    .map(([pattern, targets]): [string, string] => [
      pattern,
      posix.join(textOf(options.baseUrl), textOf([targets].flat()[0])),
    ])
    .sort(([a], [b]) => b.length - a.length);
}

/** Returns a function that gives the path of the file that an import names, or undefined for a package. */
export function createImportResolver(projectFiles: Map<string, string>) {
  const byFolder = new Map([...projectFiles].map(([path, text]) => [path.replace(/[^/]*$/, ""), aliasesIn(text)]));
  return (specifier: string, from: string): string | undefined => {
    if (/^\.\.?\//.test(specifier)) return posix.join(posix.dirname(from), specifier);
    const nearest = foldersAbove(from).findLast((folder) => byFolder.has(folder));
    const project = nearest ?? /^(.*?\/)??src\//.exec(from)?.[1] ?? "";
    const usual = [
      ["@/*", "src/*"],
      ["~/*", "src/*"],
      ["src/*", "src/*"],
      ["/src/*", "src/*"],
      ["/public/*", "public/*"],
    ];
    for (const [pattern = "", target = ""] of [...(byFolder.get(project) ?? []), ...usual]) {
      const prefix = pattern.replace(/\*$/, "");
      if (prefix === pattern ? specifier === pattern : prefix && specifier.startsWith(prefix))
        return posix.join(
          project,
          target.replace("*", () => specifier.slice(prefix.length)),
        );
    }
    return undefined;
  };
}
