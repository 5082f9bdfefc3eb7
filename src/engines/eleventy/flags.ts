import type { Value } from "../../content/front-matter/field.js";
import { error, inFile } from "../../content/problems.js";
import { messageOf } from "../../support/errors.js";
import type { BlogFiles } from "../blog-files.js";
import { EngineSettingsError, tableAt, textAt } from "../data.js";
import { globs } from "../paths.js";

function parsePackage(text: string): Value {
  try {
    return JSON.parse(text);
  } catch (thrown) {
    throw new EngineSettingsError(
      inFile("package.json", error(1, `unreadable JSON (${messageOf(thrown)}); fix the syntax`)),
    );
  }
}

/** The command-line flags that the scripts in package.json give to Eleventy. */
export async function readFlags(blogFiles: BlogFiles) {
  const text = (await blogFiles.read(["package.json"])).get("package.json");
  const scripts = tableAt(parsePackage(text || "{}"), "scripts");
  const wordsOf = (name: string): string[] => textAt(scripts, name)?.match(/[^\s"'=]+/g) ?? [];

  const inBuild = new Set(["build"]);
  for (const name of inBuild) {
    const words = wordsOf(name);
    const runsScripts = words.some((word) => /^(?:npm|pnpm|yarn|bun|npm-run-all|run-[sp])(?::|$)/.test(word));
    const isCalled = globs(runsScripts ? words.map((word) => word.replace(/^npm:|^!/, "")) : []);
    for (const called of Object.keys(scripts).filter((script) => isCalled(script))) inBuild.add(called);
  }

  function flagIn(names: string[], flag: string): string | undefined {
    const words = names
      .map(wordsOf)
      .find((all) => all.includes(`--${flag}`) && all.some((word) => /\b(?:eleventy|11ty)\b/.test(word)));
    return words?.[words.indexOf(`--${flag}`) + 1];
  }
  return {
    packageText: text ?? "",
    /** Other scripts often build for another address, such as that of GitHub Pages. */
    ofBuild: (flag: string) => flagIn([...inBuild], flag),
    ofAnyScript: (flag: string) => flagIn([...inBuild, ...Object.keys(scripts)], flag),
  };
}
